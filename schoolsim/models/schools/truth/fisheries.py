"""What each fishery truly spent, caught and could have caught."""

from typing import Any

import numpy as np

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.quotas import TOLERANCE


def fishery_tables(state: State) -> dict[str, Any]:
    model, records = state.model, state.records
    life, effort = model.life, model.inputs.effort
    quarters, n_fisheries = records.catch_at_length.shape[:2]
    zones = np.arange(model.inputs.grid.n_zones) + 1
    fished = np.transpose([np.isin(zones, fishery.zones) for fishery in model.scenario.fisheries.values()])
    vulnerable = np.tensordot(records.zone_numbers, life.length_given_age @ life.selectivity.T)
    tables = {
        "catch": records.catch_at_length @ life.weight_at_length_kg / 1000,
        "catch_numbers": records.catch_at_length.sum(axis=-1),
        "catch_at_length": records.catch_at_length.astype(np.float32),
        "catch_at_age": life.by_class(records.catch_at_age).astype(np.float32),
        "effort": total_by(records.entry_effort, (effort.month // 3, effort.fishery), (quarters, n_fisheries)),
        "cell_effort": total_by(
            records.entry_effort, (effort.fishery, effort.cell), (n_fisheries, model.inputs.grid.n_cells)
        ),
        "area_weighted_catch_rate": _area_weighted_catch_rate(state, quarters, n_fisheries),
        "vulnerable_numbers": (vulnerable * fished).sum(axis=1),
        "selectivity": life.selectivity,
    }
    return tables | _shortfall(state, tables["catch"], tables["catch_numbers"])


def _shortfall(state: State, tonnes: Floats, fish: Floats) -> dict[str, Floats]:
    scenario, quotas = state.model.scenario, state.model.inputs.quotas
    if quotas is None:
        return {}
    wanted = total_by(quotas.amount, (quotas.month // 3, quotas.fishery), tonnes.shape)
    taken = np.where([fishery.driven_by == "fish" for fishery in scenario.fisheries.values()], fish, tonnes)
    short = np.nan_to_num(1 - ratio(taken, wanted * scenario.fishing.effort_multiplier))
    return {"catch_shortfall": np.where(short > 2 * TOLERANCE, short, 0.0)}


def _area_weighted_catch_rate(state: State, quarters: int, n_fisheries: int) -> Floats:
    """The mean over a quarter's fished cells and months, in which each counts by its area and not by its effort."""
    effort, records = state.model.inputs.effort, state.records
    fished = records.entry_effort > 0
    area, rate = (
        state.model.inputs.grid.area_km2[effort.cell[fished]],
        records.entry_catch[fished] / records.entry_effort[fished],
    )
    strata = (effort.month[fished] // 3, effort.fishery[fished]), (quarters, n_fisheries)
    return ratio(total_by(area * rate, *strata), total_by(area, *strata))
