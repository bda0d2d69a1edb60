"""The land of the western and central Pacific, for drawing maps."""

from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Bools, Floats
from schoolsim.resources import GRIDS
from schoolsim.tables.read import read_table

LAND_DEGREES = 0.5
LAND_LAT_EDGES = np.arange(-45, 45 + LAND_DEGREES, LAND_DEGREES)
LAND_LON_EDGES = np.arange(100, 220 + LAND_DEGREES, LAND_DEGREES)


@dataclass(frozen=True, eq=False)
class Land:
    """A mask to draw with ``pcolormesh(lon_edges, lat_edges, is_land)``."""

    lat_edges: Floats
    lon_edges: Floats
    """Degrees east, passing 180 without a break."""
    is_land: Bools
    """By (latitude, longitude), from the south-west."""


def load_land() -> Land:
    """Half-degree squares that are mostly land, in 45S-45N, 100E-140W."""
    names = ("lat_south", "lon_west", "lon_east")
    table = read_table(GRIDS / "wcpo-coast.csv", names)
    south, west, east = map(table.numbers, names)
    is_land = np.zeros((len(LAND_LAT_EDGES) - 1, len(LAND_LON_EDGES) - 1), dtype=bool)
    for row, first, end in zip(
        LAND_LAT_EDGES.searchsorted(south), *LAND_LON_EDGES.searchsorted([west, east]), strict=True
    ):
        is_land[row, first:end] = True
    return Land(LAND_LAT_EDGES.copy(), LAND_LON_EDGES.copy(), is_land)
