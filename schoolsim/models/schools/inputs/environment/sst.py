"""Sea surface temperature from netCDF, on the run's cells and months.

Give a monthly netCDF file, such as ERSST v5, Reynolds or ERA5. Any latitude-longitude grid is read: kelvin or Celsius,
axes in any order, direction or naming, a depth axis of length 1, packed values, any CF calendar. Several steps in a
month are averaged. Time bounds are read in their own units. An axis may be uneven, with a note, but not jump more than
4.5-fold in its spacing.

An axis with two or more points to a cell is averaged by area. A coarser one is interpolated linearly to the cell's
centre. Missing points, and points where a variable `land` is 1, get no weight. Nor do those at exactly 0 °C or at
HadISST's ice flag of -1000, which a note counts. A cell with no valid point takes the next points out, with a note.
Months or cells that are still lacking are an error that lists them. With `inputs.sst_gaps = "climatology"`, a month
that the file lacks gets the file's mean for that month of the year. A field whose mean within 45° of the equator
is under 5 °C is refused as anomalies.
"""

from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.netcdf_axes import find_sst, months_of_steps
from schoolsim.models.schools.inputs.environment.netcdf_field import Kind, on_cells, opened
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import CHANGE_YEARS, describe_months, months_of

_ZERO_CELSIUS_KELVIN = 273.15
_COLDEST_CELSIUS, _WARMEST_CELSIUS = -5.0, 45.0
_WARM_WITHIN_DEGREES, _LEAST_MEAN_CELSIUS = 45, 5.0
_HADISST_ICE = -1000


def read_sst(path: str | Path, grid: Grid, years: range, *, repeat: bool = False) -> tuple[Floats, list[str]]:
    """Degrees Celsius by (month, cell), and notes on what was filled or averaged. ``repeat`` fills missing months."""
    sst, notes = _read_months(Path(path), grid, months_of(years), repeat)
    is_warm = np.abs(grid.lat) < _WARM_WITHIN_DEGREES
    if is_warm.any() and (mean := sst[:, is_warm].mean()) < _LEAST_MEAN_CELSIUS:
        raise InputError(
            f"{path}: its mean within {_WARM_WITHIN_DEGREES} degrees of the equator is {mean:.1f} C, so these look "
            "like anomalies. Give the temperature itself."
        )
    return sst, notes


def _read_months(path: Path, grid: Grid, wanted: Ints, repeat: bool) -> tuple[Floats, list[str]]:
    kind = Kind("SST", _celsius, f", set inputs.sst_gaps to 'climatology', {CHANGE_YEARS}")
    with opened(path) as dataset:
        field = find_sst(path, dataset)
        given = np.unique(months_of_steps(path, dataset, field[field.dims[0]])[0]) if repeat else wanted
        if not (lacking := ~np.isin(wanted, given)).any():
            return on_cells(path, dataset, field, grid, wanted, kind)
        if len(np.unique(given % 12)) < 12:
            raise InputError(f"{path}: it covers only {describe_months(given)}. A climatology needs all twelve months.")
        sst, notes = on_cells(path, dataset, field, grid, given, kind)
    filled = np.array([sst[given % 12 == month].mean(axis=0) for month in range(12)])[wanted % 12]
    filled[~lacking] = sst[given.searchsorted(wanted[~lacking])]
    return filled, [*notes, f"{path.name}: its monthly means stand in for {describe_months(wanted[lacking])}."]


def read_climate_model(path: Path, grid: Grid, wanted: Ints) -> tuple[Floats, list[str]]:
    kind = Kind("SST", _celsius, " and any years of the closed loop, or change environment.warming's years")
    with opened(path) as dataset:
        return on_cells(path, dataset, find_sst(path, dataset), grid, wanted, kind)


def _celsius(path: Path, field: xr.DataArray, values: Floats, months: Ints) -> Floats:
    """Without units, kelvin is told by the size of the values. No sea that tuna live in is at exactly 0 C."""
    units = str(field.attrs.get("units", "")).strip()
    bare = units.lower().replace("degrees", "").replace("degree", "").replace("deg", "").strip(" _.\u00b0")
    if bare not in ("", "c", "celsius", "centigrade", "k", "kelvin", "kelvins"):
        raise InputError(f"{path}: '{field.name}' has units '{units}'. Give SST in degC or K.")
    values = np.where(
        (values == 0) | (values == _HADISST_ICE) | (np.abs(values - _ZERO_CELSIUS_KELVIN) < 1e-4), np.nan, values
    )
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
