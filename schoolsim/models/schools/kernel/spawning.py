"""Spawners by cell, and the schools that they found."""

from typing import Any

import numpy as np

from schoolsim.arrays import Bools, Floats
from schoolsim.biology.recruitment import beverton_holt
from schoolsim.compiled import inline, lean_kernel
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.kernel.movement import Walk
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.settings.recruitment import Recruitment, Spawning
from schoolsim.models.schools.settings.scenario import SchoolScenario

FISHED, UNFISHED = 0, 1
WARMEST_WITHIN_CELSIUS = 2.0

_beverton_holt: Any = inline(beverton_holt)


def fit_for_spawning(rule: Spawning, lat: Floats, sst: Floats) -> Bools:
    """By (month, cell): near the equator, or warm and warming.

    The first December stands in for the month before the series.
    """
    last_month = np.concatenate([sst[11:12], sst[:-1]])
    return (np.abs(lat) <= rule.band_degrees) | ((sst > rule.sst_celsius) & (sst > last_month))


def nursery_of(scenario: SchoolScenario, grid: Grid, sst: Floats, habitat: Floats | None) -> Floats:
    """By (month, cell): what multiplies the curve's recruits there. It is 0 where a cell is unfit for spawning."""
    rule, is_fit = scenario.recruitment, fit_for_spawning(scenario.spawning, grid.lat, sst)
    room = 1.0 if habitat is None else habitat
    if rule.curve == "cell":
        return is_fit * room
    return recruit_shares(rule, grid, sst, room, is_fit) * recruit_trend(scenario, len(sst))[:, None]


def recruit_shares(rule: Recruitment, grid: Grid, sst: Floats, habitat: Floats | float, is_fit: Bools) -> Floats:
    """Under the stock's curve: each cell's part of its recruits, by (month, cell). A month's sum to 1 on average.

    A zone that has a share, but no cell fit for spawning, recruits in its warmest water.
    """
    groups = grid.zone if rule.zone_shares else np.zeros_like(grid.zone)
    shares = np.zeros(is_fit.shape)
    for group, share in enumerate(rule.zone_shares or [1.0]):
        own, fit = np.where(groups == group, sst, -np.inf), is_fit & (groups == group)
        warmest = own >= own.max(axis=1, keepdims=True) - WARMEST_WITHIN_CELSIUS
        room = np.where(fit.any(axis=1, keepdims=True), fit, warmest) * grid.area_km2 * habitat
        shares += share / sum(rule.zone_shares or [1.0]) * room / room.sum(axis=1, keepdims=True)
    season = np.repeat(rule.quarter_shares, 3) / np.mean(rule.quarter_shares)
    return shares * np.resize(season, len(shares))[:, None]


def recruit_trend(scenario: SchoolScenario, months: int) -> Floats:
    """By month. A row's value is that of the middle of its year."""
    rule, time = scenario.recruitment, scenario.time
    years = time.first_year - 0.5 + (np.arange(months) + 0.5) / 12
    years[max(time.months - 12 * rule.unknown_last_years, 0) : time.months] = time.last_year + 1
    return np.interp(years, *np.transpose(rule.trend)) if rule.trend else np.ones(months)


@lean_kernel
def count_spawners(schools: Schools, tonnes_per_fish: Floats, tonnes_per_recruit: Floats, tonnes: Floats) -> None:
    """Spawning biomass by (cell, FISHED or UNFISHED) (eq. 14)."""
    tonnes[:] = 0
    for age, row in enumerate(schools.row_of_age):
        per_male, per_female, per_recruit = (
            tonnes_per_fish[0, age],
            tonnes_per_fish[1, age],
            tonnes_per_recruit[age],
        )
        if per_recruit == 0:
            continue
        cell, numbers, recruits = schools.cell[row], schools.numbers[row], schools.unfished_recruits[row]
        for i in range(schools.filled[row]):
            tonnes[cell[i], FISHED] += per_male * numbers[0, i] + per_female * numbers[1, i]
            tonnes[cell[i], UNFISHED] += per_recruit * recruits[i]


@lean_kernel
def recruit(
    spawners: Floats,
    room: Floats,
    noise: Floats,
    curve: tuple[float, float],
    recruits: Floats,
    spawned: Floats,
    expected: Floats,
) -> None:
    """Eq. 15 in each cell. Fills ``recruits``, and adds up the ocean's spawners and its recruits before noise."""
    for stock in (FISHED, UNFISHED):
        for cell in range(len(spawners)):
            mean = _beverton_holt(spawners[cell, stock], *curve) * room[cell]
            recruits[cell, stock] = mean * noise[cell]
            spawned[stock] += spawners[cell, stock]
            expected[stock] += mean


@lean_kernel
def recruit_as_one_stock(
    spawners: Floats,
    shares: Floats,
    noise: Floats,
    curve: tuple[float, float],
    recruits: Floats,
    spawned: Floats,
    expected: Floats,
) -> None:
    """Likewise by one curve for the whole ocean. The recruits before noise are also before season and trend."""
    for stock in (FISHED, UNFISHED):
        spawned[stock] = spawners[:, stock].sum()
        expected[stock] = _beverton_holt(spawned[stock], *curve)
        for cell in range(len(spawners)):
            recruits[cell, stock] = expected[stock] * shares[cell] * noise[cell]


@lean_kernel
def found_schools(schools: Schools, walk: Walk, recruits: Floats) -> None:
    """Starts a school, half of each sex, in the middle of each cell that has recruits.

    The twin decides which schools exist, so that fishing cannot change that.
    """
    row = schools.row_of_age[0]
    for cell in range(len(recruits)):
        if recruits[cell, UNFISHED] > 0:
            i = schools.filled[row]
            schools.filled[row] += 1
            schools.birth_cell[row, i] = schools.cell[row, i] = cell
            schools.y[row, i] = walk.row[cell] + 0.5
            schools.x[row, i] = walk.column[cell] + 0.5
            schools.numbers[row, 0, i] = schools.numbers[row, 1, i] = recruits[cell, FISHED] / 2
            schools.unfished_recruits[row, i] = recruits[cell, UNFISHED]
            schools.last_zone[row, i] = -1
