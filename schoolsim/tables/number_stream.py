"""A file as MULTIFAN-CL and Stock Synthesis read it: words between blanks, where # starts a comment."""

import re
from functools import cached_property
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.tables.files import decode, read_bytes

LARGEST = 1e15
MOST_BYTES = 40_000_000
_BLANKS = " \t\n\r\f\v"


class NumberStream:
    """Labels mean nothing in such a file, so a fault is named by its line and by what should stand there."""

    def __init__(self, path: Path, remedy: str) -> None:
        self.path, self.remedy, self.taken = path, remedy, 0
        if len(content := read_bytes(path)) > MOST_BYTES:
            raise InputError(f"{path} is over {MOST_BYTES / 1e6:g} MB, which no real one is. Give the right file.")
        try:
            self.text = decode(path, content)
        except InputError:
            line = content.partition(b"\0")[0].count(b"\n") + 1
            raise InputError(f"{path}, line {line}: this is not text. {remedy}") from None
        self._bare = re.sub("#.*", lambda comment: " " * len(comment[0]), self.text).encode("ascii", "replace")
        self.words = self._bare.split()
        try:
            self.values: Floats = np.array(self.words, float)
        except ValueError:
            self.values = np.array([_number(word) for word in self.words])

    @cached_property
    def spans(self) -> Ints:
        """By word: where it starts and ends in the text."""
        is_word = ~np.isin(np.frombuffer(self._bare, np.uint8), list(_BLANKS.encode()))
        return np.flatnonzero(np.diff(is_word, prepend=False, append=False)).reshape(-1, 2)

    @cached_property
    def _line_ends(self) -> Ints:
        return np.flatnonzero(np.frombuffer(self._bare, np.uint8) == ord("\n"))

    @property
    def left(self) -> int:
        return len(self.words) - self.taken

    def line_of(self, place: int) -> int:
        return int(self._line_ends.searchsorted(self.spans[place, 0])) + 1

    def word(self, place: int) -> str:
        return self.text[slice(*self.spans[place])]

    def peek(self) -> float:
        return float(self.values[self.taken]) if self.left else np.nan

    def skip(self, what: str, count: int) -> slice:
        """The places of some words, which need not be numbers."""
        if count > self.left:
            lines = self.text.rstrip().count("\n") + 1
            raise InputError(
                f"{self.path}, line {lines}: the file ends while giving {what}, so it is cut short. "
                "Give the whole file, or correct the counts in it."
            )
        self.taken += count
        return slice(self.taken - count, self.taken)

    def take(self, what: str, count: int, lowest: float = -LARGEST, highest: float = LARGEST) -> Floats:
        places = self.skip(what, count)
        values = self.values[places]
        if count and not (values.min() >= lowest and values.max() <= highest):
            wanted = (
                "a number" if (lowest, highest) == (-LARGEST, LARGEST) else f"a number from {lowest:,} to {highest:,}"
            )
            raise self.error(places.start + int(((values >= lowest) & (values <= highest)).argmin()), what, wanted)
        return values

    def whole(self, what: str, lowest: int, highest: int) -> int:
        value = self.take(what, 1, lowest, highest)[0]
        if value != round(value):
            raise self.error(self.taken - 1, what, "a whole number")
        return int(value)

    def require_end(self, last: str) -> None:
        if self.left:
            raise InputError(f"{self.path}, line {self.line_of(self.taken)}: numbers follow {last}. {self.remedy}")

    def error(self, place: int, what: str, wanted: str) -> InputError:
        return InputError(
            f"{self.path}, line {self.line_of(place)}: {self.word(place)[:60]!r} stands for {what}, and is not "
            f"{wanted}. {self.remedy}"
        )


def _number(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
