import numpy as np
import pytest

from schoolsim.models.schools.biology.maturity import share_mature
from schoolsim.models.schools.settings.life import MaturityByAge, MaturityByLength


def test_half_are_mature_at_107_96_cm():
    assert share_mature(MaturityByLength(), np.array(5), np.array(107.96)) == pytest.approx(0.5, abs=1e-3)


def test_maturity_by_age_has_three_steps():
    assert share_mature(MaturityByAge(), np.array([2, 21, 22, 24, 25, 84]), np.array(0)).tolist() == [
        0,
        0,
        0.5,
        0.5,
        1,
        1,
    ]
