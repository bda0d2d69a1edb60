import numpy as np
import pytest

from schoolsim.report.basemap import Basemap, latitude_label, longitude_label
from tests.oceans import ISLANDS, grid_of, open_grid


def test_the_grid_is_rebuilt_from_its_cells():
    grid = grid_of(ISLANDS, lon_west=170.0, size=2.5)
    ocean = Basemap.of_cells(grid.lat, grid.lon, grid.zone + 1, 2.5)
    np.testing.assert_array_equal(ocean.grid.cell_index, grid.cell_index)
    assert ocean.extent == (170, 185, -10, 2.5)


def test_borders_part_zones_and_do_not_follow_coasts():
    lon, lat = Basemap(grid_of("~~#~ ~~~~", zones=2)).borders
    np.testing.assert_array_equal([lon, lat], [[150, 150, np.nan], [-10, -5, np.nan]])


@pytest.mark.parametrize(
    ("west", "south", "land_west"), [(140, 0, 100), (-170, 0, -260), (-30, 0, None), (140, 50, None)]
)
def test_land_is_drawn_where_the_mask_covers_the_grid(west, south, land_west):
    land = Basemap(open_grid(2, 2, lon_west=west, lat_south=south)).land
    assert (land and land[1][0]) == land_west


def test_degrees_are_named_by_hemisphere():
    assert list(map(longitude_label, [150, 180, 210, 360, -2.5])) == ["150°E", "180°", "150°W", "0°", "2.5°W"]
    assert list(map(latitude_label, [-20, 0, 5])) == ["20°S", "0°", "5°N"]
