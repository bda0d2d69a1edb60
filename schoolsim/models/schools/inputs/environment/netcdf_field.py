"""A field from netCDF, on the run's cells and months."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.netcdf_axes import by_time_and_place, find_axis, months_of_steps
from schoolsim.models.schools.inputs.environment.regrid import Regridder, make_regridder, weighted_mean
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import CHANGE_YEARS, describe_months
from schoolsim.tables.files import opening
from schoolsim.tables.positions import describe_places, unwrap

MAX_AXIS_POINTS = 200_000
MAX_POINTS_PER_STEP = 30_000_000
MAX_VALUES = 5_000_000_000
"""Read from the file in all: points near the grid times steps in the run's years."""

_VALUES_AT_ONCE = 4_000_000


class Kind(NamedTuple):
    """What a field is of."""

    name: str
    convert: Callable[[Path, xr.DataArray, Floats, Ints], Floats]
    """Checks values by (step, point), and gives them in the model's units, with NaN where there is none."""
    other_remedies: str = f", {CHANGE_YEARS}"
    """For months that are lacking."""


@contextmanager
def opened(path: Path) -> Iterator[xr.Dataset]:
    try:
        with opening(path), xr.open_dataset(path, engine="netcdf4", decode_times=False) as dataset:
            yield dataset
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path}: it cannot be read as netCDF. Unpack it, or download it again.") from error


def read_any_field(path: Path, grid: Grid, wanted: Ints) -> tuple[Floats, list[str]]:
    """The file's one variable: a map, a series, or both. An axis that it lacks has a length of 1."""
    with opened(path) as dataset:
        others = {"land", *(one.attrs.get("bounds") for one in dataset.variables.values())}
        names = [name for name, one in dataset.data_vars.items() if name not in others and one.ndim]
        if len(names) != 1:
            raise InputError(f"{path}: it has {len(names)} variables ({', '.join(map(str, names))}). Save one alone.")
        field, kind = dataset[names[0]], Kind(f"'{names[0]}'", _finite)
        if field.ndim == 1:
            return _series(path, dataset, field, wanted)
        if field.ndim == 2 or sum(size > 1 for size in field.shape) == 2 == field.ndim - 1:
            time = xr.Variable("time", [0], {"units": "months since 2000-01"})
            dataset, wanted = (
                dataset.squeeze(drop=True).expand_dims("time").assign_coords(time=time),
                np.array([24_000]),
            )
            dataset = dataset.drop_vars("land", errors="ignore")
        return on_cells(path, dataset, by_time_and_place(path, dataset, dataset[names[0]]), grid, wanted, kind)


def _series(path: Path, dataset: xr.Dataset, field: xr.DataArray, wanted: Ints) -> tuple[Floats, list[str]]:
    _check_size(path, field.size, MAX_AXIS_POINTS, "points on one axis")
    months, notes = months_of_steps(path, dataset, find_axis(path, dataset, field, "time"))
    values = xr.DataArray(_finite(path, field, field.to_numpy().astype(float), months), {"month": months})
    means = values.groupby("month").mean().reindex(month=wanted).to_numpy()
    if np.isnan(means).any():
        lacking = describe_months(wanted[np.isnan(means)])
        raise InputError(f"{path}: there is no '{field.name}' for {lacking}. Give a file that covers the run.")
    return means[:, None], notes


def _finite(path: Path, field: xr.DataArray, values: Floats, _: Ints) -> Floats:
    if (np.abs(values) > 1e19).any():
        raise InputError(f"{path}: '{field.name}' holds huge values. Mark land and missing values with _FillValue.")
    return values


