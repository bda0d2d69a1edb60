import numpy as np
import pandas as pd
import pytest

from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.settings import Fox, PellaTomlinson, Schaefer
from tests.assessment.biomass.stocks import YEARS, noise, production_stock

CATCH, BIOMASS = production_stock()


@pytest.mark.parametrize(
    "settings", [Schaefer(), Fox(r=0.3), Fox(K=1e4), Fox(sigma=0.1), PellaTomlinson(initial_biomass="free")]
)
def test_a_flat_index(settings):
    fit = fit_production(CATCH, np.full(YEARS, 3.0), settings)
    assert fit.status == "uninformative"
    assert "flat" in fit.reason


def test_pure_noise_is_seldom_believed():
    assert sum(fit_production(CATCH, noise(0.2, seed), Fox()).converged for seed in range(200)) <= 2


def test_an_index_that_rises_with_the_catch():
    assert "no effect of the catch" in fit_production(CATCH, np.linspace(1, 2, YEARS), Fox()).reason


def test_a_stock_that_is_only_mined():
    catch = np.linspace(10, 100, YEARS)
    fit = fit_production(catch, 3000 - np.cumsum(catch) + catch, Schaefer())
    assert (fit.status, fit.reason[:23]) == ("uninformative", "r is at its lower bound")


def test_a_last_catch_that_takes_the_whole_stock():
    fit = fit_production(np.append(CATCH[:-1], 1.5 * BIOMASS[-2]), BIOMASS[:-1] * noise(0.05), Schaefer(r=0.3))
    assert fit.status == "uninformative"


def test_a_steady_decline_under_a_steady_catch_leaves_the_likelihood_flat():
    index = np.linspace(2, 1, 12) * noise(0.05, 1)[:12]
    fits = [fit_production(np.full(12, 50.0), index, Schaefer(initial_biomass=first)) for first in ("K", "free")]
    assert [fit.status for fit in fits] == ["uninformative"] * 2


def test_the_rock_lobster_converges_with_a_caution(shared):
    table = pd.read_csv(shared / "data/benchmarks/production/nz_rock_lobster.csv")
    assert "no lower 95% limit" in fit_production(table["catch"], table["cpue"], Schaefer()).caution
    assert not fit_production(CATCH, BIOMASS[:-1] * noise(0.1), Schaefer()).caution
