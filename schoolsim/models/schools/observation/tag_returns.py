"""The recaptured tags that are reported."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.models.schools.observation.fish import month_dates
from schoolsim.models.schools.settings.scenario import SchoolScenario


def tag_returns(
    truth: xr.Dataset, scenario: SchoolScenario, reporting: Floats, random: np.random.Generator, copies: int = 0
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Data and coordinates, with a row for each group, quarter, fishery and length at release, and one for each fish.

    ``reporting`` is each caught tag's chance to be reported. With ``copies`` of each fish, the returns are their mean.

    Tagging mortality and shedding only decide whether a fish that would be caught still brings a tag back,
    so they are applied here. Each fish keeps its one draw: a higher rate only adds returns.
    """
    rule = scenario.tagging
    number, group, length, released, caught, fishery = (
        truth[f"caught_tag_{name}"].values for name in ("id", "group", "length", "release_month", "month", "fishery")
    )
    years_at_liberty = (caught - released + 0.5) / 12
    chance = (1 - rule.mortality) * np.exp(-rule.shedding_per_year * years_at_liberty) * reporting
    if copies:
        order, returned = np.lexsort((caught, fishery, group)), np.zeros(len(chance), bool)
        returned[order] = np.diff(np.rint(np.cumsum(chance[order]) / copies), prepend=0) > 0
    else:
        returned = random.random(int(truth["tag_releases"].values.sum()))[number] < chance

    lengths = truth["length"].values
    length_bin = np.searchsorted((lengths[:-1] + lengths[1:]) / 2, length)
    shape = (truth.sizes["tag_group"] + 1, truth.sizes["time"], truth.sizes["fishery"] + 1, len(lengths))
    rows, counts = np.unique(
        np.ravel_multi_index((group, caught // 3, fishery, length_bin), shape)[returned], return_counts=True
    )
    row_group, row_quarter, row_fishery, row_bin = np.unravel_index(rows, shape)
    cell = truth["caught_tag_release_cell"].values[returned] - 1
    data = {
        "tag_releases": truth["tag_releases"].values // max(copies, 1),
        "tag_recaptures": counts.astype(np.int32),
        "returned_tag_release_time": month_dates(scenario, released[returned]),
        "returned_tag_release_lat": truth["cell_lat"].values[cell].astype(np.float32),
        "returned_tag_release_lon": truth["cell_lon"].values[cell].astype(np.float32),
        "returned_tag_time": month_dates(scenario, caught[returned]),
    }
    for name in ("group", "given_group", "length", "fishery", "lat", "lon", "release_lat", "release_lon"):
        if f"caught_tag_{name}" in truth:
            data[f"returned_tag_{name}"] = truth[f"caught_tag_{name}"].values[returned]
    return data, {
        "recapture_group": row_group.astype(np.int32),
        "recapture_time": truth["time"].values[row_quarter],
        "recapture_fishery": row_fishery.astype(np.int32),
        "recapture_length": lengths[row_bin],
    }
