from dataclasses import replace

import numpy as np
import pytest

from schoolsim.assessment.ages.adapt import fit_adapt
from schoolsim.assessment.ages.settings import AdaptSettings
from tests.assessment.ages.made_up import simulate


@pytest.mark.parametrize("f_ratio", [1.0, 0.4, 3.0])
def test_recovers_a_noise_free_stock(f_ratio):
    true = simulate(plus_ratio=f_ratio)
    fit = fit_adapt(true.stock, [true.survey], AdaptSettings(f_ratio=f_ratio))
    assert fit.status == "converged"
    np.testing.assert_allclose(fit.n, true.n, rtol=1e-6)
    np.testing.assert_allclose(fit.f, true.f, rtol=1e-6)
    np.testing.assert_allclose([one.q for one in fit.series], true.q, rtol=1e-6)


def test_recruits_that_no_index_saw_follow_from_recent_selectivity():
    true = simulate()
    true.survey.values[:, 0] = np.nan
    np.testing.assert_allclose(fit_adapt(true.stock, [true.survey], AdaptSettings()).n, true.n, rtol=1e-4)


def test_the_standard_error_is_that_of_repeated_surveys():
    true, random = simulate(), np.random.default_rng(3)
    errors, claimed = [], []
    for _ in range(40):
        survey = replace(true.survey, values=true.survey.values * random.lognormal(0, 0.3, true.n.shape))
        fit = fit_adapt(true.stock, [survey], AdaptSettings())
        errors.append(np.average(np.log(fit.n / true.n)[-1], weights=true.stock.catch_n.sum(axis=0)))
        claimed.append(fit.diagnostics["last_stock_log_se"])
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(np.mean(claimed), rel=0.3)


def test_fewer_values_than_parameters_are_uninformative():
    true = simulate()
    true.survey.values[:-2] = true.survey.values[:, 4:] = np.nan
    assert "too few" in fit_adapt(true.stock, [true.survey], AdaptSettings()).reason
