"""Tag releases by length, as groups of one age."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.programs.ss3.growth import Growth

MOST_GROUPS = 60
"""SS3 follows every group through every later step and area, so their number sets the time of a fit."""


@dataclass(frozen=True, eq=False)
class Tags:
    releases: Ints
    """Rows of zone, step, age and fish, in the order of the groups."""
    recaptures: Ints
    """Rows of group, step, fleet and fish."""
    observed_groups: Ints
    """By group: the one in the observed data that it is part of."""
    releases_left_out: int
    recaptures_left_out: int


def tag_groups(observed: xr.Dataset, growth: Growth, catch: Floats) -> Tags | None:
    """The largest groups, each with all its recaptures that SS3 can explain. None if there are no releases."""
    released = observed["tag_releases"].values
    if not released.any():
        return None
    times, lengths, middles = observed["time"].values, observed["length"].values, growth.length_cm(0.5)
    age_limits = (middles[:-1] + middles[1:]) / 2
    by_age = released @ np.eye(len(middles), dtype=int)[np.searchsorted(age_limits, lengths)]
    release_step = np.searchsorted(times, observed["tag_group_time"].values) + 1
    by_age[~np.isin(observed["tag_group_time"].values, times)] = 0

    largest = np.argsort(-by_age, axis=None, kind="stable")[: min(MOST_GROUPS, np.count_nonzero(by_age))]
    if not len(largest):
        return None
    event, age = np.unravel_index(np.sort(largest), by_age.shape)
    releases = np.column_stack([observed["tag_group_zone"].values[event], release_step[event], age, by_age[event, age]])
    group_of = np.full(by_age.shape, -1)
    group_of[event, age] = np.arange(len(event))

    fish, when = observed["tag_recaptures"].values, observed["recapture_time"].values
    from_event = np.searchsorted(observed["tag_group"].values, observed["recapture_group"].values)
    group = group_of[from_event, np.searchsorted(age_limits, observed["recapture_length"].values)]
    quarter = np.minimum(np.searchsorted(times, when), len(times) - 1)
    fishery = observed["recapture_fishery"].values - 1
    usable = (group >= 0) & (times[quarter] == when) & (quarter + 1 >= release_step[from_event])
    usable &= catch[quarter, fishery] > 0
    totals = total_by(fish[usable], (group[usable], quarter[usable], fishery[usable]), (len(event), *catch.shape))
    recaptures = np.column_stack([np.argwhere(totals) + 1, totals[totals > 0]]).astype(int)
    if not len(recaptures):  # SS3 stops on an empty list
        recaptures = np.array([[1, releases[0, 1], 1, 0]])
    left_out = int(released.sum() - releases[:, 3].sum()), int(fish[~usable].sum())
    return Tags(releases, recaptures, observed["tag_group"].values[event], *left_out)
