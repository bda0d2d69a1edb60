"""Text files of numbers with no header, as Fortran programs read them."""

import re
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.tables.files import decode, is_workbook, read_bytes

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?|na", re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"[+\-.]?\d")
_LONGEST_SPAN = 1000


class Lines:
    """The lines that are neither empty nor comments, read in turn. Words after a line's numbers are a remark."""

    def __init__(self, path: Path, *, titled: bool) -> None:
        """The first line of a ``titled`` file is skipped, whatever it holds."""
        data = read_bytes(path)
        text = "" if is_workbook(data) else decode(path, data).replace("\u2212", "-").replace("\xa0", " ")
        lines = [(number, line.strip(" \t,;")) for number, line in enumerate(text.split("\n"), 1)][titled:]
        self.lines = [(number, line) for number, line in lines if line and not re.match(r"[#!*]|-(?![\d.])", line)]
        self.path, self.place = path, 0
        self.long_rows = 0
        """How many rows had values to spare."""
        # Commas may part the values if they do so among the whole numbers at the top. Otherwise they may be decimals.
        self._commas = any(re.match(r"\d+\s*,\s*\d", line) for _, line in self.lines[:3])

    def at_end(self) -> bool:
        return self.place == len(self.lines)

    def error(self, problem: str) -> InputError:
        """Points at the line that was read last."""
        return InputError(f"{self.path}, line {self.lines[self.place - 1][0]}: {problem}.")

    def skip_numbers(self) -> int:
        """Passes over the lines ahead that hold only numbers, and counts them."""
        first = self.place
        while not self.at_end() and all(map(_NUMBER.fullmatch, re.split(r"[\s,;]+", self.lines[self.place][1]))):
            self.place += 1
        return self.place - first

    def text(self, what: str) -> str:
        if self.at_end():
            raise InputError(f"{self.path}: the file ends before {what}. Complete it.")
        self.place += 1
        return self.lines[self.place - 1][1]

    def numbers(self, what: str, fewest: int = 1) -> Floats:
        """All those that start the next line. NA is NaN."""
        values = []
        for word in re.split(r"[\s,;]+" if self._commas else r",?[\s;]+", self.text(what)):
            if not _NUMBER.fullmatch(word):
                if _LIKE_A_NUMBER.match(word) and not word.endswith("+"):
                    raise self.error(f"{word[:40]!r} is not a number. Write it with a decimal point and no other mark")
                break
            values.append(float(word.lower().replace("d", "e").replace("na", "nan")))
        if len(values) < fewest or np.isinf(values).any():
            raise self.error(f"expected {what}: {fewest} or more finite numbers. Correct the line")
        return np.array(values)

    def row(self, what: str, count: int) -> Floats:
        """It may run on over several lines. Values beyond ``count`` on its first line are not used."""
        values = self.numbers(what)
        while len(values) < count:
            values = np.append(values, self.numbers(what))
            if len(values) > count:
                self.place -= 1
                raise self.error(f"expected {what}: {count} numbers. Complete the line")
        self.long_rows += len(values) > count
        return values[:count]

    def span(self, what: str, ends: Floats | None = None) -> Ints:
        """Every year or age from a first to a last, which are ``ends`` or else on the next line."""
        first, last = (self.numbers(f"the first and last {what}", 2) if ends is None else ends)[:2]
        if not (0 <= first <= last < min(first + _LONGEST_SPAN, 10_000) and first % 1 == last % 1 == 0):
            raise self.error(f"{first:g} and {last:g} cannot be the first and last {what}. Correct them")
        return np.arange(int(first), int(last) + 1)

    def refuse_negative(self, values: Floats, what: str) -> Floats:
        if not (values >= 0).all():
            raise self.error(f"a value of {what} is negative or missing. Correct it")
        return values
