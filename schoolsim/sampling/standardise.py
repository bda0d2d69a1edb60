"""An abundance index from catch rates by cell and month."""

from typing import NamedTuple, SupportsInt

import numpy as np
from scipy import sparse

from schoolsim.arrays import Floats, Ints
from schoolsim.sampling.glm import fit_glm

TWEEDIE_POWER = 1.5
EFFECT_VARIANCE = 0.5
"""Assumed, of each effect of place and season on the log scale. It pulls those with few records towards 0."""
_FREE = 100.0  # a column this much larger has next to no penalty


class CatchRates(NamedTuple):
    """By record."""

    month: Ints
    """From 0 in the first January."""
    cell: Ints
    catch: Floats
    effort: Floats


def standardised_index(rates: CatchRates, row: Ints, column: Ints, area: Floats, quarters: int) -> Floats:
    """By quarter: the predicted catch rate of every cell, fished or not, as a mean by area. NaN if nothing was caught.

    It is a Tweedie GLM with effects of the quarter, the cell, its latitude, its longitude, and the season at its
    latitude. A cell that was never fished has those of its latitude and longitude.
    """
    index = np.full(quarters, np.nan)
    known = np.bincount(rates.month // 3, rates.catch, quarters) > 0
    if not known.any():
        return index
    used, usual = known[rates.month // 3], rates.catch.sum() / rates.effort.sum()
    # Records of one quarter and cell share their effects, so their weighted mean stands for them exactly.
    strata, stratum = np.unique(rates.month[used] // 3 * len(area) + rates.cell[used], return_inverse=True)
    weights = (rates.effort[used] / rates.effort.mean()) ** (2 - TWEEDIE_POWER)
    weight, (quarter, cell) = np.bincount(stratum, weights), np.divmod(strata, len(area))
    rate = np.bincount(stratum, weights * rates.catch[used] / rates.effort[used]) / weight / usual
    row, column = (np.unique(one, return_inverse=True)[1] for one in (row, column))

    def place_and_season(quarter: Ints, cell: Ints) -> list[sparse.csr_array]:
        return [
            _indicators(cell, len(area)),
            _indicators(row[cell], row.max() + 1),
            _indicators(column[cell], column.max() + 1),
            _indicators(4 * row[cell] + quarter % 4, 4 * row.max() + 4),
        ]

    time = _FREE * _indicators((np.cumsum(known) - 1)[quarter], known.sum())
    design = sparse.hstack([time, *place_and_season(quarter, cell)], format="csr")
    effects = fit_glm(
        design, rate, weight.astype(float), power=TWEEDIE_POWER, penalty=1 / EFFECT_VARIANCE, tolerance=1e-4
    )
    of_time, others = np.split(effects, [known.sum()])
    everywhere = sparse.hstack(place_and_season(*np.indices((4, len(area))).reshape(2, -1))) @ others
    by_season = np.exp(everywhere).reshape(4, -1) @ area / area.sum()
    index[known] = usual * np.exp(_FREE * of_time) * by_season[np.flatnonzero(known) % 4]
    return index


def _indicators(level: Ints, count: SupportsInt) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(level)), level, np.arange(len(level) + 1)), (len(level), int(count)))
