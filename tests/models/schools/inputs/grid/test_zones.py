import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.zones import read_regions, read_zones
from tests.builders import box, write

GRID = box(0, 170, 5, 1, 4)
RECTANGLES = "zone,lat_south,lat_north,lon_west,lon_east"


@pytest.mark.parametrize(
    "lines",
    [
        [RECTANGLES, "1,0,5,170,175", "2,0,5,175E,175W", "1,0,5,-175,-170"],
        [RECTANGLES, "2,0,5,177.5,187.5", "1,-90,90,187.5,177.5"],
        ["lat_south,lon_west,zone", "0,170,1", "0,175,2", "0,-180,2", "0,185,1", "40,0,1"],
        ["lat,lon,zone", "2.5,172.5,1", "2.5,177.5,2", "2.5,182.5,2", "2.5,187.5,1"],
    ],
)
def test_rectangles_and_cells_give_one_map(tmp_path, lines):
    assert read_zones(write(tmp_path / "z.csv", *lines), GRID).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1,0,5,170,185"], "no zone holds the cells centred at 2.5N 172.5W"),
        (["1,0,5,170,185", "2,0,5,180,190"], "line 3: zone '2' takes the cell .* 177.5W, which line 2"),
        (["1,0,5,170,180", "3,0,5,180,190"], "there is no zone 2"),
        (["1,0,5,170,190", "2,10,20,170,190"], "line 3: zone '2' holds no ocean cell"),
        (["0,0,5,170,190"], "not a whole number from 1"),
        (["1,5,0,170,190"], "not north of lat_south"),
    ],
)
def test_bad_maps(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_zones(write(tmp_path / "z.csv", RECTANGLES, *rows), GRID)


def test_regions_may_leave_cells_out_lie_off_the_grid_or_be_smaller_than_a_cell(tmp_path):
    path = write(tmp_path / "z.csv", RECTANGLES, "1,0,5,170,180", "2,20,30,170,180", "3,0,1,186,187")
    assert [cells.tolist() for cells in read_regions(path, GRID)] == [[0, 1], [], [3]]
