import numpy as np
import pytest

from schoolsim.biology.slicing import slice_lengths
from schoolsim.errors import InputError

EDGES = np.arange(0.0, 60, 10)


def test_a_bin_is_shared_by_width_and_the_end_classes_take_the_tails():
    fish = np.array([[1.0, 10, 100, 1000, 10000]])
    np.testing.assert_allclose(slice_lengths(fish, EDGES, lambda age: 12.5 * age, [1, 2]), [[3.5, 57.5, 11050]])


def test_fish_on_a_curve_get_their_own_ages():
    def growth(age):
        return 200 * (1 - np.exp(-0.2 * age))

    ages, edges = np.random.default_rng(0).exponential(3, 5000), np.linspace(0, 200, 20001)
    sliced = slice_lengths(np.histogram(growth(ages), edges)[0], edges, growth, np.arange(1, 8))
    np.testing.assert_allclose(sliced, np.bincount(np.minimum(ages, 7).astype(int)), atol=1)


def test_a_curve_that_stops_rising_is_refused():
    with pytest.raises(InputError, match="does not rise"):
        slice_lengths(np.ones(5), EDGES, lambda age: np.minimum(10 * age, 20), [1, 2, 3])
