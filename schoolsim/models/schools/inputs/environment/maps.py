"""Tables of habitat by cell, and of recruitment deviations by zone.

`inputs.habitat` is a table of `lat, lon, habitat`, above 0 and in any unit, with a row in every cell.
`inputs.recruitment` is a table of `year, quarter, zone, multiplier` that covers the run.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import softmax

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import CHANGE_YEARS, describe_years
from schoolsim.sphere import great_circle_km
from schoolsim.tables.positions import POSITION_COLUMNS, describe_places, latitudes, longitudes
from schoolsim.tables.read import KINDS, Table, read_table

HABITAT_RANGE_KM = 550.0


def blend_of(lat: Floats, lon: Floats, grid: Grid, range_km: float = HABITAT_RANGE_KM) -> Floats:
    """By (cell, point): weights that sum to 1, and fall with distance as a bell of that SD."""
    distance = great_circle_km(grid.lat[:, None], grid.lon[:, None], lat, lon)
    return softmax(-((distance / range_km) ** 2) / 2, axis=1)


def with_smooth_habitat(habitat: Floats | None, rows: list[list[float]], grid: Grid) -> Floats | None:
    """Multiplied by that of ``movement.habitat``, and with a mean of 1."""
    if not rows:
        return habitat
    lat, lon, logs = np.transpose(rows)
    both = np.exp(blend_of(lat, lon, grid) @ logs) * (1 if habitat is None else habitat)
    return both / both.mean()


def on_the_grid(table: Table, grid: Grid, position: Sequence[str]) -> tuple[Table, Ints]:
    """The rows of a map that lie in cells, which must be of one kind, and those cells. If none does, all have -1."""
    cell = grid.locate(latitudes(table, position[0]), longitudes(table, position[1]))
    table = table.only(cell >= 0)
    table.require_one_kind()
    return table, cell[cell >= 0] if (cell >= 0).any() else cell


def read_habitat(path: str, grid: Grid) -> Floats:
    """By cell, with a mean of 1. The rows that lie in one cell are averaged."""
    table = read_table(path, *((*position, "habitat") for position in POSITION_COLUMNS), optional=KINDS)
    table, cell = on_the_grid(table, grid, next(position for position in POSITION_COLUMNS if table.has(*position)))
    value = table.numbers("habitat")
    table.refuse((value <= 0) & (cell >= 0), "habitat", "is not above 0. Give poor water a small value")
    count = np.bincount(cell[cell >= 0], minlength=grid.n_cells)
    if not count.all():
        places = describe_places(grid.lat[count == 0], grid.lon[count == 0])
        raise InputError(f"{path}: no row lies in the cells centred at {places}. Give every cell a habitat.")
    habitat = np.bincount(cell[cell >= 0], value[cell >= 0]) / count
    return habitat / habitat.mean()


def read_deviations(path: str, grid: Grid, years: range) -> Floats:
    """Multipliers by (month, zone)."""
    table = read_table(path, ("year", "quarter", "zone", "multiplier")).in_years(years)
    quarter = 4 * (table.years() - years[0]) + table.integers("quarter", 1, 4) - 1
    zone, multiplier = table.integers("zone", 1, grid.n_zones) - 1, table.numbers("multiplier")
    table.refuse(multiplier < 0, "multiplier", "is negative. Give a factor, and not its log")
    table.refuse_repeats([quarter, zone], "quarter and zone")
    given, in_run = np.full((4 * len(years), grid.n_zones), np.nan), (quarter >= 0) & (quarter < 4 * len(years))
    given[quarter[in_run], zone[in_run]] = multiplier[in_run]
    if (lacking := np.flatnonzero(np.isnan(given).any(axis=1))).size:
        raise InputError(
            f"{path}: it lacks a quarter or a zone in {describe_years(years[0] + np.unique(lacking // 4))}. "
            f"Add the rows, set recruitment.deviations to 'drawn', {CHANGE_YEARS}."
        )
    return np.repeat(given, 3, axis=0)
