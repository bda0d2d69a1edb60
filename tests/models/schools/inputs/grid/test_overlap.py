import numpy as np

from schoolsim.models.schools.inputs.grid.overlap import cell_weights, lat_overlap, lon_overlap
from tests.builders import box


def test_longitudes_overlap_across_greenwich():
    assert lon_overlap(np.array([357.0, 364]), np.array([0.0, 5, 355, 360])).tolist() == [[4, 0, 3]]


def test_half_of_a_hemisphere_is_below_30_degrees():
    low, high = lat_overlap(np.array([0.0, 90]), np.array([0.0, 30, 90]))[0]
    np.testing.assert_allclose(low, high)


def test_cell_weights_are_products_of_the_two_axes():
    weights = cell_weights(box(0, 0, 1, 2, 1), np.array([[1.0, 2], [0, 3]]), np.array([[10.0, 100]]))
    assert weights.toarray().tolist() == [[10, 100, 20, 200], [0, 0, 30, 300]]
