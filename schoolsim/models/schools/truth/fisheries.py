"""What each fishery truly spent, caught and could have caught."""

from typing import Any

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.compiled import lean_kernel
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.quotas import TOLERANCE


def fishery_tables(state: State) -> dict[str, Any]:
    model, records = state.model, state.records
    life, effort, zoning = model.life, model.inputs.effort, model.zoning
    at_length, fishery = zoning.merged(records.catch_at_length), zoning.fishery[model.entry_part]
    shape, selectivity = at_length.shape[:2], pooled_selectivity(state)
    vulnerable = selected(state, records.zone_sizes if model.scenario.schools_differ else records.zone_numbers)
    by_year = {} if model.selectivity is None else {"selectivity_by_year": selectivity.astype(np.float32)}
    return {
        "catch": at_length @ life.weight_at_length_kg / 1000,
        "catch_numbers": at_length.sum(axis=-1),
        "catch_at_length": at_length.astype(np.float32),
        "catch_at_age": zoning.merged(life.by_class(records.catch_at_age)).astype(np.float32),
        "effort": total_by(records.entry_effort, (effort.month // 3, fishery), shape),
        "cell_effort": total_by(records.entry_effort, (fishery, effort.cell), (shape[1], model.inputs.grid.n_cells)),
        "area_weighted_catch_rate": ratio(*rates_and_areas(state)),
        "vulnerable_numbers": (vulnerable * zoning.fishes_in).sum(axis=1),
        "selectivity": selectivity[-1],
        **by_year,
    } | _shortfall(state)


def pooled_selectivity(state: State) -> Floats:
    """By (year, fishery, length), with one year if none changes. That of merged fisheries is their mean by catch."""
    model = state.model
    curves = model.life.selectivity[None] if model.selectivity is None else model.selectivity[: model.months // 12]
    return model.zoning.mean(curves.swapaxes(1, 2), state.records.catch_at_length.sum(axis=(0, 2))).swapaxes(1, 2)


def selected(state: State, fish: Floats) -> Floats:
    """By (quarter, zone, fishery): the fish that a fishery could catch, of those by (quarter, zone, sex, size)."""
    curves, sizes = pooled_selectivity(state), state.model.sizes
    chances = sizes.length_given_age.reshape(2 * sizes.n_ages, -1) @ curves.swapaxes(1, 2)
    return (fish.reshape(len(curves), -1, 2 * sizes.n_ages) @ chances).reshape(*fish.shape[:2], -1)


def rates_and_areas(state: State) -> tuple[Floats, Floats]:
    """By (quarter, fishery), summed over the fished cells and months: catch rate times area, and area."""
    model, records = state.model, state.records
    effort, sums = model.inputs.effort, np.zeros((2, len(records.catch_at_length), len(model.zoning.names)))
    places = effort.month, effort.cell, model.entry_part
    _add_rates(
        records.entry_catch, records.entry_effort, *places, model.inputs.grid.area_km2, model.zoning.fishery, sums
    )
    return sums[0], sums[1]


@lean_kernel
def _add_rates(
    catch: Floats, effort: Floats, month: Ints, cell: Ints, part: Ints, area: Floats, fishery: Ints, sums: Floats
) -> None:
    for entry in range(len(effort)):
        if effort[entry] > 0:
            sums[0, month[entry] // 3, fishery[part[entry]]] += area[cell[entry]] * (catch[entry] / effort[entry])
            sums[1, month[entry] // 3, fishery[part[entry]]] += area[cell[entry]]


def _shortfall(state: State) -> dict[str, Floats]:
    model, at_length = state.model, state.records.catch_at_length
    scenario, quotas, zoning = model.scenario, model.inputs.quotas, model.zoning
    if quotas is None:
        return {}
    in_fish = np.array([fishery.driven_by == "fish" for fishery in scenario.fisheries.values()])
    fish, tonnes = at_length.sum(axis=-1), at_length @ model.life.weight_at_length_kg / 1000
    taken = np.where(in_fish[zoning.source], fish, tonnes) @ np.eye(len(in_fish))[zoning.source]
    wanted = total_by(quotas.amount, (quotas.month // 3, quotas.fishery), taken.shape)
    short = np.nan_to_num(1 - ratio(taken, wanted * scenario.fishing.effort_multiplier))
    return {"catch_shortfall": zoning.mean(np.where(short > 2 * TOLERANCE, short, 0.0), tonnes)}
