"""The stand-in's models of a fleet: where and how hard one gear and set type fishes in one base zone."""

from collections.abc import Mapping
from math import gamma
from typing import Any

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.stand_in.enso import enso_signal
from schoolsim.models.schools.inputs.stand_in.period import FITTED_YEARS, harmonic, mid_months, trend
from schoolsim.models.schools.inputs.stand_in.squares import base_grid, kernel_map

Fleet = Mapping[str, Any]
"""One table of ``effort.toml``."""

_REACH_SDS = 2.0


def squares_of(fleet: Fleet) -> Ints:
    """The base grid's cells in the fleet's zone and within its extent (south, north, west, east)."""
    grid = base_grid()
    south, north, west, east = fleet["extent"]
    within = (grid.lat > south) & (grid.lat < north) & (grid.lon > west) & (grid.lon < east)
    return np.flatnonzero(within & (grid.zone == fleet["zone"] - 1))


def predictor(fleet: Fleet, terms: Mapping[str, Any], years: range) -> Floats:
    """By (month, square): trend, season and a map tilted by season, time and ENSO. Linear in ``terms``."""
    squares = squares_of(fleet)
    lat, lon = base_grid().lat[squares], base_grid().lon[squares]
    cos, sin = harmonic(years, 1)
    start, end = fleet["first_year"], FITTED_YEARS.stop
    decades = (mid_months(years).clip(start, end) - (start + end) / 2) / 10
    season, north, east = terms["season"], terms["north_tilt"], terms["east_tilt"]
    return (
        (trend(terms["trend"], start, years) + season[0] * cos + season[1] * sin)[:, None]
        + kernel_map(lat, lon, np.asarray(terms["kernels"]))
        + np.outer(north[0] * decades + north[1] * cos + north[2] * sin, (lat - lat.mean()) / 10)
        + np.outer(east[0] * decades + east[1] * enso_signal(years), (lon - lon.mean()) / 10)
    )


def industrial_effort(fleet: Fleet, years: range, visit_draws: Floats, amount_draws: Floats) -> Floats:
    """By (month, square of the fleet). The draws are uniform, by (month, cell of the base grid).

    A square is fished with a logistic chance. Its effort is then Weibull about a log-linear mean.
    """
    squares = squares_of(fleet)
    fished = visit_draws[:, squares] * (1 + np.exp(-predictor(fleet, fleet["chance"], years))) < 1
    if fleet["first_year"] > FITTED_YEARS.start:
        fished[mid_months(years) < fleet["first_year"]] = False
    power = 1 / fleet["weibull_shape"]
    scatter = (-np.log1p(-amount_draws[:, squares][fished])) ** power / gamma(1 + power)
    effort = np.zeros(fished.shape)
    effort[fished] = np.exp(predictor(fleet, fleet["amount"], years)[fished]) * scatter
    return effort


def small_scale_effort(fleet: Fleet, years: range) -> Floats:
    """By (month, square of the fleet): tonnes of catch, spread by one round kernel that is cut at two SDs."""
    squares = squares_of(fleet)
    lat, lon = fleet["centre"]
    sds = np.hypot(base_grid().lat[squares] - lat, base_grid().lon[squares] - lon) / fleet["sd_degrees"]
    kernel = np.where(sds <= _REACH_SDS, np.exp(-0.5 * sds**2), 0)
    tonnes = np.exp(trend(fleet["log_tonnes_per_month"], fleet["first_year"], years))
    return np.outer(tonnes, kernel / kernel.sum())
