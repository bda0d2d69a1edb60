"""The Southern Oscillation Index, as its publishers lay it out, or from a plain table.

Give NOAA's fixed-width file, choosing its table with `inputs.soi_table`, or a table of `year, month, soi`, or one of
`year, jan, ..., dec`. NCAR's rows of a year and its months, and the Bureau of Meteorology's rows of a date and a
value, need no header. Negative is El Niño. The SOI moves fish only if `movement.soi_push` is above 0.
"""

import re
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.months import CHANGE_YEARS, describe_months, month_number, months_of
from schoolsim.tables.files import decode, is_workbook, read_bytes
from schoolsim.tables.read import MONTH_NAMES, Table, read_table
from schoolsim.tables.records import find_rows

_MONTHS = tuple(name[:3] for name in MONTH_NAMES)
_LONG, _WIDE = ("year", "month", "soi"), ("year", *_MONTHS)
_NOAA_HEADER = re.compile(r"\s*" + r"\s+".join(_WIDE) + r"\s*", re.IGNORECASE)
_MISSING_FROM = 99
"""Publishers mark missing months with -999.9, -99.99 and the like. No edition of the index nears this."""


def read_soi(path: str | Path, years: range, which: str = "anomaly") -> Floats:
    """The index as published, for each month of ``years``. ``which`` chooses between NOAA's two tables."""
    path = Path(path)
    table = _noaa_table(path, which)
    if table is None:
        if which != "anomaly":
            raise InputError(
                f"{path}: inputs.soi_table chooses a table of NOAA's file, and this is a plain table. "
                "Remove the setting."
            )
        table = _plain_table(path)
    months, values = _series(table)
    given = np.abs(values) < _MISSING_FROM
    months, values = months[given], values[given]
    if (lacking := np.setdiff1d(months_of(years), months)).size:
        covered = describe_months(months) if months.size else "no month"
        raise InputError(
            f"{path}: there is no SOI for {describe_months(lacking)}; the file covers {covered}. "
            f"Give a file that covers the run, {CHANGE_YEARS}."
        )
    order = np.argsort(months)
    return values[order[np.isin(months[order], months_of(years))]]


def _plain_table(path: Path) -> Table:
    """With no header that is known, its rows are a date and a value, or a year and its months, as NCAR has them."""
    try:
        return read_table(path, _LONG, _WIDE)
    except InputError:
        delimiter, rows = find_rows(path, lambda fields: bool(_as_long(fields)) or _is_wide(fields))
        if not rows:
            raise
    if _is_wide(rows[0][1]):
        years = [(line, fields[: len(_WIDE)]) for line, fields in rows if len(fields) > 1 and _is_year(fields[0])]
        for line, fields in years[:-1]:
            if len(fields) < len(_WIDE):
                raise InputError(f"{path}, line {line}: a month is left out. Mark it with -999.9.")
        return Table.of_rows(path, delimiter, _WIDE, years)
    return Table.of_rows(path, delimiter, _LONG, [(line, row) for line, fields in rows if (row := _as_long(fields))])


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"[12]\d{3}([.,]0)?", text))


def _is_wide(fields: list[str]) -> bool:
    """A fourteenth value is the year's mean."""
    return len(fields) in (13, 14) and _is_year(fields[0]) and not any(";" in one for one in fields)


def _as_long(fields: list[str]) -> list[str]:
    if len(fields) == 3 and _is_year(fields[0]):
        return fields
    date = re.fullmatch(r"([12]\d{3})[-/]?(\d\d)(\.0|[-/]?\d\d([ T][\d:]+Z?)?)?", fields[0])
    return [date[1], date[2], fields[1]] if date and len(fields) == 2 else []


def _series(table: Table) -> tuple[Ints, Floats]:
    if table.has(*_LONG):
        months = month_number(table.years(), table.months())
        table.refuse_repeats([months], "month")
        return months, table.numbers("soi", allow_missing=True)
    table.refuse_repeats([table.years()], "year")
    values = np.column_stack([table.numbers(name, allow_missing=True) for name in _MONTHS])
    return month_number(table.years()[:, None], np.arange(1, 13)).ravel(), values.ravel()


def _noaa_table(path: Path, which: str) -> Table | None:
    """One table of a file in NOAA's layout, or None for any other file."""
    data = read_bytes(path)
    lines = [] if is_workbook(data) else decode(path, data).split("\n")
    rows_by_title: dict[str, dict[int, list[str]]] = {}
    title, rows = "", None
    for number, line in enumerate(lines, start=1):
        if named := re.search("anomaly|standardi[sz]ed", line.lower()):
            title, rows = named[0].replace("ised", "ized"), None
        elif title and _NOAA_HEADER.fullmatch(line):
            rows = rows_by_title.setdefault(title, {})
        elif rows is not None and re.match(r"\s*\d", line):
            # The columns have fixed widths, so -999.9 touches the value before it.
            rows[number] = re.sub(r"(?<=\d)-", " -", line).split()
            if len(rows[number]) > len(_WIDE):
                raise InputError(f"{path}, line {number}: there are more than 12 months. Correct the row.")
    if not any(rows_by_title.values()):
        return None
    if not (rows := rows_by_title.get(which)):
        raise InputError(
            f"{path}: it has no {which} table. Set inputs.soi_table to '{next(iter(rows_by_title))}', "
            "or give NOAA's whole file."
        )
    for number, fields in list(rows.items())[:-1]:  # the last year may be unfinished
        if len(fields) < len(_WIDE):
            raise InputError(f"{path}, line {number}: a month is left out. Mark it with -999.9.")
    return Table.of_rows(path, " ", _WIDE, list(rows.items()))
