"""The SST that the fish feel, and what multiplies their rates, in each cell and month."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.fields import WARMING
from schoolsim.models.schools.inputs.months import describe_months
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.settings.environment import MEAN_SST, SST, Effect
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.tables.positions import describe_places

LARGEST_RATE = 10.0
"""Of growth and mortality, as a multiple. More is taken for a field in the wrong units."""


class Ocean(NamedTuple):
    """By (month, cell). A multiplier that is off is None."""

    sst: Floats
    growth: Floats | None = None
    mortality: Floats | None = None
    recruitment: Floats | None = None
    habitat: Floats | None = None

    def in_months(self, months: Ints) -> "Ocean":
        return Ocean(self.sst[months], *(None if one is None else one[months] for one in self[1:]))


def calendar(scenario: SchoolScenario, inputs: Inputs) -> Floats:
    """By month: the date that trends go by, in years."""
    return scenario.time.first_year + (np.arange(len(inputs.sst)) + 0.5) / 12 if inputs.dates is None else inputs.dates


def ocean_of(scenario: SchoolScenario, inputs: Inputs) -> Ocean:
    rule, sst = scenario.environment.warming, inputs.sst
    if rule.is_on:
        sst = (
            sst
            + inputs.fields.get(WARMING, 0)
            + rule.celsius_per_decade / 10 * _since(rule.from_year, scenario, inputs)
        )
    effects = scenario.environment.effects
    return Ocean(sst, **{name: _multiplier(name, one, scenario, inputs, sst) for name, one in effects.items()})


def _since(year: int, scenario: SchoolScenario, inputs: Inputs) -> Floats:
    return np.maximum(calendar(scenario, inputs) - (year or scenario.time.first_year), 0)[:, None]


def _multiplier(name: str, effect: Effect, scenario: SchoolScenario, inputs: Inputs, sst: Floats) -> Floats:
    grid, factors = (
        inputs.grid,
        {"trend_per_year": 1 + effect.trend_per_year * _since(effect.trend_from_year, scenario, inputs)},
    )
    if effect.field:
        built_in = {SST: sst, MEAN_SST: inputs.sst[: scenario.time.months].mean(axis=0)}
        field = built_in[effect.field] if effect.field in built_in else inputs.fields[name]
        linear = 1 + effect.slope * (field - effect.reference)
        factors["field"] = np.interp(field, effect.values, effect.multipliers) if effect.values else linear
    if effect.by_zone:
        if len(effect.by_zone) != grid.n_zones:
            raise InputError(f"environment.{name}.by_zone: give one for each of the {grid.n_zones} zones, or none.")
        factors["by_zone"] = np.array(effect.by_zone)[grid.zone]
    multiplier = np.ones(sst.shape)
    for key, factor in factors.items():
        multiplier *= factor
        too_low = multiplier <= 0 if name in ("mortality", "habitat") else multiplier < 0
        if (wrong := too_low | (multiplier > (LARGEST_RATE if name in ("growth", "mortality") else 1e100))).any():
            month, cell = np.argwhere(wrong)[0]
            raise InputError(
                f"environment.{name}.{key} multiplies {name} by {multiplier[month, cell]:.3g} in "
                f"{describe_months(12 * scenario.time.first_year + month)}, in the cell centred at "
                f"{describe_places(grid.lat[[cell]], grid.lon[[cell]])}. "
                + (
                    f"It must stay {'above 0' if name in ('mortality', 'habitat') else 'at 0 or more'}"
                    if too_low[month, cell]
                    else f"The limit is {LARGEST_RATE:g}"
                )
                + ": weaken it, or give a field's response as values and multipliers, which level off."
            )
    return multiplier
