"""For how long each tag group is taken not to have mixed."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Ints
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.sphere import great_circle_km

LONGEST_BY_DISTANCE, FEWEST_RETURNS = 4, 5


def mixing_periods(observed: xr.Dataset, rule: Assessment) -> Ints:
    """By group, in quarters, counting that of release."""
    groups = observed.sizes.get("tag_group", 0)
    periods = (
        _by_distance(observed, rule.mixing_km) if rule.mixing_km and groups else np.full(groups, rule.mixing_quarters)
    )
    for group, quarters in rule.mixing_by_group:
        periods[group - 1 : group] = quarters
    return periods


def _by_distance(observed: xr.Dataset, km: float) -> Ints:
    """It goes by where the returns are, and not by how many, so it does not choose the quarters that fit."""
    if "returned_tag_lat" not in observed:
        raise InputError(
            "assessment.mixing_km needs the tags' positions, which these data lack. Run the scenario again."
        )
    group, times = observed["returned_tag_group"].values - 1, observed["time"].values
    since = np.searchsorted(times, observed["returned_tag_time"].values, "right") - 1
    since -= np.searchsorted(times, observed["tag_group_time"].values)[group]
    places = (observed[f"returned_tag_{name}"].values for name in ("release_lat", "release_lon", "lat", "lon"))
    is_far, periods = (
        pd.Series(great_circle_km(*places) >= km),
        np.full(observed.sizes["tag_group"], LONGEST_BY_DISTANCE),
    )
    for quarter in range(LONGEST_BY_DISTANCE - 1, 0, -1):
        now = is_far[since == quarter]
        own = now.groupby(group[since == quarter]).agg(["mean", "count"]).reindex(range(len(periods)))
        periods[own["mean"].where(own["count"] >= FEWEST_RETURNS, now.mean()).to_numpy(float) >= 0.5] = quarter
    return periods
