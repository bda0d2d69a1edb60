"""The stand-in's effort, as rows like those of a WCPFC file."""

from typing import get_args

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.stand_in.coefficients import SEED, coefficients
from schoolsim.models.schools.inputs.stand_in.fleets import Fleet, industrial_effort, small_scale_effort, squares_of
from schoolsim.models.schools.inputs.stand_in.squares import base_grid
from schoolsim.models.schools.settings.fisheries import SetType
from schoolsim.streams import stream

_SET_TYPES = ["", *get_args(SetType)]


def stand_in_effort(gear: str, years: range) -> pd.DataFrame:
    """One gear's rows, with the columns of ``read_wcpfc`` but for gear and catch.

    Effort is in hundreds of hooks, in days, or for small-scale gears in tonnes of catch. A year's rows do not
    depend on which other years are asked for.
    """
    grid = base_grid()
    fleets = coefficients("effort")[gear]
    found = []
    for set_type in dict.fromkeys(fleet.get("set_type", "") for fleet in fleets):
        effort = _effort(gear, set_type, [each for each in fleets if each.get("set_type", "") == set_type], years)
        month, square = np.nonzero(effort)
        found.append((month, square, np.full(len(month), _SET_TYPES.index(set_type)), effort[month, square]))
    month, square, set_code, amount = (np.concatenate(column) for column in zip(*found, strict=True))
    return pd.DataFrame(
        {
            "line": np.arange(len(month)),
            "year": years[0] + month // 12,
            "month": month % 12 + 1,
            "lat_south": grid.lat[square] - grid.size_degrees / 2,
            "lon_west": grid.lon[square] - grid.size_degrees / 2,
            **dict.fromkeys(["high", "wide"], grid.size_degrees),
            "set_type": pd.Categorical.from_codes(set_code, _SET_TYPES),
            "effort": amount,
            "status": pd.Categorical.from_codes(np.zeros_like(month), ["reported"]),
        }
    )


def _effort(gear: str, set_type: str, fleets: list[Fleet], years: range) -> Floats:
    """By (month, cell of the base grid)."""
    effort = np.zeros((12 * len(years), base_grid().n_cells))
    if "centre" in fleets[0]:
        for fleet in fleets:
            effort[:, squares_of(fleet)] += small_scale_effort(fleet, years)
        return effort
    # Set types share the draw that decides whether a square is fished, because the same boats make them all.
    visits, amounts = _draws(f"{gear} visits", years), _draws(f"{gear} {set_type} amounts", years)
    for fleet in fleets:
        effort[:, squares_of(fleet)] += industrial_effort(fleet, years, visits, amounts)
    return effort


def _draws(name: str, years: range) -> Floats:
    return np.concatenate([stream(SEED, year, name).random((12, base_grid().n_cells)) for year in years])
