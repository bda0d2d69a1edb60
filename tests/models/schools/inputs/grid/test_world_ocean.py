import numpy as np
import pandas as pd
import pytest

from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.inputs.grid.world_ocean import world_ocean
from schoolsim.models.schools.settings.scenario import GridFiles


def test_the_mask_agrees_with_an_independent_table_of_ocean_fractions(pacific):
    table = pd.read_csv(pacific / "grid" / "ocean_fraction_5deg.csv").query("-75 <= lat_south < 80")
    table = table.query("lat_south != 5 or lon_west != 275")  # Panama is closed
    clear = table[(table.ocean_fraction - 0.5).abs() > 0.05]
    assert np.array_equal(world_ocean().locate(clear.lat_centre, clear.lon_centre) >= 0, clear.ocean_fraction > 0.5)


def test_an_ocean_may_cross_greenwich_and_leaves_out_the_sea_beyond_an_isthmus(tmp_path):
    (tmp_path / "atlantic.csv").write_text("zone,lat_south,lat_north,lon_west,lon_east\n1,-30,30,-100,15\n")
    grid = load_grid(GridFiles(cells="ocean", zones=str(tmp_path / "atlantic.csv")))
    gulf_of_guinea, brazil, off_peru = grid.locate([-2, -10, -12], [2, -50, -85])
    assert gulf_of_guinea >= 0
    assert brazil == off_peru == -1
    assert grid.area_km2.sum() == pytest.approx(40e6, rel=0.15)
