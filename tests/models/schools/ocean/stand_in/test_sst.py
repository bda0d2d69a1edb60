import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.ocean.stand_in.sst import stand_in_sst
from tests.builders import box


def test_it_is_a_sea_temperature_everywhere_in_the_box_in_any_year():
    grid = box(-40, 110, 1, 80, 100)
    sst = stand_in_sst(grid.lat, grid.lon, range(2500, 2501))
    assert 0 < sst.min() < sst.max() < 32


def test_a_year_is_the_same_in_any_run():
    lat, lon = np.array([1.0, 33]), np.array([-160.0, 150])
    longer = stand_in_sst(lat, lon, range(1980, 1990))
    np.testing.assert_array_equal(stand_in_sst(lat, lon, range(1981, 1982)), longer[12:24])


def test_outside_the_box_a_file_is_asked_for():
    with pytest.raises(InputError, match=r"2\.5N 20W\. Give a netCDF file"):
        stand_in_sst(np.array([2.5]), np.array([340.0]), range(1990, 1991))
