"""Aged fish, in the steps and age classes of an assessment."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.scenario.assessment import Assessment


def aged_fish(observed: xr.Dataset, rule: Assessment) -> pd.DataFrame:
    """A row for each fish: ``step``, ``fishery``, ``length_bin`` and ``age``, all from 0. Empty if none is to be used.

    A fish has the class of its age when the quarter began. One that has recruited since then joins the first.
    """
    if not rule.otoliths or "otolith_time" not in observed:
        return pd.DataFrame(columns=["step", "fishery", "length_bin", "age"], dtype=int)
    first = observed["time"].values[0].astype("datetime64[M]")
    step, month = np.divmod((observed["otolith_time"].values.astype("datetime64[M]") - first).astype(int), 3)
    age = np.searchsorted(observed["age_months"].values[1:], observed["otolith_age_months"].values - month, "right")
    lengths = observed["length"].values
    length_bin = np.searchsorted((lengths[:-1] + lengths[1:]) / 2, observed["otolith_length"].values)
    columns = {"step": step, "fishery": observed["otolith_fishery"].values - 1, "length_bin": length_bin, "age": age}
    return pd.DataFrame(columns)[step < observed.sizes["time"]]
