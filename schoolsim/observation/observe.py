"""From the truth to the dataset of observed.nc."""

import xarray as xr

from schoolsim.scenario.settings import Scenario
from schoolsim.variables import make_dataset


def observe(truth: xr.Dataset, scenario: Scenario) -> xr.Dataset:
    data = {name: truth[name].values for name in ("catch", "catch_numbers", "effort")}
    coordinates = {name: truth[name].values for name in ("time", "fishery", "fishery_zone", "fishery_gear")}
    attributes = {key: value for key, value in truth.attrs.items() if key != "scenario"}
    return make_dataset(data, coordinates, attributes | {"title": "The observed data"})
