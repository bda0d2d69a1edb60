import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.models.schools.inputs.environment.regrid import make_regridder, weighted_mean
from tests.builders import box


def regrid(grid, lat, lon, field):
    regridder = make_regridder(grid, np.array(lat, float), np.array(lon, float))
    needed = np.array(field, float)[np.ix_(regridder.rows, regridder.columns)]
    return weighted_mean(regridder.weights, needed.reshape(1, -1))[0]


@given(st.sampled_from([3.75, 5, 6, 7.5, 10]), st.floats(0, 4), st.booleans(), st.sampled_from([170, 350]))
def test_interpolation_is_exact_for_a_plane(step, shift, southward, west):
    grid = box(-10, west, 5, 4, 4)
    lat = np.arange(-30 + shift, 30, step)[:: -1 if southward else 1]
    lon = np.arange(west - 20 + shift, west + 40, step)
    result = regrid(grid, lat, (lon + 180) % 360 - 180, 2 * lat[:, None] + 0.1 * lon)
    np.testing.assert_allclose(result, 2 * grid.lat + 0.1 * grid.lon, atol=1e-7)


def test_a_finer_source_is_averaged_over_its_valid_points():
    field = [[1, 2, 50], [6, np.nan, 50], [50, 50, 50]]
    np.testing.assert_allclose(regrid(box(-1, 0, 2, 1, 1), [-0.5, 0.5, 1.5], [0.5, 1.5, 2.5], field), [3])


@pytest.mark.parametrize("lon", [[0, 90, 180, 270], [0, 90, 180, 270, 360]])
def test_a_global_source_joins_at_its_seam(lon):
    field = np.tile([10, 0, 0, 20, 10][: len(lon)], (2, 1))
    np.testing.assert_allclose(regrid(box(-5, 310, 10, 1, 1), [-45, 45], lon, field), [15])


def test_cells_beyond_the_source_are_not_covered():
    regridder = make_regridder(box(20, 100, 5, 3, 1), np.array([20.0, 25, 30]), np.array([100.0, 105]))
    assert regridder.covered.tolist() == [True, True, False]
