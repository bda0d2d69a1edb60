from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import VpaSettings
from schoolsim.assessment.ages.vpa import fit_vpa
from schoolsim.errors import InputError
from tests.assessment.ages.made_up import simulate


def test_cod_matches_to_three_decimals(shared):
    folder, settings = shared / "data/benchmarks/vpa", VpaSettings(mortality_per_year=[0.1, 0.1, 0.3])
    stock, _ = read_files([folder / "cod_catch_at_age.csv"], settings)
    published = pd.read_csv(folder / "cod_f_published.csv", index_col="year")
    np.testing.assert_allclose(fit_vpa(stock, settings).f, published, atol=0.0005, rtol=0)


def test_recovers_a_noise_free_stock_within_popes_error():
    true = simulate()
    stock = true.stock
    true_ages = replace(stock, ages=stock.ages[:-1], catch_n=stock.catch_n[:, :-1], m=stock.m[:, :-1])
    fit = fit_vpa(true_ages, VpaSettings(terminal_f=true.f[-1, :3].tolist()))
    np.testing.assert_allclose(fit.n, true.n[:, :-1], rtol=0.02)


@pytest.mark.parametrize("settings", [{"oldest_ages": 8}, {"terminal_f": [0.1] * 9}])
def test_settings_must_suit_the_ages(settings):
    with pytest.raises(InputError, match="8 ages"):
        fit_vpa(simulate().stock, VpaSettings(**settings))
