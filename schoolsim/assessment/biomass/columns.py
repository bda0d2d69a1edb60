"""What each column of a yearly table holds, judged by its name, its values and the name of its file."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.tables.companions import cannot_be_an_index, is_companion
from schoolsim.tables.read import Table, read_table
from schoolsim.tables.records import read_records

Column = tuple[str, str, pd.Series]
"""Its kind, its name, and its values by year."""
UNUSED = "unused"
KINDS = {  # the first pattern that is found in a column's name gives its kind
    "recruitment": r"^recruit",
    "index": r"cpue|(^|_)(index|survey)\d*(_|$)|^catch_(rate|per_)",
    "effort": r"^effort",
    "catch": r"^(total_)?(catch|catches|yield|landings)(_|$)",
}
_FILE_OF_ERRORS = r"(^|[^A-Za-z])(se|cv|sd|Se|Cv)(?![a-z])|(^|[^A-Z])(SE|CV|SD)(?![A-Za-z])"


def read_columns(path: Path, with_recruitment: bool, notes: list[str]) -> list[Column]:
    header = read_records(path, [("year", "catch", "cpue"), ("year",), ("time",)]).header
    when = "year" if "year" in header else "time"
    names = [name for name in header if name not in ("", when)]
    kinds = {name: _kind(name, names) for name in names}
    if by_fleet := set(kinds.values()) <= {UNUSED}:  # as JABBA has them, with a file for each kind
        if re.search(_FILE_OF_ERRORS, path.stem):
            notes.append(f"{path.name} is not used, as its name says that it holds errors.")
            return []
        kind = "catch" if re.search("catch|landings", path.stem.lower()) else "index"
        kinds = {name: UNUSED if is_companion(name, names) else kind for name in names}
    ignored = {UNUSED} | ({"effort"} if "index" in kinds.values() else set())
    ignored |= set() if with_recruitment else {"recruitment"}
    if not (used := [name for name in kinds if kinds[name] not in ignored]):
        raise InputError(f"{path}: it has no column to fit. The table needs the columns year, catch, cpue.")
    table = read_table(path, (when, *used))
    years = years_of_times(table, when, notes) if when == "time" else table.years()
    table.refuse_repeats([years], "year")
    values = {name: pd.Series(amounts(table, name, kinds[name]), years).dropna().sort_index() for name in used}
    indices = [name for name in used if kinds[name] == "index"]
    if len(odd := [name for name in indices if cannot_be_an_index(values[name])]) < len(indices):
        values = {name: one for name, one in values.items() if name not in odd}
    columns = [(kinds[name], name, values[name]) if name in values else (UNUSED, name, pd.Series()) for name in kinds]
    if by_fleet:
        notes.append(f"{path.name}: taken for a fleet's {kinds[used[0]]}: {', '.join(values)}.")
    if by_fleet and not indices:
        total = pd.DataFrame(values).sum(axis=1).sort_index()
        return [("catch", "catch", total), *(one for one in columns if one[0] == UNUSED)]
    return columns


def _kind(name: str, names: list[str]) -> str:
    kind = next((kind for kind, pattern in KINDS.items() if re.search(pattern, name)), UNUSED)
    is_only_effort = kind == "effort" and not re.search("(^|_)(se|sd|cv)", name)  # it may be in days or sets
    return UNUSED if is_companion(name, names) and not is_only_effort else kind


def years_of_times(table: Table, name: str, notes: list[str]) -> Ints:
    """From decimal years."""
    times = table.numbers(name)
    table.refuse((times < 1000) | (times >= 10_000), name, "is not a year. Correct it")
    if (times % 1).any():
        notes.append(f"{table.path.name}: the parts of a year in {name} are not used, as the models step by years.")
    return times.astype(int)


def amounts(table: Table, name: str, kind: str) -> Floats:
    values = table.numbers(name, allow_missing=True)
    table.refuse(values < 0, name, "is negative. Correct it, or leave the cell empty if it is missing")
    if kind in ("index", "recruitment"):
        table.refuse(values == 0, name, "has no logarithm. Leave the cell empty if it is missing")
    return np.where(values > 0, values, np.nan) if kind == "effort" else values
