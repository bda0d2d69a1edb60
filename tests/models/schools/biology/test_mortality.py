import numpy as np
import pytest

from schoolsim.models.schools.biology.mortality import mortality_per_year
from schoolsim.models.schools.settings.life import CubicMortality, DecliningMortality

LENGTHS = np.arange(0.0, 201)


def test_the_cubic_has_the_features_that_its_coefficients_imply():
    male, female = mortality_per_year(CubicMortality(floor_per_year=1e-9), LENGTHS)
    assert (male[100], female[100]) == pytest.approx((1.904922, 1.63301))
    assert LENGTHS[male > 1e-9].max() in (163, 164)
    assert LENGTHS[female > 1e-9].max() in (157, 158)
    assert LENGTHS[1::2][(male > female)[1::2]].min() == 61  # of the middles of 2 cm bins
    assert mortality_per_year(CubicMortality(), LENGTHS).min() == 0.4


def test_type_2_falls_smoothly_between_0_4_and_0_2_a_quarter():
    male, female = mortality_per_year(DecliningMortality(), LENGTHS) / 4
    assert (male == female).all()
    assert (np.diff(male) < 0).all()
    assert 0.2 < male.min() < male.max() < 0.4
