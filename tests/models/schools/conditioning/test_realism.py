import numpy as np
import pytest

from schoolsim.models.schools.conditioning.realism import Measure, _trend


def test_a_measure_misses_by_the_same_factor_either_way():
    assert [Measure("", ours, 2.0, 1.5).misses for ours in (0.0, 1.3, 1.4, 2.9, 3.1)] == [
        True,
        True,
        False,
        False,
        True,
    ]


def test_a_trend_skips_the_quarters_with_no_index():
    assert _trend(np.array([8, 8, np.nan, 5, 5, 3, 3, 2, 2, np.nan])) == pytest.approx(0.25)
