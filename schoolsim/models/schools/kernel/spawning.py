"""Spawners by cell, and the schools that they found."""

from typing import Any

import numpy as np

from schoolsim.arrays import Bools, Floats
from schoolsim.biology.recruitment import beverton_holt
from schoolsim.compiled import inline, kernel
from schoolsim.models.schools.kernel.movement import Walk
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.settings.life import Spawning

FISHED, UNFISHED = 0, 1

_beverton_holt: Any = inline(beverton_holt)


def fit_for_spawning(rule: Spawning, lat: Floats, sst: Floats) -> Bools:
    """By (month, cell): near the equator, or warm and warming.

    The first December stands in for the month before the series.
    """
    last_month = np.concatenate([sst[11:12], sst[:-1]])
    return (np.abs(lat) <= rule.band_degrees) | ((sst > rule.sst_celsius) & (sst > last_month))


@kernel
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


@kernel
def recruit(
    spawners: Floats,
    is_fit: Bools,
    noise: Floats,
    curve: tuple[float, float],
    recruits: Floats,
    spawned: Floats,
    expected: Floats,
) -> None:
    """Eq. 15 in each cell. Fills ``recruits``, and adds up the ocean's spawners and its recruits before noise."""
    for stock in (FISHED, UNFISHED):
        for cell in range(len(spawners)):
            mean = _beverton_holt(spawners[cell, stock], *curve) if is_fit[cell] else 0.0
            recruits[cell, stock] = mean * noise[cell]
            spawned[stock] += spawners[cell, stock]
            expected[stock] += mean


@kernel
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
