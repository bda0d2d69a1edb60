"""Observed data by calendar year, for the models that work in years."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.exports.prepare import catch_rates
from schoolsim.scenario.assessing import Assessment


def years_of(observed: xr.Dataset) -> Ints:
    """The year of each time step."""
    return observed["time"].values.astype("datetime64[Y]").astype(int) + 1970


def new_years(years: Ints) -> np.ndarray:
    """1 January of each year: the ``time`` of a yearly model's estimates."""
    return (np.asarray(years) - 1970).astype("datetime64[Y]").astype("datetime64[s]")


def sum_by_year(observed: xr.Dataset, values: Floats) -> Floats:
    """Along the first axis, which is time."""
    return np.add.reduceat(values, np.unique(years_of(observed), return_index=True)[1], axis=0)


def filled_catch(observed: xr.Dataset, name: str = "catch") -> Floats:
    """By (time, fishery), with each missing catch joined linearly between that fishery's reported ones."""
    catch = observed[name].values
    if np.isnan(catch).any():
        catch = pd.DataFrame(catch).interpolate(limit_direction="both").fillna(0).to_numpy()
    return catch


def yearly_catch(observed: xr.Dataset) -> Floats:
    """Tonnes, all fisheries together."""
    return sum_by_year(observed, filled_catch(observed).sum(axis=1))


def yearly_catch_rates(observed: xr.Dataset, rule: Assessment) -> Floats:
    """The mean of each zone's longline index over the year, in fish, by (year, zone); NaN where there is none."""
    rates = catch_rates(observed, rule)
    return ratio(sum_by_year(observed, np.nan_to_num(rates)), sum_by_year(observed, np.isfinite(rates).astype(float)))
