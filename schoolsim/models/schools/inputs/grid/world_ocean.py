"""The sea of the whole globe in 5-degree cells, and the part of it that a map of zones holds."""

from functools import cache

import numpy as np
import scipy

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.resources import GRIDS
from schoolsim.tables.positions import unwrap
from schoolsim.tables.read import read_table

CELL_DEGREES = 5.0


@cache
def world_ocean() -> Grid:
    names = ("lat_south", "lon_west", "lon_east")
    runs = zip(*map(read_table(GRIDS / "ocean.csv", names).numbers, names), strict=True)
    south, west = np.transpose([(lat, lon) for lat, first, end in runs for lon in np.arange(first, end, CELL_DEGREES)])
    return _grid(south, west)


def sea_within(zone: Ints) -> Grid:
    """From the zone of each of the world's cells, or -1. Water that land cuts off from a zone's bulk is left out."""
    world, inside = world_ocean(), zone >= 0
    south, west = world.lat[inside] - CELL_DEGREES / 2, unwrap(world.lon[inside] - CELL_DEGREES / 2)
    grid = _grid(south, west)
    waters = scipy.ndimage.label(grid.cell_index >= 0)[0][_places(south, west)]
    main = [np.bincount(waters[zone[inside] == one]).argmax() for one in np.unique(zone[inside])]
    return _grid(south[np.isin(waters, main)], west[np.isin(waters, main)])


def _places(south: Floats, west: Floats) -> tuple[Ints, Ints]:
    row, column = (np.rint((axis - axis.min()) / CELL_DEGREES).astype(np.int64) for axis in (south, west))
    return row, column


def _grid(south: Floats, west: Floats) -> Grid:
    row, column = _places(south, west)
    order = np.lexsort((column, row))
    return Grid(float(south.min()), float(west.min()), CELL_DEGREES, row[order], column[order], np.zeros_like(row))
