"""Assumed grounds, for a fishery that is driven by catch and whose effort is not known.

With `grounds = "assumed"`, a longline, purse-seine or pole-and-line fishery has the stand-in's mean effort of 1991-2000
for its gear, if two thirds of its cells are in the stand-in's area. Any other has patches of its own in warm water, the
same in every month and realisation. Their effort is lognormal among cells, with the Gini coefficient of WCPFC's effort
of 1991-2000 within SPC's five regions: 0.53 for longline, 0.67 for purse seine and 0.85 for pole-and-line. Other gears
are taken to be like purse seine. Every cell keeps 1% of the mean effort, so a catch that empties its grounds can
still be taken. The cells of a zone are then pooled into ten kinds, each with its cells' mean effort, as the time that
a run takes goes by their number.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np
from scipy.special import ndtri

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.models.schools.inputs.environment.maps import blend_of
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.stand_in.coefficients import SEED
from schoolsim.models.schools.inputs.stand_in.effort import stand_in_effort
from schoolsim.models.schools.inputs.stand_in.squares import base_grid
from schoolsim.models.schools.settings.fisheries import Fishery
from schoolsim.streams import stream

GINI = {"longline": 0.53, "purse_seine": 0.67, "pole_and_line": 0.85}
GROUNDS_PER_ZONE = 10
YEARS = range(1991, 2001)
LEAST_EFFORT, LEAST_IN_THE_STAND_IN = 0.01, 2 / 3
_PATCH_KM, _WARM_CELSIUS, _CELSIUS_PER_SD = 700.0, 24.0, 3.0
_SOURCES_OF_PATCHES = 2000


def fishing_grounds(fisheries: Mapping[str, Fishery], grid: Grid, mean_sst: Floats) -> tuple[Floats, list[str]]:
    """Effort by (fishery, cell), in any unit; and where each fishery's is from, which is empty for even fishing."""
    effort, sources = np.zeros((len(fisheries), grid.n_cells)), []
    for own, (name, fishery) in zip(effort, fisheries.items(), strict=True):
        cells = np.flatnonzero(np.isin(grid.zone + 1, fishery.zones))
        own[cells], source = _grounds_of(name, fishery, grid, cells, mean_sst)
        sources.append(source)
    for zone in range(grid.n_zones if any(sources) else 0):
        for kind in _like_cells(np.flatnonzero(grid.zone == zone), np.sqrt(effort)):
            effort[:, kind] = effort[:, kind].mean(axis=1, keepdims=True)
    return effort, sources


def _like_cells(cells: Ints, values: Floats) -> list[Ints]:
    """The group in which any row of the values varies most is split at that row's mean, again and again."""
    groups = [cells]
    while len(groups) < GROUNDS_PER_ZONE:
        spread = np.array([values[:, one].var(axis=1) * len(one) for one in groups]).round(9)
        if not spread.any():
            break
        row, group = spread[widest := spread.sum(axis=1).argmax()].argmax(), groups.pop(widest)
        is_high = values[row, group] > values[row, group].mean()
        groups += [group[is_high], group[~is_high]]
    return groups


def _grounds_of(name: str, fishery: Fishery, grid: Grid, cells: Ints, mean_sst: Floats) -> tuple[Floats, str]:
    if fishery.grounds == "even" or not fishery.by_catch:
        return np.ones(len(cells)), ""
    square = base_grid().locate(grid.lat[cells], grid.lon[cells])
    is_covered = fishery.gear in GINI and (square >= 0).mean() >= LEAST_IN_THE_STAND_IN
    if is_covered and (own := _of_the_stand_in(fishery.gear)[square] * (square >= 0)).any():
        source = "the stand-in's for their gear"
    else:
        own, source = _patches(name, fishery.gear, grid, cells, mean_sst), "made-up patches"
    return np.maximum(own / own.mean(), LEAST_EFFORT), source


@cache
def _of_the_stand_in(gear: str) -> Floats:
    grid, rows = base_grid(), stand_in_effort(gear, YEARS)
    return total_by(rows["effort"].to_numpy(), (grid.locate(rows["lat_south"], rows["lon_west"]),), (grid.n_cells,))


def _patches(name: str, gear: str, grid: Grid, cells: Ints, mean_sst: Floats) -> Floats:
    """The cells are ranked by smooth noise, less their want of warmth."""
    random = stream(SEED, 0, f"grounds of {name}")
    sources = random.permutation(cells)[:_SOURCES_OF_PATCHES]
    noise = blend_of(grid.lat[sources], grid.lon[sources], grid, _PATCH_KM)[cells] @ random.standard_normal(
        len(sources)
    )
    appeal = ratio(noise, noise.std(), otherwise=0) - (_WARM_CELSIUS - mean_sst[cells]).clip(0) / _CELSIUS_PER_SD
    sd = np.sqrt(2) * ndtri((GINI.get(gear, GINI["purse_seine"]) + 1) / 2)
    return np.exp(sd * ndtri((appeal.argsort(kind="stable").argsort() + 0.5) / len(cells)))
