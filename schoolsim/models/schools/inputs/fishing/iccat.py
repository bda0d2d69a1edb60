"""ICCAT's Task 2 effort, as its note on the published T2CE describes it."""

import numpy as np
import pandas as pd

from schoolsim.models.schools.inputs.fishing.squares import codes, decoded, from_the_origin
from schoolsim.tables.read import Table

_EFFORTS = [f"eff{number}" for number in range(1, 6)]
LAYOUTS = [
    (year, "timeperiodid", square, "quadid", "lat", "lon", "gearcode", "eff1", "eff1type")
    for year in ("yearc", "year")
    for square in ("squaretypecode", "geostratacode")
]
OPTIONAL = (
    *("fishmode", "schooltypecode", "dsettypeid", "dsettype", "catchunit", "strataid"),
    *(name + ending for name in _EFFORTS for ending in ("", "type")),
)
_PERIODS = np.array([*((month, 1) for month in range(1, 13)), (1, 3), (4, 3), (7, 3), (10, 3), (1, 12), (1, 6), (7, 6)])
"""The first month and the number of months, of codes 1-19."""
_DEGREES = {f"{high}X{wide}": (high, wide) for high, wide in ((1, 1), (5, 5), (5, 10), (10, 10), (10, 20), (20, 20))}
_GEARS = {"LL": "longline", "PS": "purse_seine", "BB": "pole_and_line"}
"""By the first letters of a code."""


def rows_of(table: Table) -> pd.DataFrame:
    table = table.only(~_repeats_in_numbers(table))
    year, _, square, *_ = next(layout for layout in LAYOUTS if table.has(*layout))
    kind, gear = codes(table, square), codes(table, "gearcode")
    sizes = _DEGREES | {"LATLON": (1, 1)}
    high, wide = np.array([sizes.get(one, (np.nan, np.nan)) for one in kind.categories], float)[kind.codes].T
    month, months = _PERIODS[table.integers("timeperiodid", 1, len(_PERIODS)) - 1].T
    corner = (np.floor(table.numbers_or_nan(name)) for name in ("quadid", "lat", "lon"))
    mode = codes(table, "fishmode" if table.has("fishmode") else "schooltypecode")
    rows = pd.DataFrame(
        {
            **{"line": table.lines, "stratum": table.lines, "year": table.integers(year, 1000, 9999)},
            **{"month": month, "months": months, **from_the_origin(*corner, high=high, wide=wide)},  # type: ignore[misc]
            "gear": decoded(gear, {code: _GEARS.get(code[:2], "other") for code in gear.categories}),
            "set_type": decoded(mode, {"FAD": "fad", "FSC": "free_school"}),
        }
    )
    first, *others = (
        rows.assign(effort=table.numbers_or_nan(name), unit=codes(table, f"{name}type"))
        for name in _EFFORTS
        if table.has(name, f"{name}type")
    )
    each = pd.concat([first, *(one[one["effort"] > 0] for one in others)], ignore_index=True)
    each = each.drop_duplicates(["line", "unit"])
    return (
        _by_school(each, table) if (each["unit"] == "HOURS.FAD").any() or (each["unit"] == "HOURS.FSC").any() else each
    )


def _by_school(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    """In the file by school, a row has all its stratum's effort, which is split as its hours on each kind are."""
    if table.has("strataid"):
        rows = rows[rows["line"].isin(table.lines[~pd.Series(table.columns["strataid"]).duplicated()])]
    fad, free = (
        rows["line"].map(rows[rows["unit"] == unit].set_index("line")["effort"]).fillna(0)
        for unit in ("HOURS.FAD", "HOURS.FSC")
    )
    shares = {"fad": fad / (fad + free), "free_school": free / (fad + free), "other": 1.0 * (fad + free == 0)}
    parts = (rows.assign(set_type=name, effort=rows["effort"] * share)[share > 0] for name, share in shares.items())
    return pd.concat(parts, ignore_index=True)


def _repeats_in_numbers(table: Table) -> np.ndarray:
    """A data set that has catches in both weight and numbers gives its effort with each."""
    unit, both = (
        codes(table, "catchunit"),
        codes(table, "dsettypeid" if table.has("dsettypeid") else "dsettype") == "NW",
    )
    return np.asarray(both & (unit == "NR") & (both & (unit == "KG")).any())
