"""Fits a fleet model to each gear, set type and base zone, and a trend to each small-scale gear."""

from collections.abc import Callable
from math import ceil, gamma
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize
from scipy.special import expit

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.fishing.wcpfc import read_wcpfc
from schoolsim.models.schools.inputs.months import month_number
from schoolsim.models.schools.inputs.stand_in.fleets import Fleet, predictor, squares_of
from schoolsim.models.schools.inputs.stand_in.period import FITTED_YEARS, trend
from schoolsim.models.schools.inputs.stand_in.squares import base_grid
from schoolsim.tables.read import read_table

COMMENT = """A model of each fleet: a gear and set type in a zone of wcpo-7, within an extent (S, N, W, E).
`chance` is the logit that a square is fished in a month, and `amount` the log of its mean effort if it is:
  trend       evenly spaced values from first_year to the end of the fitted period
  season      cosine and sine of the year
  kernels     heights of evenly spaced bells, in rows from the south-west
  north_tilt  per 10 degrees: by decade, and by the cosine and sine of the year
  east_tilt   per 10 degrees: by decade, and by SOI
Fitted to the public domain catch and effort data of WCPFC, compiled by the Pacific Community (SPC).
Small-scale trends are fitted to the catches in SPC's 2023 yellowfin assessment (WCPFC-SC19-2023/SA-WP-04).
Their centres and SDs are assumed."""

WCPFC_LETTERS = {"longline": "L", "purse_seine": "S", "pole_and_line": "P"}
# The assessment's fishery, and the assumed centre (north, east) and SD in degrees of its grounds.
SMALL_SCALE = {
    "philippine_small_scale": (17, [10.0, 123.0], 4.5),
    "philippine_handline": (18, [6.0, 124.0], 3.5),
    "indonesian_small_scale": (23, [-1.0, 126.0], 3.5),
}
FEWEST_STRATA = 60
"""A fleet with fewer fished months and squares is left out."""
KNOT_YEARS = 4
KERNEL_DEGREES = (10, 15)
RIDGE = 0.02


def fit(pacific: Path) -> dict[str, Any]:
    fleets = {
        gear: fit_gear(read_wcpfc(pacific / "wcpfc" / f"WCPFC_{letter}_PUBLIC_BY_YY_MM.csv.gz"))
        for gear, letter in WCPFC_LETTERS.items()
    }
    table = read_table(pacific / "yft2023" / "catch.csv.gz", ("year", "fishery", "catch"))
    tonnes = pd.Series(table.numbers("catch")).groupby([table.numbers("fishery"), table.years()]).sum()
    for gear, (number, centre, sd_degrees) in SMALL_SCALE.items():
        grounds = {"zone": 3, "extent": [-10, 20, 110, 130], "centre": centre, "sd_degrees": sd_degrees}
        fleets[gear] = [grounds | fit_catch_trend(tonnes.loc[number])]
    return fleets


def fit_gear(rows: pd.DataFrame) -> list[dict[str, Any]]:
    grid = base_grid()
    rows = rows.assign(cell=grid.locate(rows["lat_south"], rows["lon_west"]))
    rows = rows[rows["year"].isin(FITTED_YEARS)].query("cell >= 0 and effort > 0 and status == 'reported'")
    return [
        ({"set_type": set_type} if set_type else {}) | fit_fleet(int(zone), own)
        for (set_type, zone), own in rows.groupby(["set_type", grid.zone[rows["cell"]] + 1])
        if len(own) >= FEWEST_STRATA
    ]


def fit_fleet(zone: int, rows: pd.DataFrame) -> dict[str, Any]:
    size = base_grid().size_degrees
    south, north = rows["lat_south"].min(), rows["lat_south"].max() + size
    west, east = rows["lon_west"].min(), rows["lon_west"].max() + size
    years = range(rows["year"].min(), FITTED_YEARS.stop)
    fleet = {"zone": zone, "extent": np.array([south, north, west, east], int), "first_year": years[0]}
    by_cell = np.zeros((12 * len(years), base_grid().n_cells))
    by_cell[month_number(rows["year"] - years[0], rows["month"]), rows["cell"]] = rows["effort"]
    effort = by_cell[:, squares_of(fleet)].ravel()
    fished = effort > 0

    kernels = np.ceil(np.array([north - south, east - west]) / KERNEL_DEGREES + 0.1).astype(int)
    shapes = {
        "trend": (knot_count(years),),
        "season": (2,),
        "kernels": tuple(kernels),
        "north_tilt": (3,),
        "east_tilt": (2,),
    }
    design = design_matrix(fleet, shapes, years)
    chance = regress(design, fished.astype(float), lambda x: np.logaddexp(0, x), expit)
    mean_effort = effort[fished].mean()
    amount = regress(design[fished], effort[fished] / mean_effort, np.exp, np.exp)
    amount[: knot_count(years)] += np.log(mean_effort)
    return fleet | {
        "weibull_shape": weibull_shape(effort[fished], np.exp(design[fished] @ amount)),
        "chance": as_terms(chance.round(2) + 0.0, shapes),
        "amount": as_terms(amount.round(2) + 0.0, shapes),
    }


def fit_catch_trend(tonnes_by_year: pd.Series) -> dict[str, Any]:
    """The zeros before a fishery's first catch mean that there are no data, and are left out."""
    years = range(tonnes_by_year[tonnes_by_year > 0].index.min(), FITTED_YEARS.stop)
    monthly = np.repeat(tonnes_by_year.loc[list(years)].to_numpy() / 12, 12)
    design = np.column_stack([trend(unit, years[0], years) for unit in np.eye(knot_count(years))])
    knots = regress(design, monthly / monthly.mean(), np.exp, np.exp) + np.log(monthly.mean())
    return {"first_year": years[0], "log_tonnes_per_month": knots.round(2)}


def knot_count(years: range) -> int:
    return ceil((len(years) - 1) / KNOT_YEARS) + 1


def as_terms(values: Floats, shapes: dict[str, tuple[int, ...]]) -> dict[str, Floats]:
    parts = np.split(values, np.cumsum([np.prod(shape) for shape in shapes.values()])[:-1])
    return {name: part.reshape(shape) for (name, shape), part in zip(shapes.items(), parts, strict=True)}


def design_matrix(fleet: Fleet, shapes: dict[str, tuple[int, ...]], years: range) -> Floats:
    """The predictor is linear, so each column is its value with one coefficient at 1."""
    units = np.eye(sum(int(np.prod(shape)) for shape in shapes.values()))
    return np.column_stack([predictor(fleet, as_terms(unit, shapes), years).ravel() for unit in units])


def regress(design: Floats, response: Floats, cumulant: Callable, mean: Callable) -> Floats:
    """Ridge regression with a canonical link (logistic or Poisson), whose fitted totals match the data's."""

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        linear = design @ coefficients
        value = np.sum(cumulant(linear) - response * linear) + RIDGE * coefficients @ coefficients
        return value, design.T @ (mean(linear) - response) + 2 * RIDGE * coefficients

    result = minimize(loss, np.zeros(design.shape[1]), jac=True, method="L-BFGS-B")
    if not result.success:
        raise RuntimeError(f"a regression did not converge: {result.message}")
    return result.x


def weibull_shape(effort: Floats, fitted: Floats) -> float:
    """The shape at which generated effort has the mean square of the real, and so its spread."""
    ratio = max(float(np.sum(effort**2) / np.sum(fitted**2)), 1.02)
    return round(brentq(lambda shape: gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2 - ratio, 0.2, 20), 2)
