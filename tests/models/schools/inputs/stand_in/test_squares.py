import numpy as np

from schoolsim.models.schools.inputs.stand_in.squares import base_grid, kernel_map


def test_equal_heights_give_a_level_map():
    np.testing.assert_allclose(kernel_map(base_grid().lat, base_grid().lon, np.full((3, 4), 2.0)), 2)


def test_heights_run_from_the_south_west():
    values = kernel_map(np.array([0.0, 0, 10, 10]), np.array([0.0, 10, 0, 10]), np.array([[0.0, 1], [0, 0]]))
    assert values.argmax() == 1
