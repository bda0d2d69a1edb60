import numpy as np
import pandas as pd
import pytest

from schoolsim.assessment.biomass.bootstrap import intervals, perturbed_errors, resampled_residuals
from schoolsim.assessment.biomass.delay_difference import fit_delay_difference
from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.settings import DelayDifference, Fox, Schaefer
from tests.assessment.biomass.stocks import aged_stock, noise, production_stock


def production_intervals(catch, index, settings):
    fit = fit_production(catch, index, settings)
    return intervals(resampled_residuals(catch, index, fit, settings), catch, settings).percentiles


def test_the_ling_interval_is_near_the_published_one(shared):
    table = pd.read_csv(shared / "data/benchmarks/production/pink_ling.csv")
    found = production_intervals(*table[["catch", "cpue"]].values.T, Schaefer(initial_biomass="free", bootstrap=200))
    assert found["msy"] == pytest.approx([296.26, 318.92, 348.57], rel=0.05)


def test_the_interval_is_as_wide_as_the_spread_of_estimates_and_is_seeded():
    catch, biomass = production_stock(shape=0)
    estimates = [fit_production(catch, biomass[:-1] * noise(0.2, seed), Fox()).msy for seed in range(200)]
    first, again, other = (
        production_intervals(catch, biomass[:-1] * noise(0.2), Fox(bootstrap=100, seed=seed))["msy"]
        for seed in (1, 1, 2)
    )
    assert np.ptp(first) == pytest.approx(np.ptp(np.percentile(estimates, [5, 95])), rel=0.5)
    assert first.tolist() == again.tolist() != other.tolist()


def test_delay_difference_intervals_hold_the_true_biomass():
    catch, cpue, biomass, recruits = aged_stock(rho=np.exp(-0.11), survival=0.6, errors=np.log(noise(0.1, 1)))
    cpue, recruits, settings = cpue * noise(0.1, 2), recruits * noise(0.1, 3), DelayDifference(bootstrap=20)
    fit = fit_delay_difference(catch, cpue, settings, recruits)
    spread = intervals(perturbed_errors(catch, cpue, fit, settings, recruits), catch, settings)
    low, _, high = spread.percentiles["biomass"]
    assert np.mean((low < biomass) & (biomass < high)) > 0.6
    assert (high < 2 * low).all()
