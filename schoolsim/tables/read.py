"""The one reader of tables. It takes files as people save them, or says where one is ambiguous."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from operator import itemgetter
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError
from schoolsim.tables.numerals import DecimalMark, decimal_mark, parse_number
from schoolsim.tables.records import Layout, Records, read_records

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
UNITS = ("unit", "units", "effort_unit", "effort_units", "catch_unit", "catch_units", "length_unit")
KINDS = (*UNITS, "species", "sp", "sp_code", "stock", "variable", "scenario", "depth")
"""Columns that say what a value is of."""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of text, with the means to convert them and to point at a bad value."""

    path: Path
    columns: dict[str, NDArray[np.object_]]
    lines: Ints
    """Of each row in the file, counted from 1."""
    delimiter: str
    """Empty for a workbook."""
    has_commas: bool = False
    """Whether any value holds a comma."""
    unused: Sequence[str] = ()
    """The columns of the file that were not read."""

    @classmethod
    def of_rows(
        cls, path: Path, delimiter: str, names: Sequence[str], rows: Sequence[tuple[int, list[str]]]
    ) -> "Table":
        """From what ``find_rows`` gives. Short rows are filled with blanks."""
        for line, fields in rows:
            if len(fields) > len(names):
                raise _ragged(path, line, len(fields), len(names))
        cells = np.array([fields + [""] * (len(names) - len(fields)) for _, fields in rows], dtype=object)
        columns = dict(zip(names, cells.reshape(len(rows), len(names)).T, strict=True))
        return cls(path, columns, np.array([line for line, _ in rows]), delimiter, "," in "".join(cells.flat))

    @property
    def notes(self) -> list[str]:
        return [f"{self.path.name}: columns not used: {', '.join(self.unused)}."] if self.unused else []

    def has(self, *names: str) -> bool:
        return all(name in self.columns for name in names)

    def only(self, rows: Bools) -> "Table":
        """So that a value which is never used cannot refuse the file. With no such rows, it is kept whole."""
        if rows.all() or not rows.any():
            return self
        return replace(self, columns={name: one[rows] for name, one in self.columns.items()}, lines=self.lines[rows])

    def in_years(self, years: range) -> "Table":
        return self.only(np.isin(self.years(), years)) if self.has("year") else self

    def require_one_kind(self, within: Ints | None = None) -> None:
        """Rows that are to be added or averaged must not differ in any of KINDS that were read."""
        for name in filter(self.has, KINDS):
            kind = pd.Series(self.columns[name], dtype="str").str.strip().str.casefold().replace("", None)
            first = kind.groupby(np.zeros(len(kind)) if within is None else within).transform("first")
            remedy = "Keep one kind, or remove the column if they belong together"
            self.refuse((kind.notna() & (kind != first)).to_numpy(), name, f"differs from that of other rows. {remedy}")

    def error(self, row: int, name: str, problem: str) -> InputError:
        """``problem`` follows the value in the message, and ends with the remedy."""
        value = self.columns[name][row].strip()[:60]
        return InputError(f"{self.path}, line {self.lines[row]}: {name} {value!r} {problem.rstrip('.')}.")

    def refuse(self, bad: Bools, name: str, problem: str) -> None:
        """Stops at the first bad row, if there is one."""
        if bad.any():
            raise self.error(int(bad.argmax()), name, problem)

    def refuse_repeats(self, keys: Sequence[NDArray], what: str) -> None:
        """Stops at the first row whose keys are those of an earlier one."""
        repeated = pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()
        if repeated.any():
            row = repeated.argmax()
            first = np.logical_and.reduce([key == key[row] for key in keys]).argmax()
            raise InputError(
                f"{self.path}, line {self.lines[row]}: this {what} is also on line {self.lines[first]}. "
                "Remove one of the two."
            )

    def convert(self, name: str, parse: Callable[[str], float]) -> Floats:
        """Applies ``parse`` once to each distinct text. Its ValueError says what is wrong, and the remedy."""
        codes, texts = pd.factorize(self.columns[name])
        values = np.empty(len(texts))
        for code, text in enumerate(texts):
            try:
                values[code] = parse(text.strip())
            except ValueError as problem:
                raise self.error(int((codes == code).argmax()), name, str(problem)) from None
        return values[codes]

    def number(self, text: str) -> float:
        """One value, read with this table's decimal mark."""
        return parse_number(text, self._decimal_mark)

    def numbers(self, name: str, *, allow_missing: bool = False) -> Floats:
        """A column of finite numbers. Missing values, if allowed, are NaN."""
        codes, texts = pd.factorize(self.columns[name])
        try:
            values = texts.astype(float)[codes] if self._decimal_mark == "." and "_" not in "".join(texts) else None
        except ValueError:
            values = None
        if values is None:
            values = self.convert(name, self.number)
        self.refuse(np.isinf(values), name, "is not a finite number. Correct it")
        if not allow_missing:
            self.refuse(np.isnan(values), name, "is missing. Fill it in, or remove the row")
        return values

    def convert_or_nan(self, name: str, parse: Callable[[str], float]) -> Floats:
        """For records whose bad rows are dropped, and not refused."""

        def lenient(text: str) -> float:
            try:
                return value if np.isfinite(value := parse(text)) else np.nan
            except ValueError:
                return np.nan

        return self.convert(name, lenient)

    def numbers_or_nan(self, name: str) -> Floats:
        return self.convert_or_nan(name, self.number)

    def months_or_nan(self, name: str) -> Floats:
        months = self.convert_or_nan(name, self._month)
        return np.where(np.isin(months, range(1, 13)), months, np.nan)

    def integers(self, name: str, lowest: int, highest: int) -> Ints:
        return self._whole(name, self.numbers(name), lowest, highest)

    def years(self) -> Ints:
        return self.integers("year", 1000, 9999)

    def months(self) -> Ints:
        """From 1 to 12. English names, whole or cut to three letters or more, are read too."""
        return self._whole("month", self.convert("month", self._month), 1, 12)

    def _month(self, text: str) -> float:
        named = [len(text) >= 3 and name.startswith(text.lower().rstrip(".")) for name in MONTH_NAMES]
        return named.index(True) + 1 if sum(named) == 1 else self.number(text)

    def _whole(self, name: str, values: Floats, lowest: int, highest: int) -> Ints:
        bad = (values != np.round(values)) | (values < lowest) | (values > highest)
        self.refuse(bad, name, f"is not a whole number from {lowest} to {highest}. Correct it")
        return values.astype(np.int64)

    @cached_property
    def _decimal_mark(self) -> DecimalMark:
        points_may_group = self.delimiter == ";"
        if not (points_may_group or self.has_commas):
            return "."
        if not self.delimiter:  # a workbook's numbers say nothing of how its text cells were typed
            return "unknown"
        texts = set(chain.from_iterable(self.columns.values()))
        marked = (text.strip().strip("NSEWnsew\u00b0 ") for text in texts if re.search("[.,]", text))
        return decimal_mark(marked, points_may_group=points_may_group)


