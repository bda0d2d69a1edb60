"""The model, a realisation's state, and the month that leads from one state to the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.biology.selectivity import expected_catchability
from schoolsim.models.schools.kernel import movement, spawning, tagging
from schoolsim.models.schools.kernel.deviations import recruitment_noise
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.quotas import QuotaHarvest
from schoolsim.models.schools.kernel.records import Records, blank_records, take_census
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.spawning import fit_for_spawning
from schoolsim.models.schools.ocean.inputs import Inputs
from schoolsim.models.schools.ocean.zoning import Zoning, zoning_of
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import lognormal_noise
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Model:
    """Everything that the realisations of a scenario share."""

    scenario: SchoolScenario
    inputs: Inputs
    life: LifeTable
    walk: movement.Walk
    nursery: Floats
    """By (month, cell): what multiplies the curve's recruits there. It is 0 where a cell is unfit for spawning."""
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
    def entry_part(self) -> Ints:
        return self.zoning.parts_of(self.inputs.effort)

    @cached_property
    def life_by_part(self) -> LifeTable:
        """With a selectivity for each part of a fishery."""
        return replace(self.life, selectivity=self.life.selectivity[self.zoning.source])

    @cached_property
    def tag_groups(self) -> tuple[Ints, Ints]:
        """Each group's quarter x zones + zone, and each tagged fish's group."""
        tags, zoning = self.inputs.tags, self.zoning
        strata, group = np.unique(tags.month // 3 * zoning.n_zones + zoning.zone[tags.cell], return_inverse=True)
        return strata, group

    @cached_property
    def spawning_tonnes(self) -> tuple[Floats, Floats]:
        """Per fish by (sex, age), and per unfished recruit by age."""
        per_fish = self.life.mature_weight_kg / 1000
        return per_fish, (per_fish * self.life.unfished_per_recruit).sum(axis=0)


def build_model(scenario: SchoolScenario, inputs: Inputs) -> Model:
    life, grid = life_table(scenario), inputs.grid
    rule, is_fit = scenario.recruitment, fit_for_spawning(scenario.spawning, grid.lat, inputs.sst)
    nursery: Floats
    if rule.curve == "stock":
        trend = spawning.recruit_trend(rule, scenario.time.first_year, len(is_fit))
        nursery = spawning.recruit_shares(rule, inputs, is_fit) * trend[:, None]
    else:
        nursery = is_fit * (1.0 if inputs.habitat is None else inputs.habitat)
    return Model(
        scenario=scenario,
        inputs=inputs,
        life=life,
        walk=movement.plan_walk(scenario.movement, grid, life.mean_length_cm.mean(axis=0), inputs.habitat),
        nursery=nursery,
        chance_west=movement.chance_of_west(scenario.movement, grid, inputs.soi),
        first_entry=np.searchsorted(inputs.effort.month, np.arange(len(inputs.sst) + 1)),
        first_tag=np.searchsorted(inputs.tags.month, np.arange(len(inputs.sst) + 1)),
        tag_ages=tagging.age_likelihoods(life),
        zoning=zoning_of(scenario, inputs),
    )


@dataclass(eq=False)
class State:
    """One realisation, between two months. Its random draws are made at the start, each from its own stream."""

    model: Model
    realisation: int
    schools: Schools
    records: Records
    tags: tagging.Tags
    movement_keys: Ints
    """By month."""
    tag_keys: Ints
    """By month: for release, for movement and for fate."""
    recruitment_noise: Floats
    """By (month, cell)."""
    catchability: Floats
    """By (month, fishery)."""
    month: int = 0
    """How many months have passed."""


Watcher = Callable[[State, Harvest], None]
"""Called each month when the catch is known, and the schools still have their numbers from before it."""


def start(model: Model, schools: Schools, realisation: int, prefix: str = "") -> State:
    """A realisation that begins with a copy of ``schools``. A ``prefix`` gives it other random numbers."""
    scenario, months = model.scenario, model.months

    streams = partial(stream, scenario.seed, realisation)

    def keys(name: str, *shape: int) -> Ints:
        return streams(prefix + name).integers(2**64, size=shape, dtype=np.uint64)

    catchability = [
        expected_catchability(fishery, scenario.fishing.season_amplitude, np.arange(months))
        * lognormal_noise(streams(f"{prefix}catchability of {name}").standard_normal(months), fishery.catchability_sd)
        for name, fishery in scenario.fisheries.items()
    ]
    shares = model.nursery if scenario.recruitment.curve == "stock" else None
    return State(
        model=model,
        realisation=realisation,
        schools=schools.copy(),
        records=blank_records(model.life, model.inputs, model.zoning, len(model.tag_groups[0])),
        tags=tagging.untagged_fish(model.inputs.tags, model.life),
        movement_keys=keys("movement", months),
        tag_keys=keys("tags", months, 3),
        recruitment_noise=recruitment_noise(scenario, model.inputs, shares, streams, prefix),
        catchability=np.column_stack(catchability),
    )


def step(
    state: State,
    months: int,
    *,
    effort_multiplier: float | Floats = 1.0,
    entry_effort: Floats | None = None,
    watchers: Sequence[Watcher] = (),
) -> None:
    """Advances a realisation. ``effort_multiplier``, one for all or by fishery, scales the effort of these months.

    ``entry_effort`` replaces the amounts of the inputs' entries in these months.
    """
    model, records = state.model, state.records
    if not 0 <= months <= model.months - state.month:
        raise ValueError(f"cannot step {months} months: the inputs have {model.months - state.month} left")
    grid, effort = model.inputs.grid, model.inputs.effort
    ahead = slice(model.first_entry[state.month], model.first_entry[state.month + months])
    multiplier = (
        np.broadcast_to(effort_multiplier, state.catchability.shape[1]) * model.scenario.fishing.effort_multiplier
    )
    planned = planned_effort(state, ahead) if entry_effort is None else entry_effort
    records.entry_effort[ahead] = planned * multiplier[effort.fishery[ahead]]
    mortality = np.empty(len(effort.amount))  # eq. 23
    mortality[ahead] = records.entry_effort[ahead] * state.catchability[effort.month[ahead], effort.fishery[ahead]]

    conditions, quotas = movement.blank_conditions(model.walk), model.inputs.quotas
    harvest = _harvest(model, multiplier)
    steps, (spawners, recruits) = np.empty((2, grid.n_cells)), np.empty((2, grid.n_cells, 2))
    for month in range(state.month, state.month + months):
        state.schools.grow_older()
        movement.set_conditions(conditions, model.walk, model.inputs.sst[month], model.chance_west[month])
        movement.move(state.schools, model.walk, conditions, state.movement_keys[month], steps)
        _spawn(state, spawners, recruits)
        if month % 3 == 0:
            take_census(state.schools, model.zoning.zone, model.life.weight_kg, records, month // 3)
        now = slice(model.first_entry[month], model.first_entry[month + 1])
        harvest.first_entry = now.start
        harvest.work_out(
            state.schools, effort.cell[now], model.entry_part[now], mortality[now],
            records.entry_catch[now], records.catch_at_length[month // 3],
        )  # fmt: skip
        harvest.count_ages(records.catch_at_age[month // 3])
        if quotas and now.start < len(quotas.of_entry):
            solved = now.start + np.flatnonzero(quotas.of_entry[now] >= 0)
            records.entry_effort[solved] = mortality[solved] / state.catchability[month, effort.fishery[solved]]
        _follow_tags(state, conditions, harvest)
        for watch in watchers:
            watch(state, harvest)
        harvest.apply(state.schools, records.numbers[month], records.survivors[month])
        records.natural_deaths[month] = harvest.natural_deaths
        state.month += 1


def _harvest(model: Model, multiplier: Floats) -> Harvest:
    life, n_cells, quotas = model.life_by_part, model.inputs.grid.n_cells, model.inputs.quotas
    if quotas is None:
        return Harvest(life, n_cells)
    in_tonnes = np.array([fishery.driven_by == "tonnes" for fishery in model.scenario.fisheries.values()])
    highest = model.scenario.fishing.highest_f_per_month
    return QuotaHarvest(life, n_cells, quotas, multiplier, in_tonnes[model.zoning.source], highest)


def planned_effort(state: State, entries: slice) -> Floats:
    """Before any multiplier. After the history, a fishery that catch drove repeats the effort that this took."""
    inputs, multiplier = state.model.inputs, state.model.scenario.fishing.effort_multiplier
    amount = inputs.effort.amount[entries]
    if inputs.quotas is None or entries.stop <= (history := len(inputs.quotas.of_entry)) or not multiplier:
        return amount
    if entries.start < history:
        raise ValueError("cannot step from the history into the future at once: its effort is not yet known")
    past = inputs.quotas.repeats[entries.start - history : entries.stop - history]
    return np.where(inputs.quotas.of_entry[past] >= 0, state.records.entry_effort[past] / multiplier, amount)


def _spawn(state: State, spawners: Floats, recruits: Floats) -> None:
    model, month, records, rule = state.model, state.month, state.records, state.model.scenario.recruitment
    curve, totals = (
        (rule.ceiling_fish, rule.half_saturation_tonnes),
        (records.spawning_tonnes[month], records.expected_recruits[month]),
    )
    spawning.count_spawners(state.schools, *model.spawning_tonnes, spawners)
    recruit = spawning.recruit_as_one_stock if rule.curve == "stock" else spawning.recruit
    recruit(spawners, model.nursery[month], state.recruitment_noise[month], curve, recruits, *totals)
    spawning.found_schools(state.schools, model.walk, recruits)


def _follow_tags(state: State, conditions: movement.Conditions, harvest: Harvest) -> None:
    model, month, tags = state.model, state.month, state.tags
    first, stop = model.first_tag[month], model.first_tag[month + 1]
    if tags.n_at_large[0] or first < stop:
        release_key, movement_key, fate_key = state.tag_keys[month]
        tagging.move_loners(tags, model.walk, conditions, movement_key)
        tagging.release(tags, first, stop, state.schools, model.walk, *model.tag_ages, release_key)
        tagging.compare_with_untagged(
            tags, model.tag_groups[1], state.schools, model.zoning.zone,
            harvest.ground_of_cell, harvest.survival, state.records.tag_harvest[month // 3],
        )  # fmt: skip
        tagging.meet_fates(tags, state.schools, harvest, model.life_by_part, month, fate_key)
