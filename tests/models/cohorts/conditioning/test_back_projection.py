import numpy as np
import pytest

from schoolsim.models.cohorts.conditioning.back_projection import back_project


def test_it_undoes_a_forward_projection_and_earlier_years_get_the_mean():
    random = np.random.default_rng(1)
    recruits, z, numbers = random.uniform(1, 2, 16), random.uniform(0.4, 1.2, (15, 8)), np.zeros(8)
    for year, born in enumerate(recruits):
        numbers = np.array([born, *(numbers * np.exp(-z[year - 1]))[:-1]])
    found = back_project(numbers, z)
    assert found[-7:] == pytest.approx(recruits[-7:])
    assert found[:-7] == pytest.approx(recruits[-7:-1].mean())
