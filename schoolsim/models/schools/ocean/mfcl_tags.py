"""The release groups of a MULTIFAN-CL .tag file. Its recaptures are skipped."""

from bisect import bisect_right
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.models.schools.ocean.months import month_number
from schoolsim.models.schools.ocean.releases import MAX_FISH, Group
from schoolsim.models.schools.ocean.zones import MAX_ZONES
from schoolsim.tables.files import decode, read_bytes

_NUMBERS_PER_RECAPTURE = 5
_MAX_COUNT = 10**9
_MAX_LENGTH_CM = 10_000


def is_mfcl_tag_file(path: str | Path) -> bool:
    return Path(path).name.lower().endswith((".tag", ".tag.gz"))


def read_release_groups(path: str | Path) -> list[Group]:
    """In the file's order. A length is the middle of its bin."""
    numbers = _Numbers(Path(path))
    n_groups = numbers.whole("the number of release groups", 1, _MAX_COUNT)
    first_cm = numbers.take("the first length", 1, 0, _MAX_LENGTH_CM)[0]
    n_bins = numbers.whole("the number of length bins", 1, _MAX_LENGTH_CM)
    width_cm = numbers.take("the width of a length bin", 1, 0.01, _MAX_LENGTH_CM)[0]
    length_cm = first_cm + width_cm * (np.arange(n_bins) + 0.5)
    recapture_rows = [numbers.whole("a group's number of recapture rows", 0, _MAX_COUNT) for _ in range(n_groups)]
    groups = []
    for number, rows in enumerate(recapture_rows, start=1):
        of_group = f"of release group {number} of {n_groups}"
        region = numbers.whole(f"the region {of_group}", 1, MAX_ZONES)
        line = numbers.line_of(numbers.taken - 1)
        year = numbers.whole(f"the year {of_group}", 1000, 9999)
        month = numbers.whole(f"the month {of_group}", 1, 12)
        count = numbers.take(f"the fish released at a length {of_group}", n_bins, 0, MAX_FISH)
        numbers.take(f"the recaptures {of_group}", _NUMBERS_PER_RECAPTURE * rows, 0, _MAX_COUNT)
        groups.append(Group(region - 1, int(month_number(year, month)), length_cm, count, line))
    if numbers.taken < len(numbers.words):
        raise InputError(
            f"{path}, line {numbers.line_of(numbers.taken)}: numbers follow the last of its {n_groups} release "
            "groups. Correct the counts of groups and recapture rows at the top of the file."
        )
    return groups


class _Numbers:
    """The file as MULTIFAN-CL reads it: a stream of numbers, in which # starts a comment."""

    def __init__(self, path: Path) -> None:
        self.path, self.taken = path, 0
        self.words: list[str] = []
        self._line_ends: list[int] = []
        for line in decode(path, read_bytes(path)).rstrip().split("\n"):
            self.words += line.partition("#")[0].split()
            self._line_ends.append(len(self.words))

    def line_of(self, place: int) -> int:
        return bisect_right(self._line_ends, place) + 1

    def take(self, what: str, count: int, lowest: float, highest: float) -> Floats:
        start, self.taken = self.taken, self.taken + count
        if self.taken > len(self.words):
            raise InputError(
                f"{self.path}, line {len(self._line_ends)}: the file ends while giving {what}, so it is cut short. "
                "Give the whole file, or correct the counts at its top."
            )
        values = np.array([_number(word) for word in self.words[start : self.taken]])
        if (bad := ~((values >= lowest) & (values <= highest))).any():
            raise self._error(start + int(bad.argmax()), what, f"a number from {lowest:,} to {highest:,}")
        return values

    def whole(self, what: str, lowest: int, highest: int) -> int:
        value = self.take(what, 1, lowest, highest)[0]
        if value != round(value):
            raise self._error(self.taken - 1, what, "a whole number")
        return int(value)

    def _error(self, place: int, what: str, wanted: str) -> InputError:
        return InputError(
            f"{self.path}, line {self.line_of(place)}: {self.words[place][:60]!r} stands for {what}, and is not "
            f"{wanted}. Correct it, or the counts at the top of this MULTIFAN-CL tag file."
        )


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return float("nan")
