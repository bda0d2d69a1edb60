"""Otoliths, as conditional age-at-length in data.ss."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy.special import ndtr, ndtri

from schoolsim.arrays import Floats
from schoolsim.assessment.otoliths import aged_fish
from schoolsim.programs.ss3.plan import Plan
from schoolsim.programs.ss3.text import ADDED_SHARE, MID_STEP, comment, end_of_list, row

_EXACT = 0.001


def ages_at_length(plan: Plan) -> Iterator[str]:
    fish, classes = aged_fish(plan.observed, plan.rule), plan.observed.sizes["age"]
    if fish.empty:
        yield row(0, note="age bins: no fish were aged")
        return
    yield row(classes, note="age bins, which follow")
    yield row(*range(classes))
    yield row(1, note="kind of ageing error: the mean age read (-1 = no bias), and its SD, by true age")
    yield row(*[-1] * classes)
    yield row(*ageing_sds(plan.observed))
    yield comment("By fleet, as for lengths.")
    yield from (row(-1, ADDED_SHARE, 0, 0, 0, 0, 0.001, note=name) for name in plan.fleets)
    yield row(1, note="lengths are given as the numbers of the population's bins")
    yield comment(
        "Ages at length. Columns: step, month, fleet, 0 = unsexed, 0 = whole catch, kind of ageing error, "
        "first and last length bin, fish, fish of each age."
    )
    lengths = plan.observed["length"].values
    middle, within = lengths[fish["length_bin"]], 0.499 * (lengths[1] - lengths[0])
    first, last = (np.searchsorted(plan.population_edges_cm, middle + side).clip(1) for side in (-within, within))
    counts = fish.assign(first=first, last=last).value_counts(["fishery", "step", "first", "last", "age"])
    table = counts.unstack(fill_value=0).reindex(columns=range(classes), fill_value=0).sort_index()
    for (fleet, step, *bins), by_age in zip(table.index, table.to_numpy().tolist(), strict=True):
        yield row(step + 1, MID_STEP, fleet + 1, 0, 0, 1, *bins, sum(by_age), " ".join(map(str, by_age)))
    yield end_of_list(9 + classes)


def ageing_sds(observed: xr.Dataset) -> Floats:
    """In quarters. SS3's fish are all in the middle of their class, so it gets the SD that misreads as many."""
    months, offset = observed["age_months"].values[:, None] + np.arange(3), np.arange(3)
    sd = np.maximum(float(observed["told_ageing_cv"]) * (months + 1), _EXACT)
    right = (ndtr((2.5 - offset) / sd) - ndtr((-0.5 - offset) / sd)).mean(axis=1)
    return np.maximum(0.5 / ndtri((1 + right) / 2), _EXACT)
