"""Everything that the realisations of a scenario share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.biology.selectivity import selectivity_in
from schoolsim.models.schools.inputs.environment.conditions import Ocean, calendar, ocean_of
from schoolsim.models.schools.inputs.environment.fields import WARMING
from schoolsim.models.schools.inputs.grid.zoning import Zoning, zoning_of
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel import movement, tagging
from schoolsim.models.schools.kernel.sizes import Bodies, bodies_of, size_table, survival_series
from schoolsim.models.schools.kernel.spawning import nursery_of
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.write import scenario_toml


@dataclass(frozen=True, eq=False)
class Model:
    scenario: SchoolScenario
    inputs: Inputs
    ocean: Ocean
    life: LifeTable
    sizes: LifeTable
    """By size, which is by age if all schools are alike."""
    bodies: Bodies
    natural_survival: tuple[Floats, float] | None
    """Its series and that series' centre, if schools differ."""
    selectivity: Floats | None
    """By (year, fishery, length), if any changes."""
    walk: movement.Walk
    nursery: Floats
    """By (month, cell): what multiplies the curve's recruits there. It is 0 where a cell is unfit for spawning."""
    recruit_level: Floats | None
    """By month: how far [environment] changes the nursery in all, if it does."""
    chance_west: Floats
    """By (month, cell)."""
    first_entry: Ints
    """Where each month begins in the inputs' effort, and where the last ends."""
    first_tag: Ints
    """Likewise in the tag releases."""
    tag_ages: tuple[Floats, Floats]
    zoning: Zoning

    @property
    def months(self) -> int:
        return len(self.inputs.sst)

    @cached_property
    def scenario_text(self) -> str:
        return scenario_toml(self.scenario)

    @cached_property
    def entry_part(self) -> Ints:
        return self.zoning.parts_of(self.inputs.effort)

    @cached_property
    def sizes_by_part(self) -> LifeTable:
        """With a selectivity for each part of a fishery."""
        return replace(self.sizes, selectivity=self.life.selectivity[self.zoning.source])

    @cached_property
    def tag_groups(self) -> tuple[Ints, Ints]:
        """Each group's quarter x zones + zone, and each tagged fish's group."""
        tags, zoning = self.inputs.tags, self.zoning
        strata, group = np.unique(tags.month // 3 * zoning.n_zones + zoning.zone[tags.cell], return_inverse=True)
        return strata, group

    @cached_property
    def release_places(self) -> tuple[Floats, Floats, Ints] | None:
        """If the fish travel with their releases."""
        together = self.scenario.tagging.together_months
        return tagging.release_places(self.inputs.tags, self.inputs.grid) if together else None

    @cached_property
    def following(self) -> Floats:
        """By fishery: how strongly it follows its catch rates."""
        return np.array([fishery.follows_catch_rates for fishery in self.scenario.fisheries.values()], float)

    @cached_property
    def early_excess(self) -> Floats:
        return np.array(self.scenario.tagging.early_excess)

    @cached_property
    def spawning_tonnes(self) -> tuple[Floats, Floats]:
        """Per fish by (sex, age), and per unfished recruit by age."""
        per_fish = self.life.mature_weight_kg / 1000
        return per_fish, (per_fish * self.life.unfished_per_recruit).sum(axis=0)

    @cached_property
    def without_trends(self) -> "Model":
        """With the climate of its first day in every month."""
        rule, inputs = self.scenario.environment, self.inputs
        if not rule.warming.is_on and not any(effect.trend_per_year for effect in rule.effects.values()):
            return self
        fields = {name: np.zeros_like(field) if name == WARMING else field for name, field in inputs.fields.items()}
        dates = np.full(self.months, float(self.scenario.time.first_year))
        return build_model(self.scenario, replace(inputs, fields=fields, dates=dates))


def build_model(scenario: SchoolScenario, inputs: Inputs) -> Model:
    life, grid, ocean = life_table(scenario), inputs.grid, ocean_of(scenario, inputs)
    sizes, habitat = size_table(scenario, life), inputs.habitat
    if ocean.habitat is not None:
        habitat = ocean.habitat * (1 if habitat is None else habitat)
        habitat = habitat / habitat.mean(axis=1, keepdims=True)
    nursery, level = nursery_of(scenario, grid, ocean.sst, habitat), None
    if scenario.environment.warming.is_on or ocean.recruitment is not None or ocean.habitat is not None:
        nursery = nursery * (1 if ocean.recruitment is None else ocean.recruitment)
        level = ratio(
            nursery.sum(axis=1), nursery_of(scenario, grid, inputs.sst, inputs.habitat).sum(axis=1), otherwise=1
        )
    return Model(
        scenario=scenario,
        inputs=inputs,
        ocean=ocean,
        life=life,
        sizes=sizes,
        bodies=bodies_of(scenario, life, sizes),
        natural_survival=survival_series(sizes, ocean.mortality) if scenario.schools_differ else None,
        selectivity=_selectivity_by_year(scenario, inputs, life),
        walk=movement.plan_walk(scenario.movement, grid, life.mean_length_cm.mean(axis=0), habitat),
        nursery=nursery,
        recruit_level=level,
        chance_west=movement.chance_of_west(scenario.movement, grid, inputs.soi),
        first_entry=np.searchsorted(inputs.effort.month, np.arange(len(inputs.sst) + 1)),
        first_tag=np.searchsorted(inputs.tags.month, np.arange(len(inputs.sst) + 1)),
        tag_ages=tagging.age_likelihoods(sizes, life.n_ages),
        zoning=zoning_of(scenario, inputs),
    )


def _selectivity_by_year(scenario: SchoolScenario, inputs: Inputs, life: LifeTable) -> Floats | None:
    fisheries, first = scenario.fisheries.values(), scenario.time.first_year
    if not any(one.selectivity_periods or one.selectivity_cm_per_year for one in fisheries):
        return None
    years = calendar(scenario, inputs)[::12].astype(int)
    return np.array([[selectivity_in(one, life.length_cm, year, first) for one in fisheries] for year in years])
