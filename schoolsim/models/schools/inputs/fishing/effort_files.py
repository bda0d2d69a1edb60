"""Users' effort files: which kind each is, and whether together they cover the run once."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Ints
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.fishing import wcpfc
from schoolsim.models.schools.inputs.months import (
    CHANGE_YEARS,
    describe_months,
    describe_years,
    month_number,
    months_of,
)
from schoolsim.tables.files import fingerprint
from schoolsim.tables.positions import POSITION_COLUMNS, latitudes, longitudes
from schoolsim.tables.read import Table, read_table

_PLAIN = [("year", "month", *position, "fishery", "effort") for position in POSITION_COLUMNS]
_NOT_MONTHLY = [("year", *position, "fishery", "effort") for position in POSITION_COLUMNS]


@dataclass(frozen=True, eq=False)
class EffortFile:
    """One file's rows: as from ``read_wcpfc``, or line, year, month, lat, lon, fishery, effort, status."""

    path: Path
    fingerprint: str
    gear: str | None
    """Of a WCPFC file. A plain table has none."""
    rows: pd.DataFrame


def read_effort_files(paths: Sequence[str], fishery_names: Sequence[str]) -> list[EffortFile]:
    files = [read_effort_file(path, fishery_names) for path in paths]
    for first, second in combinations(files, 2):
        if first.fingerprint.split()[-1] == second.fingerprint.split()[-1]:
            raise InputError(f"{second.path}: it repeats {first.path}, so its effort would count twice. Give it once.")
    return files


def read_effort_file(path: str | Path, fishery_names: Sequence[str]) -> EffortFile:
    """A WCPFC file or a plain table, told apart by the header. Fisheries are counted from 0."""
    table = read_table(path, *_PLAIN, *_NOT_MONTHLY, *wcpfc.LAYOUTS, optional=wcpfc.OPTIONAL, words=fishery_names)
    if table.has("fishery", "effort"):
        return EffortFile(table.path, fingerprint(path), None, _plain_rows(table, fishery_names))
    rows = wcpfc.tidy_wcpfc(table)
    return EffortFile(table.path, fingerprint(path), rows["gear"].iloc[0], rows)


def check_wcpfc_coverage(files: Sequence[EffortFile], gear: str, years: range) -> None:
    """The files of one gear must not overlap, and must have rows in each month that WCPFC has published."""
    keys = ["year", "month", "lat_south", "lon_west"]
    for first, second in combinations(files, 2):
        ours, theirs = (file.rows[file.rows["year"].isin(years)][[*keys, "line"]] for file in (second, first))
        if len(both := ours.merge(theirs, on=keys)):
            raise InputError(
                f"{second.path}, line {both['line_x'].iloc[0]}: this month and square of {gear} effort is "
                f"also in {first.path}, line {both['line_y'].iloc[0]}. Give files that do not overlap."
            )
    given = np.concatenate([month_number(file.rows["year"], file.rows["month"]) for file in files])
    needed = months_of(range(max(years.start, wcpfc.FIRST_FULL_YEAR[gear]), years.stop))
    if (lacking := np.setdiff1d(needed, given)).size:
        raise InputError(
            f"{_names(files)}: there is no {gear} row for {describe_months(lacking)}; the rows cover "
            f"{describe_months(given)}. Give the whole file, {CHANGE_YEARS}."
        )


def check_table_coverage(tables: Sequence[EffortFile], years: range) -> None:
    """Plain tables may start late, but from then on they must together have a row in each year of the run."""
    given = np.unique(np.concatenate([table.rows["year"] for table in tables]))
    start = given[0] if given[0] in years else years.start
    if (lacking := np.setdiff1d(np.arange(start, years.stop), given)).size:
        raise InputError(
            f"{_names(tables)}: there is no row for {describe_years(lacking)}; the rows cover "
            f"{describe_years(given)}. Add rows, with effort 0 for a year of no fishing, {CHANGE_YEARS}."
        )


def _names(files: Sequence[EffortFile]) -> str:
    return " and ".join(str(file.path) for file in files)


def _plain_rows(table: Table, fishery_names: Sequence[str]) -> pd.DataFrame:
    if not table.has("month"):
        period = "quarterly" if table.has("quarter") else "annual"
        raise InputError(
            f"{table.path}: with no month column the table is {period}, and the model needs effort by month. "
            "Spread it over months, in a column named month."
        )
    lat_name, lon_name = next(position for position in POSITION_COLUMNS if table.has(*position))
    effort = table.numbers("effort", allow_missing=True)
    return pd.DataFrame(
        {
            "line": table.lines,
            "year": table.years(),
            "month": table.months(),
            "lat": latitudes(table, lat_name),
            "lon": longitudes(table, lon_name) % 360,
            "fishery": fishery_numbers(table, fishery_names),
            "effort": effort,
            "status": np.select([np.isnan(effort), effort < 0], ["missing", "negative"], "reported"),
        }
    )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def fishery_numbers(table: Table, names: Sequence[str]) -> Ints:
    """A table's fishery column, counted from 0 in the scenario's order."""
    return table.convert("fishery", lambda text: _fishery(text, names)).astype(int)


def _fishery(text: str, names: Sequence[str]) -> int:
    """A name comes before a number, so a fishery may be named '10'."""
    if text in names:
        return names.index(text)
    alike = [index for index, name in enumerate(names) if _folded(name) == _folded(text)]
    if len(alike) == 1:
        return alike[0]
    whole, _, decimals = text.replace(",", ".").partition(".")
    if whole.isdecimal() and not decimals.strip("0") and 1 <= int(whole) <= len(names):
        return int(whole) - 1
    raise ValueError(f"is not in the scenario. {suggest(text, names)} A number from 1 to {len(names)} will also do")
