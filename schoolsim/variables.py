"""The dimensions, units and meaning of every variable in truth.nc and observed.nc."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import xarray as xr

from schoolsim.version import FORMAT_VERSION, __version__


class Variable(NamedTuple):
    dimensions: str
    units: str
    meaning: str


# CF has no unit for a fish, so counts are "1".
VARIABLES = {
    "time": Variable("time", "", "first day of the quarter"),
    "zone": Variable("zone", "1", "zone number"),
    "age": Variable("age", "1", "quarterly age class; the last is a plus group"),
    "age_months": Variable("age", "1", "youngest age in the class, in months"),
    "length": Variable("length", "cm", "fork length at the middle of the bin"),
    "fishery": Variable("fishery", "", "fishery name"),
    "fishery_zone": Variable("fishery", "1", "zone of the fishery"),
    "fishery_gear": Variable("fishery", "", "gear of the fishery"),
    "cell_lat": Variable("cell", "degrees_north", "latitude of the cell's centre"),
    "cell_lon": Variable("cell", "degrees_east", "longitude of the cell's centre"),
    "cell_zone": Variable("cell", "1", "zone of the cell"),
    "biomass": Variable("time zone", "t", "total biomass"),
    "spawning_biomass": Variable("time zone", "t", "biomass of mature fish of both sexes"),
    "unfished_biomass": Variable("time zone", "t", "total biomass of the unexploited twin"),
    "unfished_spawning_biomass": Variable("time zone", "t", "spawning biomass of the unexploited twin"),
    "recruitment": Variable("time zone", "1", "fish in the first age class"),
    "numbers": Variable("time zone age", "1", "fish at age"),
    "catch": Variable("time fishery", "t", "catch in weight"),
    "catch_numbers": Variable("time fishery", "1", "catch in fish"),
    "catch_at_length": Variable("time fishery length", "1", "catch in fish, by length"),
    "effort": Variable("time fishery", "1", "normalised effort, summed over cells and months"),
    "fishing_mortality": Variable("time age", "1", "instantaneous fishing mortality per quarter"),
    "natural_mortality": Variable("age", "1", "instantaneous natural mortality per quarter"),
    "mean_length": Variable("age", "cm", "mean fork length"),
    "length_sd": Variable("age", "cm", "standard deviation of fork length"),
    "mean_weight": Variable("age", "kg", "mean weight"),
    "maturity": Variable("age", "1", "mature share of the biomass"),
    "selectivity": Variable("fishery length", "1", "selectivity at length"),
    "cell_biomass": Variable("cell", "t", "mean biomass over the run"),
    "cell_effort": Variable("fishery cell", "1", "normalised effort, summed over the run"),
}


def make_dataset(data: Mapping[str, Any], coordinates: Mapping[str, Any], attributes: Mapping[str, Any]) -> xr.Dataset:
    """Labels bare arrays by their names, and stamps the format's version."""

    def labelled(name: str, values: Any) -> tuple[list[str], Any, dict[str, str]]:
        dimensions, units, meaning = VARIABLES[name]
        return dimensions.split(), values, {"long_name": meaning} | ({"units": units} if units else {})

    stamp = {"Conventions": "CF-1.11", "format_version": FORMAT_VERSION, "source": f"schoolsim {__version__}"}
    return xr.Dataset(
        {name: labelled(name, values) for name, values in data.items()},
        {name: labelled(name, values) for name, values in coordinates.items()},
        dict(attributes) | stamp,
    )
