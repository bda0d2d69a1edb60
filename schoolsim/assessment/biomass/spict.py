"""The tables of spict (Pedersen and Berg 2017), in which each series has times of its own."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Bools
from schoolsim.assessment.biomass.columns import UNUSED, Column, amounts, years_of_times
from schoolsim.errors import InputError
from schoolsim.tables.read import Table, read_table
from schoolsim.tables.records import read_records

_LONG, _PAIRED = ("time_start", "time_end", "fleet", "obs"), ("timec", "obsc")
_KIND_OF_FLEET = {1: "catch", 999: "effort"}
_KIND_OF_LETTER = {"c": "catch", "i": "index", "e": "effort"}


def read_spict(path: Path, notes: list[str]) -> list[Column]:
    """Empty for any other table."""
    try:
        header = read_records(path, [_LONG, _PAIRED]).header
    except InputError:
        return []
    if "fleet" in header:
        table = read_table(path, _LONG)
        fleet, positive = table.integers("fleet", 1, 999), table.numbers("obs", allow_missing=True) > 0
        if not positive.all():
            notes.append(f"{path.name}: {(~positive).sum()} value(s) that are not above 0 are missing, as in spict.")
        series = [
            (_KIND_OF_FLEET.get(one, "index"), f"fleet {one}", "time_start", "obs", positive & (fleet == one))
            for one in np.unique(fleet[positive]).tolist()
        ]
    else:
        names = [name for name in header if re.fullmatch(r"obs[cie]_?\d*", name) and f"time{name[3:]}" in header]
        table = read_table(path, [*names, *(f"time{name[3:]}" for name in names)])
        series = [
            (
                _KIND_OF_LETTER[name[3]],
                name,
                f"time{name[3:]}",
                name,
                ~np.isnan(table.numbers(name, allow_missing=True)),
            )
            for name in names
        ]
    columns = [
        (kind, name, _yearly(_only(table, rows), time, value, kind, notes)) for kind, name, time, value, rows in series
    ]
    return [*columns, *((UNUSED, name, pd.Series()) for name in table.unused)]


def _only(table: Table, rows: Bools) -> Table:
    return replace(table, columns={name: one[rows] for name, one in table.columns.items()}, lines=table.lines[rows])


def _yearly(table: Table, time: str, value: str, kind: str, notes: list[str]) -> pd.Series:
    """Catch and effort are added up by year, and an index is averaged."""
    table.refuse_repeats([table.numbers(time)], "time")
    by_year = pd.Series(amounts(table, value, kind), years_of_times(table, time, notes)).dropna().groupby(level=0)
    if kind != "index" and by_year.size().nunique() > 1:
        notes.append(
            f"{table.path.name}: the {kind} of {by_year.size().idxmin()} has fewer parts than others. Check it."
        )
    return by_year.mean() if kind == "index" else by_year.sum()
