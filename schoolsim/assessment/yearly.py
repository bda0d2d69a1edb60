"""Observed data by calendar year, for the models that work in years."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.datasets.steps import sum_by_year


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
