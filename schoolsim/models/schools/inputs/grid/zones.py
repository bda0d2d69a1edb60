"""Zone maps: rectangles, or a zone for each cell."""

from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.tables.positions import describe_places, latitudes, longitudes
from schoolsim.tables.read import Table, read_table

MAX_ZONES = 1000

_RECTANGLES = ("zone", "lat_south", "lat_north", "lon_west", "lon_east")
_CORNERS = ("zone", "lat_south", "lon_west")
_BY_CELL = (_CORNERS, ("zone", "lat_centre", "lon_centre"), ("zone", "lat", "lon"))


def read_zones(path: str | Path, grid: Grid, *, whole: bool = True) -> Ints:
    """The zone of each cell, counted from 0. It is -1 outside a map that need not cover the ``whole`` grid."""
    table, numbers, claimed_by = _claims(path, grid)
    if (left := claimed_by < 0).any() and whole:
        raise InputError(
            f"{path}: no zone holds the cells centred at {describe_places(grid.lat[left], grid.lon[left])}. "
            "Give grid.zones a map that covers every cell."
        )
    zone = np.where(left, 0, numbers[claimed_by])
    table.refuse(~np.isin(numbers, zone), "zone", "holds no ocean cell. Use a map without it")
    return zone - 1


def read_regions(path: str | Path, grid: Grid) -> list[Ints]:
    """The cells of each zone of a map that need not cover the grid, nor lie within it.

    A zone too small to hold a cell's centre takes the cells that hold the middles of its rectangles.
    """
    table, numbers, claimed_by = _claims(path, grid)
    zone = np.where(claimed_by < 0, 0, numbers[claimed_by])
    middle = np.full(len(numbers), -1)
    if table.has(*_RECTANGLES):
        south, north, west, width = _extents(table)
        middle = grid.locate((south + north) / 2, west + width / 2)
    return [
        np.flatnonzero(zone == number) if number in zone else np.unique(middle[(numbers == number) & (middle >= 0)])
        for number in range(1, numbers.max() + 1)
    ]


def _claims(path: str | Path, grid: Grid) -> tuple[Table, Ints, Ints]:
    """The table, the zone of each row, and for each cell the row that takes it, or -1."""
    table = read_table(path, _RECTANGLES, *_BY_CELL)
    numbers = table.integers("zone", 1, MAX_ZONES)
    if gaps := sorted(set(range(1, numbers.max())) - set(numbers.tolist())):
        raise InputError(f"{path}: there is no zone {gaps[0]}. Number the zones from 1 without gaps.")
    is_rectangles = table.has("lat_north") or table.has("lon_east")
    cells_of_rows = _in_rectangles(table, grid) if is_rectangles else _at_points(table, grid)
    claimed_by = np.full(grid.n_cells, -1)
    for row, cells in enumerate(cells_of_rows):
        clashes = cells[(claimed_by[cells] >= 0) & (numbers[claimed_by[cells]] != numbers[row])][:1]
        if clashes.size:
            other = claimed_by[clashes[0]]
            raise table.error(
                row,
                "zone",
                f"takes the cell centred at {describe_places(grid.lat[clashes], grid.lon[clashes])}, "
                f"which line {table.lines[other]} puts in zone {numbers[other]}. Give each cell one zone",
            )
        claimed_by[cells] = row
    return table, numbers, claimed_by


def _extents(table: Table) -> tuple[Floats, Floats, Floats, Floats]:
    """The south, north and west edges of each rectangle, and its width."""
    if not table.has(*_RECTANGLES):
        raise InputError(f"{table.path}: rectangles need all of {', '.join(_RECTANGLES)}. Add the rest.")
    south, north = latitudes(table, "lat_south"), latitudes(table, "lat_north")
    west, east = longitudes(table, "lon_west"), longitudes(table, "lon_east")
    table.refuse(north <= south, "lat_north", "is not north of lat_south. Correct one of them")
    table.refuse(east == west, "lon_east", "equals lon_west. For the whole globe give 0 and 360")
    return south, north, west, 360 - (west - east) % 360


def _in_rectangles(table: Table, grid: Grid) -> list[Ints]:
    """The cells whose centres each rectangle holds. A rectangle owns its south and west edges."""
    south, north, west, width = _extents(table)
    lat, lon = grid.lat + 1e-9, grid.lon + 1e-9  # so that rounding cannot move a centre off an edge
    return [
        np.flatnonzero((lat >= south[row]) & (lat < north[row]) & ((lon - west[row]) % 360 < width[row]))
        for row in range(len(south))
    ]


def _at_points(table: Table, grid: Grid) -> list[Ints]:
    """The cell, if any, that each row names. Rows on land are skipped."""
    layout = next(layout for layout in _BY_CELL if table.has(*layout))
    inward = grid.size_degrees / 20 if layout == _CORNERS else 0  # corners may have been rounded
    cells = grid.locate(latitudes(table, layout[1]) + inward, longitudes(table, layout[2]) + inward)
    return [cell[cell >= 0] for cell in cells[:, None]]
