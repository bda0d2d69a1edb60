import numpy as np
import pytest

from schoolsim.models.schools.biology import growth
from schoolsim.models.schools.settings.life import LinearSpread, QuadraticSpread, Weight


def test_the_quadratic_sd_is_floored_where_it_is_negative():
    mean = np.array([20.0, 80.0, 150.0])
    assert growth.length_sd_cm(QuadraticSpread(), mean) == pytest.approx([1, 7.079, 1])
    assert growth.length_sd_cm(LinearSpread(), mean) == pytest.approx([2, 8, 15])


def test_weight_at_length_has_the_papers_mean_and_sd():
    assert growth.mean_weight_kg(Weight(), np.array(100.0)) == pytest.approx(17.593)
    edges = np.arange(0.0, 200.01, 0.1)
    middles, chances = edges[:-1] + 0.05, growth.weight_given_length(Weight(), np.array([100.0]), edges)[0]
    assert chances @ middles == pytest.approx(17.593, rel=1e-4)
    assert np.sqrt(chances @ (middles - 17.593) ** 2) == pytest.approx(1.8585, rel=1e-3)
