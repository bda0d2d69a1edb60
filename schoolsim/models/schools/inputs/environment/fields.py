"""The files that growth, mortality, recruitment, habitat and warming depend on.

Your own field is a netCDF file with one variable, which may be a map, a series or both. Or it is a table with a
`value`, and any of `lat` and `lon` or `zone`, and of `year` and `month` or `quarter`. It must cover every cell and
month, and in the closed loop the projected years too. Without a slope or a curve, its values are the multipliers
themselves.
"""

from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import describe_months, months_of
from schoolsim.models.schools.settings.environment import MEAN_SST, SST
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.section import is_file_name
from schoolsim.tables.dates import read_dated_table
from schoolsim.tables.files import fingerprint, opening
from schoolsim.tables.positions import POSITION_COLUMNS, describe_places, latitudes, longitudes
from schoolsim.tables.read import KINDS, Table

WARMING = "warming"
BASELINE_YEARS = 10
_NETCDF_MARKS = (b"CDF", b"\x89HDF")


def field_sources(scenario: SchoolScenario) -> dict[str, str]:
    rule = scenario.environment
    names = {f"{name}_field": effect.field for name, effect in rule.effects.items()} | {WARMING: rule.warming.file}
    return {key: fingerprint(name) if is_file_name(name) else name for key, name in names.items() if name}


def load_fields(scenario: SchoolScenario, grid: Grid, years: range) -> tuple[dict[str, Floats], list[str]]:
    """By (month, cell): each process's field that is a file, and the degrees that a climate model adds. With notes."""
    fields, notes = {}, []
    for name, effect in scenario.environment.effects.items():
        if is_file_name(effect.field):
            fields[name], own = read_field(Path(effect.field), grid, years)
            notes += own
        elif effect.field not in ("", SST, MEAN_SST):
            remedy = suggest(effect.field, [SST, MEAN_SST])
            raise InputError(f"environment.{name}.field: '{effect.field}' is neither a file nor built in. {remedy}")
    if scenario.environment.warming.file:
        fields[WARMING], own = _read_warming(scenario, grid, years)
        notes += own
    return fields, list(dict.fromkeys(notes))


def is_netcdf(path: Path) -> bool:
    with opening(path), path.open("rb") as file:
        return file.read(4).startswith(_NETCDF_MARKS)


def read_field(path: Path, grid: Grid, years: range) -> tuple[Floats, list[str]]:
    if is_netcdf(path):
        from schoolsim.models.schools.inputs.environment.netcdf_field import read_any_field

        values, notes = read_any_field(path, grid, months_of(years))
    else:
        values, notes = _read_table(path, grid, months_of(years))
    return np.broadcast_to(values, (12 * len(years), grid.n_cells)), notes


def _read_warming(scenario: SchoolScenario, grid: Grid, years: range) -> tuple[Floats, list[str]]:
    from schoolsim.models.schools.inputs.environment.sst import read_climate_model

    rule, added = scenario.environment.warming, np.zeros((len(years), 12, grid.n_cells))
    first = rule.from_year or scenario.time.first_year
    start, end = rule.baseline_years or (first, first + BASELINE_YEARS - 1)
    baseline, warmed = np.arange(start, end + 1), np.arange(max(first, years.start), years.stop)
    read = np.union1d(baseline, warmed)
    sst, notes = read_climate_model(Path(rule.file), grid, (12 * read[:, None] + np.arange(12)).ravel())
    sst = sst.reshape(len(read), 12, -1)
    added[warmed - years.start] = sst[read.searchsorted(warmed)] - sst[read.searchsorted(baseline)].mean(axis=0)
    return added.reshape(-1, grid.n_cells), notes


def _read_table(path: Path, grid: Grid, months: Ints) -> tuple[Floats, list[str]]:
    """It may have a position or a zone, and a year, a month or quarter, or both. Rows that share these are averaged."""
    names = ("year", "quarter", "month", "zone", *(name for position in POSITION_COLUMNS for name in position))
    table = read_dated_table(path, ("value",), ("multiplier",), optional=(*names, *KINDS))
    table = table.only(np.isin(*_times(table, months)) & (_places(table, grid)[0] >= 0))
    table.require_one_kind()
    value = table.numbers("value" if table.has("value") else "multiplier", allow_missing=True)
    if not any(map(table.has, names)) and len(value) > 1:
        raise InputError(f"{path}: nothing says where or when a value holds. Add lat and lon, zone, year or month.")
    (when, of_month), (where, of_cell) = _times(table, months), _places(table, grid)
    periods, period = np.unique(of_month, return_inverse=True)
    used = np.isin(when, periods) & (where >= 0) & np.isfinite(value)
    strata, shape = (periods.searchsorted(when[used]), where[used]), (len(periods), of_cell.max() + 1)
    count = total_by(None, strata, shape)
    field = ratio(total_by(value[used], strata, shape), count)[np.ix_(period, of_cell)]
    if (gaps := np.isnan(field)).any():
        cells, lacking = gaps.any(axis=0), gaps.any(axis=1)
        place = (
            ""
            if gaps[lacking].all()
            else f" in the cells centred at {describe_places(grid.lat[cells], grid.lon[cells])}"
        )
        time = "" if lacking.all() and place else f" for {describe_months(months[lacking])}"
        raise InputError(f"{path}: there is no value{place}{time}. Give one for every cell and month of the run.")
    return field, [f"{path.name}: up to {count.max():.0f} rows of one time and place were averaged."] * int(
        count.max() > 1
    )


def _times(table: Table, months: Ints) -> tuple[Ints, Ints]:
    """A number for each row's period, and for the period that holds each month."""
    rows, wanted = np.zeros(len(table.lines), int), np.zeros(len(months), int)
    if table.has("year"):
        rows, wanted = 12 * table.years(), months // 12 * 12
    if table.has("month"):
        return rows + table.months() - 1, wanted + months % 12
    if table.has("quarter"):
        return rows + table.integers("quarter", 1, 4) - 1, wanted + months % 12 // 3
    return rows, wanted


def _places(table: Table, grid: Grid) -> tuple[Ints, Ints]:
    """Likewise for places and cells. A row off the grid has -1."""
    for lat, lon in POSITION_COLUMNS:
        if table.has(lat, lon):
            return grid.locate(latitudes(table, lat), longitudes(table, lon)), np.arange(grid.n_cells)
    if half := [name for position in POSITION_COLUMNS for name in position if table.has(name)]:
        raise InputError(f"{table.path}: it has {half[0]}, but not the other half of a position. Add that.")
    if table.has("zone"):
        return table.integers("zone", 1, grid.n_zones) - 1, grid.zone
    return np.zeros(len(table.lines), int), np.zeros(grid.n_cells, int)
