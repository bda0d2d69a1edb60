"""Dates in one column, as people write them."""

import re
from collections.abc import Collection
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.tables.read import MONTH_NAMES, Table, read_table
from schoolsim.tables.records import Layout

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})(?:[-/.]\d{1,2})?(?:[ t].*)?|(\d{4})(\d\d)\d\d")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})(?: .*)?")
_NAMED = re.compile(r"(?:\d{1,2}[-/. ]*)?([a-z]{3})[a-z]*[-/., ]*(?:\d{1,2},? +)?(\d{4})")
_SPREADSHEET_DAYS, _DAY_0 = re.compile(r"([1-5]\d{4})(?:\.\d*)?"), date(1899, 12, 30)
_MONTHS = {name[:3]: number for number, name in enumerate(MONTH_NAMES, 1)}


def months_of_dates(table: Table, *names: str) -> list[Floats]:
    """For each column, months since January of year 0. What is no date, or has no century, is NaN.

    Where the year comes last, the columns together must show whether the day or the month comes first.
    """
    texts = [text.strip() for name in names for text in pd.unique(table.columns[name])]
    places = np.array([found.group(1, 2) for text in texts if (found := _YEAR_LAST.fullmatch(text))], int).reshape(
        -1, 2
    )
    day_first, month_first = (places > 12).sum(axis=0)
    if len(places) and min(day_first, month_first) >= 0.02 * max(day_first, month_first):
        raise InputError(
            f"{table.path}: {names[0]} does not show whether the day or the month comes first. "
            "Write the dates as 2005-11-30."
        )

    def parse(text: str) -> float:
        if found := _YEAR_FIRST.fullmatch(text := text.lower()):
            year, month = map(int, filter(None, found.groups()))
        elif found := _YEAR_LAST.fullmatch(text):
            year, month = int(found[3]), int(found[2 if day_first > month_first else 1])
        elif found := _NAMED.fullmatch(text):
            year, month = int(found[2]), _MONTHS.get(found[1], 0)
        elif found := _SPREADSHEET_DAYS.fullmatch(text):
            year, month = (_DAY_0 + timedelta(int(found[1]))).timetuple()[:2]
        else:
            return np.nan
        return 12 * year + month - 1 if 1 <= month <= 12 else np.nan

    return [table.convert(name, parse) for name in names]


def read_dated_table(
    path: str | Path,
    *layouts: Layout,
    optional: Collection[str] = (),
    words: Collection[str] = (),
    are_periods: bool = True,
) -> Table:
    """As ``read_table``, but a column of dates may stand for those of the year and the month.

    Rows that are events, and not periods, may all be quarters or years apart.
    """
    dated = [
        ("date", *(name for name in layout if name not in ("year", "month"))) for layout in layouts if "year" in layout
    ]
    table = read_table(path, *layouts, *dated, optional=(*optional, "date"), words=words)
    if not table.has("date") or table.has("year", "month") or table.has("year", "quarter"):
        return table
    (months,) = months_of_dates(table, "date")
    steps = np.diff(np.unique(months))
    is_seldom = not (steps % 3).any()
    if table.has("year") and (is_seldom or (months // 12 != table.years()).any()):
        return table  # the dates are of something else, or only name the years
    if are_periods and is_seldom and len(steps) > 1:
        raise InputError(
            f"{table.path}: its dates may stand for months, or for quarters or years. "
            "Give a column year, with any month or quarter."
        )
    table.refuse(np.isnan(months), "date", "is not a date. Write it as 2005-11-30")
    year, month = np.divmod(months.astype(int), 12)
    return replace(
        table,
        columns=table.columns
        | {"year": np.arange(10_000).astype(str).astype(object)[year], "month": np.array(MONTH_NAMES, object)[month]},
    )
