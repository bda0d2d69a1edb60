"""A scenario's inputs, ready for the operating model."""

from dataclasses import dataclass, field

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.grid.cells import Grid


@dataclass(frozen=True, eq=False)
class Effort:
    """Normalised effort: one entry per month, cell and fishery that has any, sorted in that order."""

    month: Ints
    """Counted from 0 at the start of the run."""
    cell: Ints
    fishery: Ints
    """Counted from 0, in the scenario's order."""
    amount: Floats


@dataclass(frozen=True, eq=False)
class TagReleases:
    """One entry per tagged fish, sorted by month, cell and length."""

    month: Ints
    """Counted from 0 at the start of the run."""
    cell: Ints
    length_cm: Floats
    given_group: Ints
    """Its group in the file, from 1; 0 if that gives none."""
    lat: Floats
    """With the next, NaN if only its cell is known."""
    lon: Floats


@dataclass(frozen=True, eq=False)
class Quotas:
    """Catches that are to be taken. The effort of a quota's entries only says how its fishing is spread."""

    of_entry: Ints
    """For each entry of the history's effort, or -1."""
    month: Ints
    fishery: Ints
    amount: Floats
    """In the fishery's unit."""
    repeats: Ints
    """For each entry after the history, the one whose effort it repeats."""


NO_EFFORT = Effort(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))
NO_TAGS = TagReleases(
    np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0), np.zeros(0, np.int32), np.zeros(0), np.zeros(0)
)


@dataclass(frozen=True, eq=False)
class Inputs:
    """The ocean, the effort and the tag releases of a run, on its cells and months."""

    grid: Grid
    sst: Floats
    """Degrees Celsius by (month, cell), before any warming."""
    soi: Floats
    """By month, as published: not yet scaled."""
    effort: Effort
    sources: dict[str, str]
    """For each input, 'stand-in' or the file's name and SHA-256."""
    notes: tuple[str, ...] = ()
    """What was dropped, filled or left unused, a sentence each."""
    tags: TagReleases = NO_TAGS
    quotas: Quotas | None = None
    recruitment: Floats | None = None
    """Given deviations, as multipliers by (month of the history, zone)."""
    habitat: Floats | None = None
    """By cell, with a mean of 1."""
    pooled_zone: Ints | None = None
    """By cell, if the outputs are pooled into other zones than the grid's."""
    fields: dict[str, Floats] = field(default_factory=dict)
    """By (month, cell): those of [environment] that come from files."""
    dates: Floats | None = None
    """By month, in years: the date that trends go by, if not the month's own."""