def on_cells(
    path: Path, dataset: xr.Dataset, field: xr.DataArray, grid: Grid, wanted: Ints, kind: Kind
) -> tuple[Floats, list[str]]:
    """By (wanted month, cell), with notes. ``field`` is by time, latitude and longitude."""
    _check_size(path, max(field.shape), MAX_AXIS_POINTS, "points on one axis")
    time, lat, lon = (field[name] for name in field.dims)
    months, notes = months_of_steps(path, dataset, time)
    regridder = _regridder(path, grid, lat.to_numpy().astype(float), lon.to_numpy().astype(float))
    _check_coverage(path, grid, wanted, months, regridder.covered, kind)
    steps = np.flatnonzero(np.isin(months, wanted))
    points = regridder.weights.shape[1]
    _check_size(path, points, MAX_POINTS_PER_STEP, "points near the grid")
    _check_size(path, points * len(steps), MAX_VALUES, "values in the run's years and area")

    # Slices read far faster than lists of indices.
    area = {lat.dims[0]: _as_slice(regridder.rows), lon.dims[0]: _as_slice(regridder.columns)}
    is_land = _land(dataset, field, area)
    total, count = np.zeros((2, len(wanted), grid.n_cells))
    borrowed, marked, always_zero = np.zeros(grid.n_cells, bool), np.zeros(points, bool), np.ones(points, bool)
    at_once = max(1, _VALUES_AT_ONCE // max(points, grid.n_cells))
    for some in np.split(steps, range(at_once, len(steps), at_once)):
        values = field.isel({time.dims[0]: _as_slice(some), **area}).to_numpy().astype(float)
        stored = np.where(is_land, np.nan, values).reshape(len(some), -1)
        values = kind.convert(path, field, stored, months[some])
        marked |= (np.isnan(values) > np.isnan(stored)).any(axis=0)
        always_zero &= (values == 0).all(axis=0)
        mean = weighted_mean(regridder.weights, values)
        if (gaps := np.isnan(mean)).any():
            mean[gaps] = weighted_mean(regridder.neighbours, values)[gaps]
            borrowed |= gaps.any(axis=0)
        np.add.at(total, wanted.searchsorted(months[some]), np.nan_to_num(mean))
        np.add.at(count, wanted.searchsorted(months[some]), ~np.isnan(mean))
    _check_no_gaps(path, grid, wanted, count == 0, kind.name)

    for name, axis in (("latitudes", lat.to_numpy()), ("longitudes", unwrap(lon.to_numpy().astype(float)))):
        if (apart := np.diff(np.unique(axis))).max() > 1.5 * apart.min():
            notes.append(f"{path.name}: its {name} are uneven, {apart.min():.3g} to {apart.max():.3g} degrees apart.")
    if marked.any():
        notes.append(f"{path.name}: {marked.sum():,} point(s) hold exactly 0 C or -1000, taken to mark land or ice.")
    if always_zero.any() and not always_zero.all():
        notes.append(
            f"{path.name}: {always_zero.sum():,} point(s) are always 0, and were averaged in. "
            "If they are land, mark them with _FillValue."
        )
    if borrowed.any():
        places = describe_places(grid.lat[borrowed], grid.lon[borrowed])
        notes.append(f"{path.name}: neighbouring points stand in for missing {kind.name} in the cells at {places}.")
    if len(steps) > len(total):
        notes.append(f"{path.name}: {len(steps):,} time steps were averaged to {len(total):,} months.")
    return total / count, notes


def _regridder(path: Path, grid: Grid, lat: Floats, lon: Floats) -> Regridder:
    try:
        if not (lat.size and lon.size and np.abs(lat).max() <= 90 and np.abs(lon).max() <= 720):
            raise ValueError("the positions are not degrees of latitude and longitude")
        return make_regridder(grid, lat, lon)
    except ValueError as problem:
        raise InputError(
            f"{path}: {problem}. Save it on a grid of at least 2 by 2 points, with none left out."
        ) from problem


def _as_slice(indices: Ints) -> slice | Ints:
    return slice(indices[0], indices[-1] + 1) if np.ptp(indices) + 1 == len(indices) else indices


def _land(dataset: xr.Dataset, field: xr.DataArray, area: dict) -> Bools:
    """Where a variable named 'land' says that the values are not measurements."""
    if "land" not in dataset.variables or set(dataset["land"].dims) != set(area):
        return np.zeros((1, 1), dtype=bool)
    return dataset["land"].isel(area).transpose(*field.dims[1:]).to_numpy() == 1


def _check_size(path: Path, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{path}: it has {size:,} {what}, and the limit is {limit:,}. Average it to months or coarser cells."
        )


def _check_coverage(path: Path, grid: Grid, wanted: Ints, months: Ints, covered: Bools, kind: Kind) -> None:
    problems, remedy = [], "Give a file that covers the run"
    if (lacking := np.setdiff1d(wanted, months)).size:
        given = describe_months(months) if months.size else "no month"
        problems.append(f"for {describe_months(lacking)} (it covers {given})")
        remedy += kind.other_remedies
    if not covered.all():
        problems.append(f"in {_cells(grid, ~covered)}")
        remedy += ", or leave those cells out of grid.cells"
    if problems:
        raise InputError(f"{path}: there is no {kind.name} {', nor '.join(problems)}. {remedy}.")


def _check_no_gaps(path: Path, grid: Grid, wanted: Ints, gaps: Bools, name: str) -> None:
    if gaps.any():
        raise InputError(
            f"{path}: {name} is missing in and around {_cells(grid, gaps.sum(axis=0) > 0)}, in "
            f"{describe_months(wanted[gaps.any(axis=1)])}. "
            "Fill the gaps, or leave out those cells or years."
        )


def _cells(grid: Grid, chosen: Bools) -> str:
    places = describe_places(grid.lat[chosen], grid.lon[chosen])
    return f"{chosen.sum():,} of the {grid.n_cells:,} cells (centred at {places})"
