"""How the fish should be spread within each zone.

`--density` is a map of fish per unit area, in any unit. It is a netCDF file with one variable, or a table of
`lat, lon, density`. `value` and SPC's `rel_abund` serve as that name too. Rows of one cell are averaged, whatever their
dates. In a table, cells without a value take the prior, scaled to the zone's other cells. A netCDF file must cover
every cell, though neighbouring points stand in for land.

The prior is assumed: even in warm water, and falling off where the mean SST is below `conditioning.coolest_celsius`.
"""

from pathlib import Path

import numpy as np
from scipy.special import expit

from schoolsim.arrays import Floats, ratio
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.fields import is_netcdf, read_field
from schoolsim.models.schools.inputs.environment.maps import on_the_grid
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.scenario.imitation import Imitation
from schoolsim.tables.positions import POSITION_COLUMNS, describe_places
from schoolsim.tables.read import KINDS, read_table

FALL_CELSIUS = 2.0
_LAYOUTS = [
    (*position, name)
    for name in ("density", "value", "rel_abund")
    for position in (*POSITION_COLUMNS, ("lat_5", "lon_5"))
]


def wanted_by_cell(rule: Imitation, inputs: Inputs, years: range) -> tuple[Floats, list[str]]:
    """With notes."""
    grid = inputs.grid
    prior = expit((inputs.sst.mean(axis=0) - rule.coolest_celsius) / FALL_CELSIUS)
    if not rule.density:
        if inputs.habitat is not None:
            return inputs.habitat, ["Within a zone, the fish are to be spread as inputs.habitat is."]
        note = (
            f"Within a zone, the fish are assumed to be even in warm water, and to fall off below about "
            f"{rule.coolest_celsius:g} °C. Give --density a map if you have one."
        )
        return prior * grid.area_km2, [note]
    density, notes = _read(path := Path(rule.density), grid, years)
    known = np.isfinite(density)
    if not (density[known] > 0).any() or (density[known] < 0).any():
        raise InputError(f"{path}: it must have values above 0 in the fit's regions, and none below. Correct it.")
    known &= (np.bincount(grid.zone, np.nan_to_num(density)) > 0)[grid.zone]
    level = ratio(*(np.bincount(grid.zone, np.where(known, one, 0)) for one in (density, prior)), otherwise=1)
    notes.append(f"Within a zone, the fish are to be spread as in {path.name}.")
    if not known.all():
        places = describe_places(grid.lat[~known], grid.lon[~known])
        notes.append(f"{path.name} lacks the cells at {places}, where the fish are assumed to go by temperature.")
    return np.where(known, density, level[grid.zone] * prior) * grid.area_km2, notes


def _read(path: Path, grid: Grid, years: range) -> tuple[Floats, list[str]]:
    """By cell, with NaN where it has none."""
    if is_netcdf(path):
        field, notes = read_field(path, grid, years)
        return field.mean(axis=0), notes
    table = read_table(path, *_LAYOUTS, optional=KINDS)
    lat, lon, name = next(layout for layout in _LAYOUTS if table.has(*layout))
    table, cell = on_the_grid(table, grid, (lat, lon))
    value = table.numbers(name, allow_missing=True)
    table.refuse((value < 0) & (cell >= 0), name, "is negative. Give a density and not its log, or leave it empty")
    used = (cell >= 0) & np.isfinite(value)
    return ratio(np.bincount(cell[used], value[used], grid.n_cells), np.bincount(cell[used], None, grid.n_cells)), []
