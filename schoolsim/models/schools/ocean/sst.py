"""Sea surface temperature from netCDF, on the run's cells and months."""

from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.ocean.grid import Grid
from schoolsim.models.schools.ocean.months import CHANGE_YEARS, describe_months, months_of
from schoolsim.models.schools.ocean.netcdf_axes import find_sst, months_of_steps
from schoolsim.models.schools.ocean.regrid import Regridder, make_regridder, weighted_mean
from schoolsim.tables.files import opening
from schoolsim.tables.positions import describe_places

MAX_AXIS_POINTS = 200_000
MAX_POINTS_PER_STEP = 30_000_000
MAX_VALUES = 5_000_000_000
"""Read from the file in all: points near the grid times steps in the run's years."""

_VALUES_AT_ONCE = 4_000_000
_ZERO_CELSIUS_KELVIN = 273.15
_COLDEST_CELSIUS, _WARMEST_CELSIUS = -5.0, 45.0


def read_sst(path: str | Path, grid: Grid, years: range, *, repeat: bool = False) -> tuple[Floats, list[str]]:
    """Degrees Celsius by (month, cell), and notes on what was filled or averaged. ``repeat`` fills missing months."""
    path = Path(path)
    try:
        with opening(path), xr.open_dataset(path, engine="netcdf4", decode_times=False) as dataset:
            return (_read_and_repeat if repeat else _read)(path, dataset, grid, years)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path}: it cannot be read as netCDF. Unpack it, or download it again.") from error


def _read_and_repeat(path: Path, dataset: xr.Dataset, grid: Grid, years: range) -> tuple[Floats, list[str]]:
    field = find_sst(path, dataset)
    given, wanted = np.unique(months_of_steps(path, dataset, field[field.dims[0]])), months_of(years)
    if not (lacking := ~np.isin(wanted, given)).any():
        return _read(path, dataset, grid, years)
    if len(np.unique(given % 12)) < 12:
        raise InputError(f"{path}: it covers only {describe_months(given)}. A climatology needs all twelve months.")
    sst, notes = _read(path, dataset, grid, given)
    filled = np.array([sst[given % 12 == month].mean(axis=0) for month in range(12)])[wanted % 12]
    filled[~lacking] = sst[given.searchsorted(wanted[~lacking])]
    return filled, [*notes, f"{path.name}: its monthly means stand in for {describe_months(wanted[lacking])}."]


