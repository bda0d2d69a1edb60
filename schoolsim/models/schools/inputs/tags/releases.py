"""Tag releases as rows with counts: how they get cells, and how they become whole fish."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.models.schools.inputs.ready import TagReleases
from schoolsim.streams import stream

MAX_FISH = 10_000_000
MAX_GROUPS = 100_000
CELLS_PER_GROUP = 3
"""A tagging vessel works in a few cells in a month."""

RELEASE_SEED = 1989  # releases are an input, so they do not follow the scenario's seed


@dataclass(frozen=True, eq=False)
class Releases:
    """Rows of fish that share a month, a cell and a length."""

    month: Ints
    """Counted from January of year 0."""
    cell: Ints
    """-1 off the grid."""
    length_cm: Floats
    count: Floats
    """Not always whole."""
    line: Ints
    """Of the file that gave the row."""
    given_group: Ints
    """Its group in that file, from 1; 0 if it gives none."""
    lat: Floats
    """With the next, NaN if only the cell is known."""
    lon: Floats

    def only(self, keep: Bools) -> "Releases":
        return Releases(*(column[keep] for column in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Group:
    """The fish released in one region and month."""

    region: int
    """Counted from 0."""
    month: int
    """Counted from January of year 0."""
    length_cm: Floats
    count: Floats
    """By length."""
    line: int = 0
    number: int = 0
    """In its file, from 1."""


def place_groups(groups: Sequence[Group], regions: Sequence[Ints], appeal: Callable[[Group, Ints], Floats]) -> Releases:
    """Shares each group equally among a few draws from its region's cells, with chances that follow ``appeal``.

    The draws depend only on the region and the month, so other groups do not move them.
    """
    rows = []
    for group in groups:
        cells = regions[group.region]
        chosen = np.array([-1])
        if cells.size:
            chance = appeal(group, cells)
            draws = stream(RELEASE_SEED, group.month, f"tag cells {group.region}")
            chosen = draws.choice(cells, CELLS_PER_GROUP, p=chance / chance.sum())
        some = group.count > 0
        size = len(chosen) * some.sum()
        lengths, counts = (np.tile(each[some], len(chosen)) for each in (group.length_cm, group.count / len(chosen)))
        month, line, number = (np.full(size, one) for one in (group.month, group.line, group.number))
        rows.append((month, np.repeat(chosen, some.sum()), lengths, counts, line, number, *np.full((2, size), np.nan)))
    return Releases(*map(np.concatenate, zip(*rows, strict=True)))


def whole_fish(releases: Releases, total: int, first_year: int) -> TagReleases:
    """Exactly ``total`` fish. Rounding the running sum keeps each month and cell within one fish of its share."""
    order = np.lexsort((releases.length_cm, releases.cell, releases.month))
    running = np.cumsum(releases.count[order])
    row = np.repeat(order, np.diff(np.rint(running / running[-1] * total).astype(np.int64), prepend=0))
    month = (releases.month - 12 * first_year).astype(np.int32)
    cell, group = releases.cell.astype(np.int32), releases.given_group.astype(np.int32)
    return TagReleases(month[row], cell[row], releases.length_cm[row], group[row], releases.lat[row], releases.lon[row])
