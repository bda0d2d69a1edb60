import numpy as np
import pytest

from schoolsim.models.schools.inputs.environment.soi import read_soi
from schoolsim.models.schools.inputs.stand_in.enso import enso_signal, stand_in_soi


def test_a_year_is_the_same_in_any_run_and_repeats():
    year = stand_in_soi(range(1983, 1984))
    np.testing.assert_array_equal(stand_in_soi(range(1982, 1990))[12:24], year)
    np.testing.assert_array_equal(stand_in_soi(range(2024, 2025)), year)


def test_it_follows_the_real_index(pacific):
    years = range(1962, 1999)
    real = read_soi(pacific / "soi" / "soi.txt", years)
    assert np.corrcoef(enso_signal(years), real)[0, 1] > 0.8
    assert stand_in_soi(years).std() == pytest.approx(real.std(), rel=0.1)
