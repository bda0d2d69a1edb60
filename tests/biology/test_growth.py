import numpy as np
import pytest
from scipy import stats

from schoolsim import load_scenario
from schoolsim.biology import growth
from schoolsim.scenario.life import GrowthCurve, LinearSpread, QuadraticSpread, Weight

AGES = np.array([2, 12, 24, 48])


def test_yellowfin_lengths_at_age():
    curves = load_scenario("wcpo-5").growth
    assert growth.mean_length_cm(curves.male, AGES) == pytest.approx([23.827, 68.515, 117.537, 137.121], abs=5e-4)
    assert growth.mean_length_cm(curves.female, AGES) == pytest.approx([26.767, 69.639, 117.144, 144.630], abs=5e-4)


def test_without_a_slowdown_growth_is_von_bertalanffy():
    length = growth.mean_length_cm(GrowthCurve(), np.arange(1, 85))
    assert length[[0, -1]] == pytest.approx([17.5, 147.0])
    assert np.diff(length)[1:] / np.diff(length)[:-1] == pytest.approx(np.exp(-0.058))


def test_the_quadratic_sd_is_floored_where_it_is_negative():
    mean = np.array([20.0, 80.0, 150.0])
    assert growth.length_sd_cm(QuadraticSpread(), mean) == pytest.approx([1, 7.079, 1])
    assert growth.length_sd_cm(LinearSpread(), mean) == pytest.approx([2, 8, 15])


def test_bins_hold_integrals_and_sum_to_one():
    chances = growth.binned_normal(np.array([1.0, 50.3, 199.0]), np.array([5.0, 0.8, 20.0]), np.arange(0.0, 201, 2))
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-14)
    assert chances[1, 25] == pytest.approx(stats.norm(50.3, 0.8).cdf(52) - stats.norm(50.3, 0.8).cdf(50))


def test_weight_at_length_and_length_at_weight_agree():
    assert growth.mean_weight_kg(Weight(), np.array(100.0)) == pytest.approx(17.593)
    edges = np.arange(0.0, 200.01, 0.1)
    middles = edges[:-1] + 0.05
    for chances, mean, sd in (
        (growth.weight_given_length(Weight(), np.array([100.0]), edges)[0], 17.593, 1.8585),
        (growth.length_given_weight(np.array([17.593]), edges)[0], 100.46, 4.0026),
    ):
        assert chances @ middles == pytest.approx(mean, rel=1e-4)
        assert np.sqrt(chances @ (middles - mean) ** 2) == pytest.approx(sd, rel=1e-3)
