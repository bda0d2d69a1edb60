"""The tables of Stock Synthesis's Report.sso."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, takewhile
from pathlib import Path

import numpy as np

from schoolsim.arrays import Bools, Floats
from schoolsim.programs.report_file import find_file, report_bytes

THOUSAND = 1000
"""SS3 counts fish in thousands."""
FEMALE, MALE = 1, 2
OLDEST_VERSION = (3, 30, 12)
_RENAMED = {"F_report_basis:": "F_std_report_basis:", "Active_count ": "Active_count: ", "Fstd_MSY ": "annF_MSY "}
"""The starts of lines in older versions, and today's."""


class BrokenReportError(ValueError):
    """The report cannot be read, or lacks what it should hold."""


def number(word: str) -> float:
    """NaN for SS3's various marks of a missing value."""
    try:
        return float(word)
    except ValueError:
        return np.nan


@dataclass(frozen=True)
class Table:
    name: str
    header: list[str]
    rows: list[list[str]]

    def words(self, column: str) -> list[str]:
        if column not in self.header:
            raise BrokenReportError(f"{self.name} has no column {column}")
        place = self.header.index(column)
        return [row[place] if place < len(row) else "_" for row in self.rows]

    def numbers(self, column: str) -> Floats:
        return np.array([number(word) for word in self.words(column)])

    def matrix(self, columns: Sequence[str]) -> Floats:
        return np.column_stack([self.numbers(column) for column in columns])

    def where(self, column: str, value: str) -> "Table":
        kept = [row for row, word in zip(self.rows, self.words(column), strict=True) if word == value]
        return Table(self.name, self.header, kept)

    def only(self, keep: Bools) -> "Table":
        return Table(self.name, self.header, list(compress(self.rows, keep)))

    def column(self, *names: str) -> str:
        """The name that this version of SS3 uses."""
        return next((name for name in names if name in self.header), names[0])

    def lookup(self, key: str, value: str) -> dict[str, float]:
        return dict(zip(self.words(key), self.numbers(value).tolist(), strict=True))


@dataclass(frozen=True)
class Report:
    text: str

    @classmethod
    def open(cls, folder: Path) -> "Report":
        try:
            if not (path := find_file(folder, "Report.sso")):
                raise BrokenReportError("it is not there")
            content = report_bytes(path)
        except OSError as error:
            raise BrokenReportError(f"it cannot be read ({error})") from None
        text = re.sub("\n +", "\n", "\n" + content.decode(errors="replace").replace("\r", ""))
        found = re.match(r"\n(?:#|SS-)V(\d\.\d+(?:\.\d+)?)", text)
        version = tuple(map(int, found[1].split("."))) if found else OLDEST_VERSION
        if found and version < OLDEST_VERSION[: len(version)]:
            oldest = ".".join(map(str, OLDEST_VERSION))
            raise BrokenReportError(f"it is of version {found[1]}, and the oldest that can be read is {oldest}")
        for old, new in _RENAMED.items():
            text = text.replace(f"\n{old}", f"\n{new}")
        return cls(text)

    def line(self, start: str) -> str:
        """The rest of the first line that starts so."""
        if not (found := re.search(f"\n{re.escape(start)}(.*)", self.text)):
            raise BrokenReportError(f"it has no line {start}")
        return found[1].strip()

    def value(self, start: str) -> float:
        return number(self.line(start).partition(" ")[0])

    def has(self, name: str) -> bool:
        return re.search(f"\n{re.escape(name)}\\s", self.text) is not None

    def lists(self, name: str) -> bool:
        """Whether this table was asked for. Older versions have no index at the top that says so."""
        if " report:" in self.text:
            return f"\nY {name} report:" in self.text
        return re.search(f"\n{re.escape(name)}(\\s|_with_)", self.text) is not None

    def table(self, name: str, first_column: str) -> Table:
        """From the header that follows a line starting with the name, down to a blank line or comment."""
        title = re.search(f"\n{re.escape(name)}(?=\\s|_with_)", self.text)
        header = re.compile(f"\n{re.escape(first_column)} .*\n").search(self.text, title.end()) if title else None
        end = self.text.find("\n\n", header.end() - 1) if header else -1
        if not header or end < 0:
            raise BrokenReportError(f"its table {name} is missing or cut short")
        lines = takewhile(lambda line: line.strip() and line[0] != "#", self.text[header.end() : end].split("\n"))
        return Table(name, header[0].split(), [line.split() for line in lines])

    def optional(self, name: str, first_column: str) -> Table | None:
        """None for a table that this fit has no rows for."""
        found = re.search(f"\n{name}\\s(?:.*\n){{0,4}}?{first_column} .*\n\\d", self.text)
        return self.table(name, first_column) if found else None
