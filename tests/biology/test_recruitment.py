import numpy as np
import pytest

from schoolsim.biology.recruitment import beverton_holt, fit_beverton_holt


def test_beta_gives_half_of_alpha_and_no_spawners_give_nothing():
    assert beverton_holt(np.array([0.0, 2300.0]), 550_000, 2300).tolist() == [0, 275_000]
    assert beverton_holt(np.array([0.0, 1.0]), 550_000, 0).tolist() == [0, 550_000]


def test_the_fit_recovers_a_curve_and_keeps_the_mean_under_noise():
    spawners = np.geomspace(1e5, 5e6, 40_000)
    expected = 6e7 * spawners / (8e5 + spawners)
    assert fit_beverton_holt(spawners, expected) == pytest.approx((6e7, 8e5), rel=1e-4)
    noisy = expected * np.random.default_rng(0).lognormal(-0.18, 0.6, len(spawners))
    assert fit_beverton_holt(spawners, noisy) == pytest.approx((6e7, 8e5), rel=0.03)
