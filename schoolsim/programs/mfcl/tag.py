"""The .tag file: releases, and the recaptures that MFCL can place."""

from collections import Counter
from dataclasses import dataclass, field
from math import ceil

import numpy as np
import xarray as xr

from schoolsim.arrays import Ints
from schoolsim.assessment.mixing import mixing_periods
from schoolsim.assessment.observed import has_tags
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.fisheries import Fishery
from schoolsim.programs.mfcl.frq import bins, first_year
from schoolsim.programs.mfcl.text import block, comment, date, file_of, row
from schoolsim.scenario.assessment import Assessment


@dataclass(frozen=True, eq=False)
class Group:
    source: int
    """Its number in the observed data."""
    zone: int
    quarter: int
    releases: Ints
    recaptures: Counter[tuple[int, int, int]] = field(default_factory=Counter)
    """Fish by bin at release, MFCL's number of the fishery, and quarter."""


@dataclass(frozen=True, eq=False)
class Tags:
    """The bins start at 0 and are whole centimetres wide, because MFCL reads a tag's length as an integer."""

    groups: list[Group]
    notes: list[str]
    first_year: int = 0
    width_cm: int = 1


def tags_of(observed: xr.Dataset, rule: Assessment, fisheries: list[Fishery]) -> Tags:
    if not rule.tags or not has_tags(observed):
        return Tags([], ["No tags: none were released." if rule.tags else "No tags: assessment.tags is false."])
    width, times = ceil(round(bins(observed["length"].values)[2], 6)), observed["time"].values
    tag_bin = (observed["length"].values // width).astype(int)
    groups, notes, mixing = {}, [], mixing_periods(observed, rule)
    for source, zone, time, fish in zip(
        *(observed[name].values for name in ("tag_group", "tag_group_zone", "tag_group_time", "tag_releases")),
        strict=True,
    ):
        quarter = int(np.searchsorted(times, time))
        if quarter + mixing[source - 1] >= len(times):
            notes.append(f"Left out: observed tag group {source}, which has not mixed when the data end.")
        elif fish.any():
            groups[source] = Group(int(source), int(zone), quarter, np.bincount(tag_bin, fish).astype(int))

    if unplaced := _add_recaptures(observed, groups, fisheries, width):
        notes.append(f"Left out: {unplaced} recaptured tags that match no release or no record of their fishery.")
    if not any(group.recaptures for group in groups.values()):
        return Tags([], [*notes, "No tags: there is no recapture to fit."])
    return Tags(list(groups.values()), notes, first_year(observed), width)


def tag_text(tags: Tags) -> str:
    parts = [
        comment("Tags for MULTIFAN-CL, written by schoolsim. The .frq file has the key to the fisheries."),
        *map(comment, tags.notes),
        block(
            "groups, lower edge, bins, width in cm", [len(tags.groups), 0, len(tags.groups[0].releases), tags.width_cm]
        ),
        block("rows of recaptures in each group", [len(group.recaptures) for group in tags.groups]),
    ]
    for number, group in enumerate(tags.groups, 1):
        parts += [
            block(
                f"Group {number} = observed group {group.source}: region, year, month",
                [group.zone, *date(tags.first_year, group.quarter)],
            ),
            comment("fish released, by length"),
            row(group.releases, 12),
            comment("length at release, fishery, year, month, fish"),
        ]
        for (length_bin, fishery, quarter), fish in sorted(group.recaptures.items()):
            length_cm = length_bin * tags.width_cm + tags.width_cm // 2
            parts.append(row([length_cm, fishery, *date(tags.first_year, quarter), fish], 12))
    return file_of(parts)


def _add_recaptures(observed: xr.Dataset, groups: dict[int, Group], fisheries: list[Fishery], width_cm: int) -> int:
    """Gives the number of fish that MFCL would drop, or book to the wrong quarter."""
    numbers = {one.source + 1: number for number, one in enumerate(fisheries, 1) if one.source is not None}
    records = {(number, quarter) for number, one in enumerate(fisheries, 1) for quarter in one.steps}
    quarters = np.searchsorted(observed["time"].values, observed["recapture_time"].values)
    unplaced = 0
    for source, fishery, length, fish, quarter in zip(
        *(observed[name].values for name in ("recapture_group", "recapture_fishery", "recapture_length")),
        observed["tag_recaptures"].values,
        quarters,
        strict=True,
    ):
        group = groups.get(source)
        if group is None or quarter < group.quarter or (numbers.get(fishery), quarter) not in records:
            unplaced += int(fish)
        elif fish:
            group.recaptures[int(length // width_cm), numbers[fishery], int(quarter)] += int(fish)
    for group in groups.values():
        left = Counter(dict(enumerate(group.releases)))
        for (length_bin, _, _), fish in group.recaptures.items():
            left[length_bin] -= fish
        if min(left.values()) < 0:
            raise InputError(
                f"Tag group {group.source} has more recaptures than releases at some length. "
                "Observe the run again, or set assessment.tags = false."
            )
    return unplaced
