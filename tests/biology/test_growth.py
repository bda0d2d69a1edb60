import numpy as np
import pytest
from scipy import stats

from schoolsim import load_scenario
from schoolsim.biology import growth
from schoolsim.scenario.growth_curve import GrowthCurve

AGES = np.array([2, 12, 24, 48])


def test_yellowfin_lengths_at_age():
    curves = load_scenario("wcpo-5").growth
    assert growth.mean_length_cm(curves.male, AGES) == pytest.approx([23.827, 68.515, 117.537, 137.121], abs=5e-4)
    assert growth.mean_length_cm(curves.female, AGES) == pytest.approx([26.767, 69.639, 117.144, 144.630], abs=5e-4)


def test_without_a_slowdown_growth_is_von_bertalanffy():
    length = growth.mean_length_cm(GrowthCurve(), np.arange(1, 85))
    assert length[[0, -1]] == pytest.approx([17.5, 147.0])
    assert np.diff(length)[1:] / np.diff(length)[:-1] == pytest.approx(np.exp(-0.058))


def test_bins_hold_integrals_and_sum_to_one():
    chances = growth.binned_normal(np.array([1.0, 50.3, 199.0]), np.array([5.0, 0.8, 20.0]), np.arange(0.0, 201, 2))
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-14)
    assert chances[1, 25] == pytest.approx(stats.norm(50.3, 0.8).cdf(52) - stats.norm(50.3, 0.8).cdf(50))
