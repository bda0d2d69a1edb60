"""Users' effort files: which kind each is, and whether together they cover the run once."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, combinations
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Ints
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.fishing import iattc, iccat, iotc, squares, wcpfc
from schoolsim.models.schools.inputs.months import (
    CHANGE_YEARS,
    describe_months,
    describe_years,
    month_number,
    months_of,
)
from schoolsim.tables.dates import read_dated_table
from schoolsim.tables.files import fingerprint
from schoolsim.tables.positions import POSITION_COLUMNS, latitudes, longitudes
from schoolsim.tables.read import KINDS, Table

_PLAIN = [("year", "month", *position, "fishery", "effort") for position in POSITION_COLUMNS]
_NOT_MONTHLY = [("year", *position, "fishery", "effort") for position in POSITION_COLUMNS]


_OTHER_COMMISSIONS = {"IATTC": iattc, "IOTC": iotc, "ICCAT": iccat}
WCPFC = "WCPFC"
_WHOLE = (WCPFC, "IATTC")
"""Their files have all fleets, so two that overlap tell of the same fishing."""


@dataclass(frozen=True, eq=False)
class EffortFile:
    """A file's rows of one gear, as from ``read_wcpfc``; or line, year, month, lat, lon, fishery, effort, status."""

    path: Path
    fingerprint: str
    gear: str | None
    """A plain table has none."""
    rows: pd.DataFrame
    years: Ints
    """All that it has rows of."""
    publisher: str = ""


def read_effort_files(paths: Sequence[str], fishery_names: Sequence[str], years: range = range(0)) -> list[EffortFile]:
    """A commission's file of several gears gives one for each. Of a plain table, only any ``years`` are checked."""
    files = [_read(path, fishery_names, years) for path in paths]
    for (first, *_), (second, *_) in combinations(files, 2):
        if first.fingerprint.split()[-1] == second.fingerprint.split()[-1]:
            raise InputError(f"{second.path}: it repeats {first.path}, so its effort would count twice. Give it once.")
    return list(chain.from_iterable(files))


def _read(path: str | Path, fishery_names: Sequence[str], years: range) -> list[EffortFile]:
    """The header tells whose it is. Fisheries are counted from 0."""
    readers = [wcpfc, *_OTHER_COMMISSIONS.values()]
    layouts = [layout for reader in readers for layout in reader.LAYOUTS]
    optional = [name for reader in readers for name in reader.OPTIONAL]
    table = read_dated_table(path, *_PLAIN, *_NOT_MONTHLY, *layouts, optional=(*optional, *KINDS), words=fishery_names)
    made = partial(EffortFile, table.path, fingerprint(path))
    for publisher, reader in _OTHER_COMMISSIONS.items():
        if any(table.has(*layout) for layout in reader.LAYOUTS):
            rows = _with_status(reader.rows_of(table))
            by_gear = rows.groupby("gear", observed=True)
            return [made(str(gear), own, own["year"].unique(), publisher) for gear, own in by_gear]
    if table.has("fishery", "effort"):
        return [made(None, _plain_rows(table.in_years(years), fishery_names), np.unique(table.years()))]
    rows = wcpfc.tidy_wcpfc(table)
    return [made(rows["gear"].iloc[0], rows, rows["year"].unique(), WCPFC)]


def ready_to_assign(files: Sequence[EffortFile], years: range) -> tuple[list[EffortFile], list[str]]:
    """The files of one gear, by month and in one unit, and with what two commissions both give only once."""
    ready: list[EffortFile] = []
    notes, measures = list[str](), dict[str, EffortFile]()
    for file in files:
        rows, measure = file.rows, squares.HOOKS if file.gear == "longline" else squares.DAYS
        if file.publisher != WCPFC:
            rows, measure, on_units = squares.in_one_unit(file.path, rows[rows["year"].isin(years)], str(file.gear))
            rows, on_periods = squares.by_month(file.path, rows)
            notes += on_units + on_periods
        for other in (one for one in ready if one.publisher != file.publisher):
            if (twice := _strata(rows).isin(_strata(other.rows[other.rows["effort"] > 0]))).any():
                notes.append(
                    f"{file.path.name}: {twice.sum():,} rows are left to {other.path.name}, which has them too."
                )
                rows = rows[~twice]
        measures |= {measure: file} if measure else {}
        ready.append(replace(file, rows=rows))
    if len(measures) > 1:
        said = " and ".join(f"{file.path} has {measure}" for measure, file in measures.items())
        raise InputError(f"{said}, which cannot be added. Give one of them as a plain table.")
    return ready, notes


def _strata(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[["year", "month", "lat_south", "lon_west", "high"]].astype(float))


def _with_status(rows: pd.DataFrame) -> pd.DataFrame:
    code = np.select([rows["effort"].isna(), rows["effort"] < 0], [1, 2])
    return rows.assign(status=pd.Categorical.from_codes(code, ["reported", "missing", "negative"]))


def check_coverage(files: Sequence[EffortFile], gear: str, years: range) -> None:
    """The files of one gear must not overlap, and must have rows in each month that WCPFC has published."""
    keys = ["year", "month", "lat_south", "lon_west"]
    for first, second in (pair for pair in combinations(files, 2) if pair[0].publisher == pair[1].publisher in _WHOLE):
        ours, theirs = (file.rows[file.rows["year"].isin(years)][[*keys, "line"]] for file in (second, first))
        if len(both := ours.merge(theirs, on=keys)):
            raise InputError(
                f"{second.path}, line {both['line_x'].iloc[0]}: this month and square of {gear} effort is "
                f"also in {first.path}, line {both['line_y'].iloc[0]}. Give files that do not overlap."
            )
    if any(file.publisher != WCPFC for file in files):
        return check_table_coverage(files, years)
    given = np.concatenate([month_number(file.rows["year"], file.rows["month"]) for file in files])
    needed = months_of(range(max(years.start, wcpfc.FIRST_FULL_YEAR[gear]), years.stop))
    if (lacking := np.setdiff1d(needed, given)).size:
        raise InputError(
            f"{_names(files)}: there is no {gear} row for {describe_months(lacking)}; the rows cover "
            f"{describe_months(given)}. Give the whole file, {CHANGE_YEARS}."
        )
    return None


def check_table_coverage(tables: Sequence[EffortFile], years: range) -> None:
    """Plain tables may start late, but from then on they must together have a row in each year of the run."""
    given = np.unique(np.concatenate([table.years for table in tables]))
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
    place = {"lat": latitudes(table, lat_name), "lon": longitudes(table, lon_name) % 360}
    effort, fishery = table.numbers("effort", allow_missing=True), fishery_numbers(table, fishery_names)
    table.require_one_kind(fishery)
    when = {"line": table.lines, "year": table.years(), "month": table.months()}
    return _with_status(pd.DataFrame(when | place | {"fishery": fishery, "effort": effort}))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def fishery_numbers(table: Table, names: Sequence[str]) -> Ints:
    """A table's fishery column, counted from 0 in the scenario's order."""
    return table.convert("fishery", lambda text: _fishery(text, names)).astype(int)


def fisheries_in(table: Table, names: Sequence[str]) -> set[int]:
    """Those of the scenario that any row names."""
    numbers = table.convert_or_nan("fishery", lambda text: _fishery(text, names))
    return set(np.unique(numbers[np.isfinite(numbers)]).astype(int).tolist())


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
