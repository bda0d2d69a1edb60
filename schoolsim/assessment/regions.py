"""How an analyst would set up a model of several regions, from the observed data alone."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse.csgraph import connected_components

from schoolsim.arrays import Bools, Floats
from schoolsim.assessment.observed import catch_rates
from schoolsim.datasets.steps import QUARTER, step_of
from schoolsim.scenario.assessment import Assessment

REGIONAL_RECRUITMENT_SD = 0.5
"""Assumed, for the log of a region's share of the recruits."""
_SMOOTHED_YEARS = 2


def is_regional(observed: xr.Dataset, rule: Assessment) -> bool:
    if rule.layout == "auto":
        return observed.sizes["zone"] > 2 and step_of(observed) is QUARTER
    return rule.layout == "regional"


def shares_catchability(observed: xr.Dataset, rule: Assessment) -> bool:
    """The cohort model's catch rates are not densities, so area cannot put them on one scale."""
    return is_regional(observed, rule) and rule.shared_catchability and step_of(observed) is QUARTER


def varying_recruit_shares(observed: xr.Dataset, rule: Assessment, *, by_default: bool) -> bool:
    if rule.recruit_shares == "auto":
        return by_default and is_regional(observed, rule) and observed.sizes["zone"] > 1
    return rule.recruit_shares == "varying" and observed.sizes["zone"] > 1


def links(observed: xr.Dataset, rule: Assessment) -> Bools:
    """By (zone, zone): whether fish may move straight between them. Between all, if the data leave a zone cut off."""
    if is_regional(observed, rule) and "zones_touch" in observed:
        touch = observed["zones_touch"].values > 0
        if connected_components(touch)[0] == 1:
            return touch
    return ~np.eye(observed.sizes["zone"], dtype=bool)


def regional_indices(observed: xr.Dataset, rule: Assessment) -> Floats:
    """By (time, zone): catch rate times area, over the mean of all. NaN where there is none."""
    scaled = catch_rates(observed, rule) * observed["zone_area"].values
    return scaled / scaled[np.isfinite(scaled)].mean() if np.isfinite(scaled).any() else scaled


def index_sds(observed: xr.Dataset, rule: Assessment) -> Floats:
    """By zone: the log-scale scatter of its index about a running mean (after Francis 2011), or the told SD if more."""
    sds = scatter(catch_rates(observed, rule), step_of(observed).per_year)
    return np.fmax(sds, float(observed["told_effort_sd"]))


def scatter(indices: Floats, per_year: int) -> Floats:
    """Of indices by (time, series)."""
    logs, window = pd.DataFrame(np.log(indices)), _SMOOTHED_YEARS * per_year + 1
    residuals = logs - logs.rolling(window, min_periods=3, center=True).mean()
    return residuals.std().to_numpy() * np.sqrt(window / (window - 1))
