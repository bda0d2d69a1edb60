"""What the commissions' files of effort have in common: squares, periods and units.

| Publisher | It is known by the columns | Squares | Periods | Set types |
|---|---|---|---|---|
| WCPFC | `YY, MM, LAT5, LON5` or `LAT1, LON1`; `HHOOKS` or `DAYS` | South-west corners | Months | See above |
| IATTC | `Year, Month, LatC5, LonC5` or `LatC1, LonC1`; `Hooks` or `NumSets` | Centres | Months | OBJ is `fad`, NOA `free_school` and DEL `other` |
| IOTC | `Year, MonthStart, MonthEnd, Grid, Gear, Effort, EffortUnits`, or those of `EF_RAW` | Codes of size, quadrant and corner | Any months | LS is `fad` and FS `free_school` |
| ICCAT | `YearC, TimePeriodID, SquareTypeCode, QuadID, Lat, Lon, GearCode, Eff1, Eff1Type` | The corner nearest 0°, 0° | Months, quarters, years or halves | FAD is `fad` and FSC `free_school`. In the file by school, effort is split by `Hours.FAD` and `Hours.FSC` |

Purse-seine effort with no set type is `other`. A longer period is spread evenly over its months. Rows of other gears, or of
areas that are no square, are dropped with a note. A zip may be given as it is published. Where two commissions give one month and
square, the first file's row is used.

Longline effort must be in hooks. That of other gears may be in days or hours, or else in any one unit. A day is assumed to have
12 hours of fishing, or 24 at sea. Strata with no effort in the commonest such unit are dropped with a note if they are
under 5% of the gear's in the run, and are otherwise an error. ICCAT's codes of periods, and the set types of IOTC, were not
checked against their own tables of codes.
"""  # noqa: E501

import unicodedata
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.tables.read import Table

HOOKS, DAYS, MOST_UNCONVERTED = "hooks", "days", 0.05
_UNITS = {
    **dict.fromkeys(["HOOKS", "NO.HOOKS"], (HOOKS, 0.01)),
    **dict.fromkeys(["FDAYS", "D.FISH", "DAYS", "D.AT SEA"], (DAYS, 1.0)),
    **dict.fromkeys(["FHOURS", "FISH.HOUR"], (DAYS, 1 / 12)),
    "HOURS.SEA": (DAYS, 1 / 24),
    **dict.fromkeys(["SETS", "NO.SETS"], ("sets", 1.0)),
}
"""What each measures, and its size. Where a stratum has several, the first here is used."""


def codes(table: Table, name: str) -> pd.Categorical:
    """In capitals. A column that the table lacks is empty."""
    if not table.has(name):
        return pd.Categorical.from_codes(np.zeros(len(table.lines), int), [""])
    number, texts = pd.factorize(table.columns[name])
    return pd.Categorical([unicodedata.normalize("NFKC", text).strip(" .\t").upper() for text in texts])[number]


def decoded(given: pd.Categorical, meanings: Mapping[str, str]) -> pd.Categorical:
    """A code that has no meaning is 'other'."""
    return pd.Categorical([meanings.get(code, "other") for code in given.categories])[given.codes]


def from_the_origin(quadrant: Floats, lat: Floats, lon: Floats, high: Floats, wide: Floats) -> dict[str, Floats]:
    """Of squares that are named by their corner nearest 0°, 0°. Quadrants 1-4 are NE, SE, SW and NW. Others are NaN."""
    is_square = np.isin(quadrant, (1, 2, 3, 4)) & (lat >= 0) & (lat + high <= 90) & (lon >= 0) & (lon <= 180)
    south = np.where(np.isin(quadrant, (2, 3)), -lat - high, lat)
    west = np.where(quadrant > 2, -lon - wide, lon) % 360
    return {"lat_south": np.where(is_square, south, np.nan), "lon_west": west, "high": high, "wide": wide}


def in_one_unit(path: Path, rows: pd.DataFrame, gear: str) -> tuple[pd.DataFrame, str, list[str]]:
    """Of one gear's rows in the run: those that are used, what their effort measures, and a note on the rest.

    Rows that share a ``stratum`` and differ in ``unit`` tell of the same fishing.
    """
    given = rows[rows["effort"] > 0]
    if given.empty:
        return rows, "", []
    units = given["unit"].astype("category").cat.remove_unused_categories()
    names, code = list(units.cat.categories), units.cat.codes.to_numpy()
    measure, size = (
        np.array(one)[code] for one in zip(*(_UNITS.get(name, (name, 1.0)) for name in names), strict=True)
    )
    strata = given["stratum"].groupby(measure).nunique().sort_values(ascending=False, kind="stable")
    wanted = HOOKS if gear == "longline" else DAYS if strata.get(DAYS, 0) == strata.iloc[0] else str(strata.index[0])
    lacking = ~given["stratum"].isin(given["stratum"][measure == wanted])
    share, others = given["stratum"][lacking].nunique() / given["stratum"].nunique(), sorted(set(units[lacking]))
    said = f"{share:.1%} of its {gear} strata have only {', '.join(others)}, which cannot be turned into {wanted}"
    if share > MOST_UNCONVERTED:
        raise InputError(f"{path}, line {given['line'][lacking].iloc[0]}: {said}. Convert or remove those rows.")
    rank = pd.Series(np.array([[*_UNITS, name].index(name) for name in names])[code], given.index).where(
        measure == wanted
    )
    used = given.assign(effort=given["effort"] * size)[rank == rank.groupby(given["stratum"]).transform("min")]
    without_effort = rows[~rows["stratum"].isin(given["stratum"])]
    return pd.concat([used, without_effort]), wanted, [f"{path.name}: {said}. They are dropped."] * bool(share)


def by_month(path: Path, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A row of several ``months`` is spread evenly over them."""
    months = rows["months"].to_numpy()
    if (months == 1).all():
        return rows, []
    spread = rows.iloc[np.repeat(np.arange(len(rows)), months)]
    later = np.arange(len(spread)) - np.repeat(months.cumsum() - months, months)
    note = f"{path.name}: {(months > 1).sum():,} rows of longer periods are spread evenly over their months."
    return spread.assign(month=spread["month"] + later, effort=spread["effort"] / spread["months"], months=1), [note]
