"""Fits cruises, lengths and grounds to the tag releases of 1989-92."""

from collections.abc import Sequence
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares, minimize

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.fishing.wcpfc import read_wcpfc
from schoolsim.models.schools.inputs.grid.world_ocean import CELL_DEGREES
from schoolsim.models.schools.inputs.stand_in.squares import base_grid
from schoolsim.models.schools.inputs.stand_in.tags import REGIONS, TAGGING_YEARS, cruise_shares, length_shares
from schoolsim.models.schools.inputs.tags.mfcl_file import read_release_groups
from schoolsim.models.schools.inputs.tags.regions import region_cells
from schoolsim.models.schools.inputs.tags.releases import Group

COMMENT = """Tag releases of 1989-92 in the nine regions of SPC's yellowfin assessments.
cruises: bells in time, each a peak year and a share of all the fish. lengths: lognormal modes, each a median in cm,
a log-scale SD and a weight. Both are fitted to the Regional Tuna Tagging Project's groups in SPC's 2020 assessment.
least_share: a region and quarter with less has no release, which leaves as many groups as there were.
ground: a kernel in latitude and longitude, fitted to the yellowfin catch of surface gears (or else of longline)
in those years, from WCPFC and SPC public domain data."""
QUARTERS_PER_CRUISE = 3
"""A region gets one bell for this many quarters with releases, so the fit is smoother than the table."""


def real_groups(pacific: Path) -> list[Group]:
    groups = read_release_groups(pacific / "yft_9region" / "yft_2020.tag.gz")
    return [group for group in groups if group.month // 12 in TAGGING_YEARS]


def shares_by_quarter(groups: Sequence[Group]) -> Floats:
    """By (region, quarter of the tagging years)."""
    fish = np.zeros((9, 4 * len(TAGGING_YEARS)))
    for group in groups:
        fish[group.region, group.month // 3 - 4 * TAGGING_YEARS.start] += group.count.sum()
    return fish / fish.sum()


def fit(pacific: Path) -> dict[str, Any]:
    groups = real_groups(pacific)
    shares = shares_by_quarter(groups)
    tagged = np.flatnonzero(shares.any(axis=1))
    half_width_years, cruises = _cruises(shares[tagged])
    fitted = np.sort([cruise_shares(bells, half_width_years) for bells in cruises], axis=None)[::-1]
    least_share = fitted[len(groups) - 1 : len(groups) + 1].mean().round(5)
    surface, longline = _catch(pacific, "SP"), _catch(pacific, "L")
    cells = region_cells(REGIONS, base_grid())
    regions = [
        {
            "number": region + 1,
            "cruises": bells,
            "lengths": _lengths([group for group in groups if group.region == region]),
            "ground": _ground(cells[region], surface if surface[cells[region]].any() else longline),
        }
        for region, bells in zip(tagged, cruises, strict=True)
    ]
    return {"cruise_half_width_years": half_width_years, "least_share": least_share, "region": regions}


def _cruises(shares: Floats) -> tuple[float, list[Floats]]:
    """Least squares on square roots, with one width for all bells. A region's bells then add up to its share."""
    starts = [_first_guess(row) for row in shares]
    splits = np.cumsum([each.size for each in starts])[:-1]

    def misfit(values: Floats) -> Floats:
        fitted = [cruise_shares(each, values[0]) for each in np.split(values[1:], splits)]
        return np.ravel(np.sqrt(fitted) - np.sqrt(shares))

    best = least_squares(misfit, np.concatenate([[0.2], *starts], axis=None), bounds=(1e-4, np.inf)).x
    cruises = []
    for values, row in zip(np.split(best[1:], splits), shares, strict=True):
        peak_year, share = np.array(sorted(values.reshape(-1, 2).tolist())).T
        cruises.append(np.column_stack([peak_year.round(2), (share * row.sum() / share.sum()).round(3)]))
    return round(float(best[0]), 3), cruises


def _first_guess(shares: Floats) -> Floats:
    """A bell on the largest quarter, then on the largest that is not beside it, and so on."""
    left, bells = shares.copy(), []
    for _ in range(ceil(np.count_nonzero(shares) / QUARTERS_PER_CRUISE)):
        peak = int(left.argmax())
        bells.append([TAGGING_YEARS.start + (peak + 0.5) / 4, left[peak]])
        left[max(peak - 1, 0) : peak + 2] = 0
    return np.array(bells)


def _lengths(groups: Sequence[Group]) -> Floats:
    """Two lognormal modes, by maximum likelihood."""
    length_cm, fish = groups[0].length_cm, np.sum([group.count for group in groups], axis=0)

    def modes(values: Floats) -> Floats:
        return np.column_stack([np.exp(values[:2]), values[2:4], [values[4], 1 - values[4]]])

    def deviance(values: Floats) -> float:
        return float(-fish @ np.log(length_shares(modes(values), length_cm) + 1e-12) / fish.sum())

    quartiles = np.log(length_cm[np.searchsorted(np.cumsum(fish) / fish.sum(), [0.25, 0.75])])
    bounds = [(3, 5)] * 2 + [(0.04, 0.5)] * 2 + [(0.05, 0.95)]
    return modes(minimize(deviance, [*quartiles, 0.15, 0.15, 0.5], bounds=bounds).x).round(2)


def _catch(pacific: Path, gears: str) -> Floats:
    """Tonnes of yellowfin in the tagging years, by cell of the base grid."""
    rows = pd.concat(read_wcpfc(pacific / "wcpfc" / f"WCPFC_{gear}_PUBLIC_BY_YY_MM.csv.gz") for gear in gears)
    rows["cell"] = base_grid().locate(rows["lat_south"], rows["lon_west"])
    rows = rows[rows["year"].isin(TAGGING_YEARS) & (rows["cell"] >= 0)]
    return np.bincount(rows["cell"], rows["yellowfin_tonnes"].fillna(0), minlength=base_grid().n_cells).astype(float)


def _ground(cells: Ints, catch: Floats) -> dict[str, Floats]:
    """The mean and SD of the catch's position. The SD includes the spread within a square."""
    places = np.column_stack([base_grid().lat[cells], base_grid().lon[cells]])
    centre = np.average(places, axis=0, weights=catch[cells])
    variance = np.average((places - centre) ** 2, axis=0, weights=catch[cells]) + CELL_DEGREES**2 / 12
    return {"centre": centre.round(1), "sd_degrees": np.sqrt(variance).round(1)}
