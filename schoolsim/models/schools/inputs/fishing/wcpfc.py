"""WCPFC's public monthly catch and effort by square."""

from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import Table, read_table

FIRST_FULL_YEAR = {"longline": 1952, "purse_seine": 1970, "pole_and_line": 1950}
"""From this year the published file of each gear has rows in every month."""

_SET_CODES = {"log": ("log",), "fad": ("dfad", "afad"), "free_school": ("una",), "other": ("oth",)}
_SETS = [f"sets_{code}" for codes in _SET_CODES.values() for code in codes]
_SEINE_CATCHES = [f"yft_c_{code}" for codes in _SET_CODES.values() for code in codes]

LAYOUTS = [("year", f"lat{size}", f"lon{size}", effort) for size in (5, 1) for effort in ("hhooks", "days")]
OPTIONAL = ("month", "quarter", "flag", "yft_c", "yft_n", *_SETS, *_SEINE_CATCHES)


def read_wcpfc(path: str | Path) -> pd.DataFrame:
    """A monthly longline, purse-seine or pole-and-line file, with nothing dropped.

    There is a row for each row of the file and, for purse seine, each set type. The columns are

    - ``line`` in the file, ``year``, ``month``;
    - ``lat_south``, ``lon_west``: the square's corner, in degrees north and from 0 to 360 east;
    - ``high``, ``wide``: its size in degrees;
    - ``gear``, and ``set_type``, which is empty but for purse seine;
    - ``effort``: hundreds of hooks for longline, otherwise days;
    - ``yellowfin_tonnes``, and ``yellowfin_fish``, which is NaN but for longline;
    - ``status``: 'reported', 'withheld' (no effort is given) or 'negative' (negative effort or sets).
    """
    return tidy_wcpfc(read_table(path, *LAYOUTS, optional=OPTIONAL))


def tidy_wcpfc(table: Table) -> pd.DataFrame:
    """As ``read_wcpfc``, for a table that is already read."""
    gear = _gear(table)
    strata = _strata(table)
    effort = np.nan_to_num(table.numbers("hhooks" if gear == "longline" else "days", allow_missing=True))
    negative = effort < 0
    if gear == "purse_seine":
        sets = {name: np.abs(_total(table, "sets", codes)) for name, codes in _SET_CODES.items()}
        negative |= np.any([table.numbers(name) < 0 for name in _SETS], axis=0)
        all_sets = np.sum(list(sets.values()), axis=0)  # of their sizes, as sets of both signs can cancel
        parts = {
            name: (
                effort * np.divide(count, all_sets, where=all_sets != 0, out=np.full_like(count, name == "other")),
                _total(table, "yft_c", _SET_CODES[name]),
            )
            for name, count in sets.items()
        }
    else:
        parts = {"": (effort, _if_given(table, "yft_c"))}
    status = pd.Categorical.from_codes(np.select([negative, effort == 0], [2, 1]), ["reported", "withheld", "negative"])
    fish = _if_given(table, "yft_n")
    frames = [
        strata.assign(
            gear=gear, set_type=name, effort=part, yellowfin_tonnes=tonnes, yellowfin_fish=fish, status=status
        )
        for name, (part, tonnes) in parts.items()
    ]
    return pd.concat(frames).sort_values("line", kind="stable", ignore_index=True)


def _gear(table: Table) -> str:
    if table.has("hhooks"):
        return "longline"
    if not any(map(table.has, (*_SETS, *_SEINE_CATCHES))):
        if table.has("yft_c"):
            return "pole_and_line"
        raise InputError(
            f"{table.path}: with DAYS but neither SETS_ columns nor YFT_C, the gear cannot be told. "
            "Give the file as WCPFC publishes it."
        )
    if lacking := [name.upper() for name in _SETS if not table.has(name)]:
        raise InputError(
            f"{table.path}: a purse-seine file needs {', '.join(lacking)} to split days by set type. "
            "Give the file as WCPFC publishes it."
        )
    return "purse_seine"


def _strata(table: Table) -> pd.DataFrame:
    if not table.has("month"):
        raise InputError(
            f"{table.path}: this file is {'quarterly' if table.has('quarter') else 'annual'}, and the model "
            "needs effort by month. Give WCPFC's file by year and month (BY_YY_MM)."
        )
    year, month = table.years(), table.months()
    size = 5 if table.has("lat5") else 1
    south, west = latitudes(table, f"lat{size}"), longitudes(table, f"lon{size}") % 360
    problem = f"is not the corner of a {size}-degree square. Give WCPFC's {size}-degree file, or a plain table"
    table.refuse((south % size != 0) | (south == 90), f"lat{size}", problem)
    table.refuse(west % size != 0, f"lon{size}", problem)
    if not table.has("flag"):  # files by flag repeat a square once for each fleet
        table.refuse_repeats([year, month, south, west], "month and square")
    square = {"lat_south": south + 0.0, "lon_west": west, "high": size, "wide": size}
    return pd.DataFrame({"line": table.lines, "year": year, "month": month, **square})


def _if_given(table: Table, name: str) -> Floats:
    return table.numbers(name, allow_missing=True) if table.has(name) else np.full(len(table.lines), np.nan)


def _total(table: Table, prefix: str, codes: tuple[str, ...]) -> Floats:
    return np.sum([_if_given(table, f"{prefix}_{code}") for code in codes], axis=0)
