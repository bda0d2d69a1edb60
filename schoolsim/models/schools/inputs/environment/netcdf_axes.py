"""The SST variable of a netCDF file and its axes, whatever they are called."""

import re
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import cftime
import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.months import describe_months, month_number

_SST_NAMES = ("sst", "tos", "analysed_sst", "sea_surface_temperature", "thetao", "temp", "temperature")
_AXES = {  # CF's axis letter, and patterns for the name and for the units
    "time": ("T", r"t|time.*|valid_time|date", r"\w+ since .*"),
    "latitude": ("Y", r"y|lat|lats|latitude|nav_lat", r"degrees?_?n(orth)?"),
    "longitude": ("X", r"x|lon|lons|long|longitude|nav_lon", r"degrees?_?e(ast)?"),
}


def find_sst(path: Path, dataset: xr.Dataset) -> xr.DataArray:
    return by_time_and_place(path, dataset, dataset[_variable(path, dataset)])


def by_time_and_place(path: Path, dataset: xr.Dataset, field: xr.DataArray) -> xr.DataArray:
    """The variable by (time, latitude, longitude), not yet read. Its dimensions keep the file's names."""
    axes = [find_axis(path, dataset, field, kind) for kind in _AXES]
    dimensions = [axis.dims[0] for axis in axes]
    for other in set(field.dims) - set(dimensions):
        if field.sizes[other] != 1:
            raise InputError(
                f"{path}: '{field.name}' has {field.sizes[other]} levels of '{other}'. Save the surface level alone."
            )
        field = field.isel({other: 0})
    coordinates = {axis.dims[0]: axis.variable for axis in axes}
    return field.reset_coords(drop=True).assign_coords(coordinates).transpose(*dimensions)


def months_of_steps(path: Path, dataset: xr.Dataset, time: xr.DataArray) -> tuple[Ints, list[str]]:
    """The month number of each time step, in any calendar, and notes. Sound bounds decide over the stamp."""
    steps, notes = time.to_numpy(), []
    try:
        months = _months(steps, time.attrs)
    except (ValueError, TypeError, OverflowError) as error:
        units = time.attrs.get("units", "")
        raise InputError(
            f"{path}: the times in '{time.name}', with units '{units}', cannot be read ({error}). "
            "Give them units such as 'days since 1950-01-01'."
        ) from error
    if (name := time.attrs.get("bounds")) in dataset.variables:
        try:
            steps, months = _by_bounds(dataset[name], time, months)
        except (ValueError, TypeError, OverflowError):
            notes.append(f"{path.name}: '{name}' does not fit the times in '{time.name}', and is not used.")
    _, first, counts = np.unique(steps, return_index=True, return_counts=True)
    if (counts > 1).any():
        raise InputError(f"{path}: times repeat in {describe_months(months[first[counts > 1]])}. Keep one of each.")
    return months, notes


def _by_bounds(bounds: xr.DataArray, time: xr.DataArray, stamped: Ints) -> tuple[Floats, Ints]:
    """Their middles, and the months of those. Bounds may have units of their own."""
    attributes, ends = time.attrs | bounds.attrs, bounds.transpose(*time.dims, ...).to_numpy()
    low, high = ends.min(axis=1), ends.max(axis=1)
    if attributes["units"] == time.attrs["units"]:
        margin = 0.05 * (high - low)
        holds = (low - margin <= time.to_numpy()) & (time.to_numpy() <= high + margin)
    else:
        holds = (_months(low, attributes) <= stamped) & (stamped <= _months(high, attributes) + 1)
    if not holds.all():
        raise ValueError("a time lies outside its bounds")
    return (low + high) / 2, _months((low + high) / 2, attributes)


def _months(steps: Floats, attributes: Mapping[Any, Any]) -> Ints:
    units = str(attributes.get("units", ""))
    if not np.isfinite(steps).all():
        raise ValueError("some are missing")
    if origin := re.match(r"months? since (\d+)-(\d+)", units):
        return month_number(int(origin[1]), int(origin[2])) + np.floor(steps + 1e-6).astype(int)
    dates = cftime.num2date(steps, units, str(attributes.get("calendar", "standard")).lower())
    return month_number([date.year for date in dates], [date.month for date in dates])


def _variable(path: Path, dataset: xr.Dataset) -> Hashable:
    fields = {name: field for name, field in dataset.data_vars.items() if field.ndim >= 3}
    by_standard_name = [
        name
        for name, field in fields.items()
        if re.fullmatch(r"sea_surface_(\w+_)?temperature", str(field.attrs.get("standard_name")))
    ]
    by_name = [[name for name in fields if str(name).lower() == known] for known in _SST_NAMES]
    for found in (by_name[0], by_standard_name, *by_name[1:], list(fields)):
        if len(found) == 1:
            if "anom" in f"{found[0]} {fields[found[0]].attrs.get('long_name', '')}".lower():
                raise InputError(f"{path}: '{found[0]}' holds anomalies. Give the temperatures themselves.")
            return found[0]
    raise InputError(
        f"{path}: SST by time, latitude and longitude cannot be told among the variables "
        f"({', '.join(map(str, dataset.data_vars))}). Give it those three dimensions and name it 'sst'."
    )


def find_axis(path: Path, dataset: xr.Dataset, field: xr.DataArray, kind: str) -> xr.DataArray:
    letter, names, units = _AXES[kind]
    lines = [dataset[name] for name, each in dataset.variables.items() if each.ndim == 1]
    lines = [line for line in lines if line.dims[0] in field.dims]
    for line in lines:
        if re.fullmatch(units, str(line.attrs.get("units")).lower()) or line.attrs.get("standard_name") == kind:
            return line
    for line in lines:
        if re.fullmatch(names, str(line.name).lower()) or line.attrs.get("axis") == letter:
            return line
    raise InputError(
        f"{path}: '{field.name}' has no {kind} axis among ({', '.join(map(str, field.dims))}). "
        "Save it on a regular grid, with the axes time, lat and lon."
    )
