import numpy as np
import pytest

from schoolsim.models.cohorts import errors
from schoolsim.models.cohorts.settings.stocks import VonBertalanffy


def test_a_lognormal_matrix_has_its_mean_and_cv():
    matrix = errors.lognormal_matrix(np.array([0.8, 0.4]), 40_000, 0.5, np.random.default_rng(1))
    assert matrix.mean(axis=0) == pytest.approx([0.8, 0.4], rel=0.01)
    assert matrix.std(axis=0) / [0.8, 0.4] == pytest.approx(0.5, rel=0.02)


def test_confusion_keeps_the_sum_and_the_mean_and_has_its_cv():
    small, other = errors.confused(np.full(20_000, 15.0), np.full(20_000, 85.0), 0.3, np.random.default_rng(1))
    np.testing.assert_allclose(small + other, 100)
    assert (small.mean(), small.std()) == pytest.approx((15, 4.5), rel=0.02)


def test_nothing_is_confused_with_a_species_that_is_absent():
    small, other = errors.confused(np.array([0.0, 5, 0]), np.array([5.0, 0, 0]), 0.3, np.random.default_rng(1))
    assert (small.tolist(), other.tolist()) == ([0, 5, 0], [5, 0, 0])


def test_fish_of_the_mean_length_are_sliced_to_their_own_age():
    at_length = np.zeros(100)
    at_length[[14, 28, 40, 99]] = 1, 2, 3, 4  # 29, 57, 81 and 199 cm
    assert errors.sliced(at_length, 2.0 * np.arange(101), VonBertalanffy(), 5).tolist() == [1, 2, 3, 0, 4]