def _read(path: Path, dataset: xr.Dataset, grid: Grid, period: range | Ints) -> tuple[Floats, list[str]]:
    """``period`` is some years, or sorted month numbers."""
    wanted = months_of(period) if isinstance(period, range) else period
    field = find_sst(path, dataset)
    _check_size(path, max(field.shape), MAX_AXIS_POINTS, "points on one axis")
    time, lat, lon = (field[name] for name in field.dims)
    months = months_of_steps(path, dataset, time)
    regridder = _regridder(path, grid, lat.to_numpy().astype(float), lon.to_numpy().astype(float))
    _check_coverage(path, grid, wanted, months, regridder.covered)
    steps = np.flatnonzero(np.isin(months, wanted))
    points = regridder.weights.shape[1]
    _check_size(path, points, MAX_POINTS_PER_STEP, "points near the grid")
    _check_size(path, points * len(steps), MAX_VALUES, "values in the run's years and area")

    # Slices read far faster than lists of indices.
    area = {lat.dims[0]: _as_slice(regridder.rows), lon.dims[0]: _as_slice(regridder.columns)}
    is_land = _land(dataset, field, area)
    total, count = np.zeros((2, len(wanted), grid.n_cells))
    borrowed = np.zeros(grid.n_cells, dtype=bool)
    at_once = max(1, _VALUES_AT_ONCE // max(points, grid.n_cells))
    for some in np.split(steps, range(at_once, len(steps), at_once)):
        values = field.isel({time.dims[0]: _as_slice(some), **area}).to_numpy().astype(float)
        values = _celsius(path, field, np.where(is_land, np.nan, values).reshape(len(some), -1), months[some])
        sst = weighted_mean(regridder.weights, values)
        if (gaps := np.isnan(sst)).any():
            sst[gaps] = weighted_mean(regridder.neighbours, values)[gaps]
            borrowed |= gaps.any(axis=0)
        np.add.at(total, wanted.searchsorted(months[some]), np.nan_to_num(sst))
        np.add.at(count, wanted.searchsorted(months[some]), ~np.isnan(sst))
    _check_no_gaps(path, grid, wanted, count == 0)

    notes = []
    if borrowed.any():
        places = describe_places(grid.lat[borrowed], grid.lon[borrowed])
        notes.append(f"{path.name}: neighbouring points stand in for missing SST in the cells at {places}.")
    if len(steps) > len(total):
        notes.append(f"{path.name}: {len(steps):,} time steps were averaged to {len(total):,} months.")
    return total / count, notes


def _regridder(path: Path, grid: Grid, lat: Floats, lon: Floats) -> Regridder:
    try:
        if not (lat.size and lon.size and np.abs(lat).max() <= 90 and np.abs(lon).max() <= 720):
            raise ValueError("the positions are not degrees of latitude and longitude")
        return make_regridder(grid, lat, lon)
    except ValueError as problem:
        raise InputError(f"{path}: {problem}. Save it on a regular grid of at least 2 by 2 points.") from problem


def _as_slice(indices: Ints) -> slice | Ints:
    return slice(indices[0], indices[-1] + 1) if np.ptp(indices) + 1 == len(indices) else indices


def _land(dataset: xr.Dataset, field: xr.DataArray, area: dict) -> Bools:
    """Where a variable named 'land' says that the values are not measurements."""
    if "land" not in dataset.variables or set(dataset["land"].dims) != set(area):
        return np.zeros((1, 1), dtype=bool)
    return dataset["land"].isel(area).transpose(*field.dims[1:]).to_numpy() == 1


def _celsius(path: Path, field: xr.DataArray, values: Floats, months: Ints) -> Floats:
    """Without units, kelvin is told by the size of the values."""
    units = str(field.attrs.get("units", "")).strip()
    bare = units.lower().replace("degrees", "").replace("degree", "").replace("deg", "").strip(" _.\u00b0")
    if bare not in ("", "c", "celsius", "centigrade", "k", "kelvin", "kelvins"):
        raise InputError(f"{path}: '{field.name}' has units '{units}'. Give SST in degC or K.")
    is_kelvin = bare.startswith("k") if bare else (values > 200).sum() > (values <= 200).sum()
    celsius = values - _ZERO_CELSIUS_KELVIN if is_kelvin else values
    if (absurd := (celsius < _COLDEST_CELSIUS) | (celsius > _WARMEST_CELSIUS)).any():
        step, point = np.argwhere(absurd)[0]
        raise InputError(
            f"{path}: '{field.name}' is {values[step, point]:g} in {describe_months(months[step])}, "
            f"which is no sea temperature in {'kelvin' if is_kelvin else 'Celsius'}. "
            "Correct its units, or mark land and missing values with _FillValue."
        )
    return celsius


def _check_size(path: Path, size: int, limit: int, what: str) -> None:
    if size > limit:
        raise InputError(
            f"{path}: it has {size:,} {what}, and the limit is {limit:,}. Average it to months or coarser cells."
        )


def _check_coverage(path: Path, grid: Grid, wanted: Ints, months: Ints, covered: Bools) -> None:
    problems, remedy = [], "Give a file that covers the run"
    if (lacking := np.setdiff1d(wanted, months)).size:
        given = describe_months(months) if months.size else "no month"
        problems.append(f"for {describe_months(lacking)} (it covers {given})")
        remedy += f", set inputs.sst_gaps to 'climatology', {CHANGE_YEARS}"
    if not covered.all():
        problems.append(f"in {_cells(grid, ~covered)}")
        remedy += ", or leave those cells out of grid.cells"
    if problems:
        raise InputError(f"{path}: there is no SST {', nor '.join(problems)}. {remedy}.")


def _check_no_gaps(path: Path, grid: Grid, wanted: Ints, gaps: Bools) -> None:
    if gaps.any():
        raise InputError(
            f"{path}: SST is missing in and around {_cells(grid, gaps.sum(axis=0) > 0)}, in "
            f"{describe_months(wanted[gaps.any(axis=1)])}. "
            "Fill the gaps, or leave out those cells or years."
        )


def _cells(grid: Grid, chosen: Bools) -> str:
    places = describe_places(grid.lat[chosen], grid.lon[chosen])
    return f"{chosen.sum():,} of the {grid.n_cells:,} cells (centred at {places})"
