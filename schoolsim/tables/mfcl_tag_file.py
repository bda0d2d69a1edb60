"""A MULTIFAN-CL .tag file."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.tables.number_stream import NumberStream

_MAX_COUNT = 10**9
_MAX_LENGTH_CM = 10_000


class Recaptures(NamedTuple):
    """By row."""

    release_cm: Floats
    fishery: Ints
    """From 1."""
    year: Ints
    month: Ints
    fish: Floats


class ReleaseGroup(NamedTuple):
    region: int
    """From 1."""
    year: int
    month: int
    fish: Floats
    """By length."""
    recaptures: Recaptures
    line: int
    recapture_place: int
    """Among the file's numbers."""


class TagFile(NamedTuple):
    length_cm: Floats
    """The middle of each bin."""
    groups: list[ReleaseGroup]
    width_cm: float
    numbers: NumberStream
    count_place: int = 4
    """Of the first group's number of recapture rows."""


def read_tag_file(path: Path, first_year: int = 1000) -> TagFile:
    numbers = NumberStream(path, "Correct it, or the counts at the top of this MULTIFAN-CL tag file.")
    n_groups = numbers.whole("the number of release groups", 1, _MAX_COUNT)
    first_cm = numbers.take("the first length", 1, 0, _MAX_LENGTH_CM)[0]
    n_bins = numbers.whole("the number of length bins", 1, _MAX_LENGTH_CM)
    width_cm = numbers.take("the width of a length bin", 1, 0.01, _MAX_LENGTH_CM)[0]
    recapture_rows = [numbers.whole("a group's number of recapture rows", 0, _MAX_COUNT) for _ in range(n_groups)]
    groups = []
    for number, rows in enumerate(recapture_rows, start=1):
        of_group = f"of release group {number} of {n_groups}"
        region = numbers.whole(f"the region {of_group}", 1, 1000)
        line = numbers.line_of(numbers.taken - 1)
        year = numbers.whole(f"the year {of_group}", first_year, 9999)
        month = numbers.whole(f"the month {of_group}", 1, 12)
        fish = numbers.take(f"the fish released at a length {of_group}", n_bins, 0, _MAX_COUNT)
        columns = numbers.take(f"the recaptures {of_group}", 5 * rows, 0, _MAX_COUNT).reshape(rows, 5).T
        recaptures = Recaptures(columns[0], *columns[1:4].astype(int), columns[4])  # type: ignore[call-arg]
        groups.append(ReleaseGroup(region, year, month, fish, recaptures, line, numbers.taken - 5 * rows))
    numbers.require_end(f"the last of its {n_groups} release groups")
    return TagFile(first_cm + width_cm * (np.arange(n_bins) + 0.5), groups, width_cm, numbers)
