"""Observed data by calendar year, for the models that work in years."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.exports.prepare import catch_rates
from schoolsim.exports.steps import sum_by_year
from schoolsim.scenario.assessing import Assessment


def new_years(years: Ints) -> np.ndarray:
    """1 January of each year: the ``time`` of a yearly model's estimates."""
    return (np.asarray(years) - 1970).astype("datetime64[Y]").astype("datetime64[s]")


def filled_catch(observed: xr.Dataset, name: str = "catch") -> Floats:
    """By (time, fishery, ...), with each missing catch joined linearly between that fishery's reported ones."""
    catch = observed[name].values
    if np.isnan(catch).any():
        columns = pd.DataFrame(catch.reshape(len(catch), -1))
        catch = columns.interpolate(limit_direction="both").fillna(0).to_numpy().reshape(catch.shape)
    return catch


def yearly_catch(observed: xr.Dataset) -> Floats:
    """Tonnes, all fisheries together."""
    return sum_by_year(observed, filled_catch(observed).sum(axis=1))


def yearly_catch_rates(observed: xr.Dataset, rule: Assessment) -> Floats:
    """The mean of each zone's longline index over the year, in fish, by (year, zone); NaN where there is none."""
    rates = catch_rates(observed, rule)
    return ratio(sum_by_year(observed, np.nan_to_num(rates)), sum_by_year(observed, np.isfinite(rates).astype(float)))