def read_table(
    path: str | Path, *layouts: Layout, optional: Collection[str] = (), words: Collection[str] = ()
) -> Table:
    """Reads a table that has all the columns of one of ``layouts``; messages ask for the first.

    Columns that are in no layout and not ``optional`` are skipped. ``words`` are names that the table may
    hold, by which its code page is recognised.
    """
    path = Path(path)
    records = read_records(path, layouts, words)
    wanted = {*chain.from_iterable(layouts), *optional}
    names = [name for name in records.header if name in wanted]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{path}: two columns of the header both mean '{name}'. Remove or rename one.")
    lines, values = _body(path, records, [records.header.index(name) for name in names])
    if not lines:
        raise InputError(f"{path}: there are no rows under the header. Add them.")
    cells = np.array(values, dtype=object).reshape(len(lines), len(names))
    columns = dict(zip(names, cells.T, strict=True))
    unused = [name for name in records.header if name and name not in wanted]
    return Table(path, columns, np.array(lines), records.delimiter, any("," in one for one in set(values)), unused)


def _body(path: Path, records: Records, places: list[int]) -> tuple[list[int], list[str]]:
    """The line numbers of the rows that hold data, and their fields at ``places``, row after row."""
    width = len(records.header)
    needed = max(place for place, name in enumerate(records.header) if name) + 1
    lines: list[int] = []
    values: list[str] = []
    row_names: set[str] = set()
    shared = dict[str, str]().setdefault  # one copy of each text, as most are repeated many times
    pick = itemgetter(*places) if len(places) > 1 else itemgetter(slice(places[0], places[0] + 1))
    for line, fields in records.rows:
        if (
            len(fields) == width and fields[0].strip() and not row_names and fields[0][:2] not in ("##", "# ")
        ):  # nearly every row
            lines.append(line)
            values += map(shared, picked := pick(fields), picked)
            continue
        if not "".join(fields).strip() or fields[0].startswith("#"):
            continue
        # R's write.table gives every row a distinct name, and the header no field for it.
        named = len(fields) == width + 1 and len(row_names) == len(lines) and fields[0] not in row_names
        if named and records.delimiter and records.header[0] and (row_names or fields[-1].strip()):
            row_names.add(fields[0])
            fields = fields[1:]
        elif row_names:
            raise _ragged(path, lines[0], width + 1, width)
        elif len(fields) != width:
            if not records.delimiter:
                fields = [*fields, *[""] * width]
            elif len(fields) < needed or "".join(fields[width:]).strip():
                raise _ragged(path, line, len(fields), width)
        lines.append(line)
        values += pick(fields)
    return lines, values


def _ragged(path: Path, line: int, count: int, width: int) -> InputError:
    return InputError(
        f"{path}, line {line}: the row has {count} fields and the header {width}. "
        "Complete or remove the row, or put quotation marks round values that hold the delimiter."
    )
