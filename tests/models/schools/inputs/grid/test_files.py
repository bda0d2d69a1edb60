import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid import files as grid_files
from schoolsim.models.schools.inputs.grid.files import load_grid, read_cells
from schoolsim.models.schools.settings.scenario import GridFiles
from tests.builders import write

HEADER = "lat_south,lon_west,size_degrees"


def test_the_built_in_ocean_is_250_connected_cells():
    grid = load_grid(GridFiles())
    assert (grid.n_cells, grid.n_zones) == (250, 1)
    assert ndimage.label(grid.cell_index >= 0)[1] == 1


def test_the_built_in_cells_are_mostly_ocean(pacific):
    fractions = pd.read_csv(pacific / "grid" / "ocean_fraction_5deg.csv")
    inside = load_grid(GridFiles()).locate(fractions["lat_centre"], fractions["lon_centre"]) >= 0
    assert inside.sum() == 250
    assert fractions["ocean_fraction"][inside].min() > 0.5


def test_the_built_in_zones():
    two, seven = (load_grid(GridFiles(zones=name)) for name in ("wcpo-2", "wcpo-7"))
    np.testing.assert_array_equal(two.zone, two.lon > 180)
    cells = seven.locate([20, 20, 19, -10, -10, -11, -11], [159, 160, 129, 159, 160, 159, 160])
    assert seven.zone[cells].tolist() == list(range(7))


@given(
    st.sampled_from([0.25, 1 / 3, 1, 2.5, 7]),
    st.integers(-180, 179),
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9)), min_size=1, unique=True),
    st.booleans(),
)
def test_any_lattice_anywhere_keeps_its_cells(tmp_path_factory, size, west, cells, signed):
    lat, lon = np.array(cells).T * size + [[-20], [west]]
    written = (lon + 180) % 360 - 180 if signed else lon % 360
    rows = [f"{y:.4f},{x:.4f},{size:.4f}" for y, x in zip(lat, written, strict=True)]
    grid = read_cells(write(tmp_path_factory.getbasetemp() / "cells.csv", HEADER, *rows))
    assert sorted(grid.locate(lat + size / 2, lon + size / 2)) == list(range(len(cells)))
    assert grid.cell_index.shape == tuple(np.ptp(cells, axis=0) + 1)


def test_centres_across_greenwich_take_the_default_zone(tmp_path):
    path = write(tmp_path / "c.csv", "lat_center,lon_center,size_degrees", "1N,1E,2", "1N,1W,2")
    grid = load_grid(GridFiles(cells=path))
    assert (grid.lat_south, grid.lon.tolist(), grid.zone.tolist()) == (0, [359, 361], [0, 0])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("-7,150,5", "line 5: lat_south '-7' is off the 5-degree lattice"),
        ("0,-210,5", "line 5: this cell is also on line 2"),
        ("10,150,2", "line 5: size_degrees '2' differs from 5"),
        ("90,150,5", "line 5: lat_south '90' crosses a pole"),
    ],
)
def test_bad_cells(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read_cells(write(tmp_path / "c.csv", HEADER, "0,150,5", "0,155,5", "5,150,5", row))


def test_limits(tmp_path, monkeypatch):
    path = write(tmp_path / "c.csv", HEADER, "0,0,0.01", "60,170,0.01")
    with pytest.raises(InputError, match="102,023,001 squares"):
        read_cells(path)
    monkeypatch.setattr(grid_files, "MAX_CELLS", 1)
    with pytest.raises(InputError, match="2 cells, and the limit is 1"):
        read_cells(path)


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(InputError, match=r"grid\.zones.*Did you mean 'wcpo-7'"):
        load_grid(GridFiles(zones="wcpo7"))
