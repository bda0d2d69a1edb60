import numpy as np
import pytest
import xarray as xr

from schoolsim.models.schools.inputs.stand_in.sst import climatology_notes, stand_in_sst
from tests.builders import box


def test_it_is_a_sea_temperature_everywhere_in_the_box_in_any_year():
    grid = box(-40, 110, 1, 80, 100)
    sst = stand_in_sst(grid.lat, grid.lon, range(2500, 2501))
    assert 0 < sst.min() < sst.max() < 32


def test_a_year_is_the_same_in_any_run():
    lat, lon = np.array([1.0, 33]), np.array([-160.0, 150])
    longer = stand_in_sst(lat, lon, range(1980, 1990))
    np.testing.assert_array_equal(stand_in_sst(lat, lon, range(1981, 1982)), longer[12:24])


def test_outside_the_box_it_is_near_the_real_climatology_and_says_what_it_is(pacific):
    with xr.open_dataset(pacific / "sst" / "reynolds_sst_native_1950-2001.nc") as real:
        sea = real.sst.where(real.land == 0).sel(lat=slice(-50, 50), lon=slice(215, 360), time=slice("1990", "1990"))
        points = sea.stack(point=("lat", "lon")).dropna("point").load()
    lat, lon = points.lat.values, points.lon.values
    assert np.sqrt(np.mean((stand_in_sst(lat, lon, range(1990, 1991)) - points.values) ** 2)) < 2.5
    assert "climatology by latitude" in climatology_notes(lat, lon)[0]


def test_it_has_no_step_at_the_edge_of_the_box():
    sst = stand_in_sst(np.array([39.99, 40.01, 0, 0]), np.array([150, 150, 209.99, 210.01]), range(1990, 1991))
    assert sst[:, ::2] == pytest.approx(sst[:, 1::2], abs=0.05)
