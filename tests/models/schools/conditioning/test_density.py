import numpy as np
import pytest
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.models.schools.conditioning.density import wanted_by_cell
from schoolsim.scenario.imitation import Imitation
from tests.builders import box, write
from tests.oceans import inputs_of, scenario_of

GRID = box(0, 170, 5, 2, 4)
ROWS = [f"{lat},{lon},{lon - 170}" for lat, lon in zip(GRID.lat, GRID.lon, strict=True)]


def density(path="", sst=30.0):
    inputs = inputs_of(scenario_of("wcpo-1", 1), GRID, sst=sst)
    wanted, notes = wanted_by_cell(Imitation(density=str(path)), inputs, range(1962, 1963))
    return wanted / GRID.area_km2, " ".join(notes)


def test_with_no_map_fish_are_half_as_dense_at_22_degrees():
    assert density(sst=22.0)[0] == pytest.approx(0.5)
    assert density()[0] == pytest.approx(1, abs=0.02) and "assumed" in density()[1]


def test_rows_of_one_cell_are_averaged_and_those_on_land_are_skipped(tmp_path):
    path = write(tmp_path / "map.csv", "lat,lon,density", *ROWS, "2,172,7.5", "50,100,-1", "3,173,")
    assert density(path)[0] == pytest.approx([5, *(GRID.lon[1:] - 170)])


def test_cells_that_a_table_lacks_take_their_zones_level_with_a_note(tmp_path):
    values, notes = density(write(tmp_path / "map.csv", "lat,lon,density", *ROWS[:4]))
    assert values[4:] == pytest.approx(10) and "lacks the cells" in notes


def test_a_netcdf_map_may_have_a_gap_on_land(tmp_path):
    lat, lon = np.arange(0.5, 10), np.arange(170.5, 190)
    values = np.tile(lon - 170, (10, 1))
    values[:2, 2] = np.nan
    xr.Dataset({"fish": (("lat", "lon"), values)}, {"lat": lat, "lon": lon}).to_netcdf(tmp_path / "map.nc")
    assert density(tmp_path / "map.nc")[0] == pytest.approx(GRID.lon - 170, rel=0.02)


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["2,172,-0.3"], "not its log"), (["2,172,0"], "values above 0"), (["-50,10,3"], "values above 0")],
)
def test_maps_that_say_nothing_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        density(write(tmp_path / "map.csv", "lat,lon,density", *rows))
