from dataclasses import replace

import numpy as np
import pytest

from schoolsim.assessment.ages.adapt import fit_adapt
from schoolsim.assessment.ages.settings import AdaptSettings, XsaSettings
from schoolsim.assessment.ages.xsa import fit_xsa
from tests.assessment.ages.made_up import simulate


@pytest.fixture(params=[(fit_xsa, XsaSettings()), (fit_adapt, AdaptSettings())], ids=["xsa", "adapt"])
def fit(request):
    model, settings = request.param
    return lambda stock, index: model(stock, [index], settings)


def test_a_flat_index_gives_no_numbers(fit):
    true = simulate()
    answer = fit(true.stock, replace(true.survey, values=np.tile(true.q, (25, 1))))
    assert answer.status == "uninformative" and "flat" in answer.reason
    assert np.isnan(answer.n).all()


def test_an_index_of_noise_is_seldom_believed(fit):
    true, random = simulate(), np.random.default_rng(2)
    noises = (replace(true.survey, values=random.lognormal(0, 0.2, true.n.shape)) for _ in range(20))
    assert sum(fit(true.stock, noise).status == "uninformative" for noise in noises) >= 18


def test_no_catch_gives_no_numbers(fit):
    true = simulate()
    assert "no catch" in fit(replace(true.stock, catch_n=0 * true.n), true.survey).reason


def test_catches_too_small_to_matter_give_no_size(fit):
    true = simulate(f_scale=1e-4)
    assert fit(true.stock, true.survey).status in ("uninformative", "not converged")


@pytest.mark.parametrize("place", [(-1, 0), (-1, -2), (10, -2), (10, 3), (-1, -1), (slice(None), 0), (10, slice(None))])
def test_zero_catches_leave_every_number_finite(fit, place):
    true = simulate()
    true.stock.catch_n[place] = 0
    true.survey.values[:, 0] = np.nan
    answer = fit(true.stock, true.survey)
    assert np.isfinite(answer.n).all() and np.isfinite(answer.f).all()


def test_units_do_not_matter(fit):
    true = simulate()
    survey = replace(true.survey, values=true.survey.values * np.random.default_rng(1).lognormal(0, 0.2, true.n.shape))
    scaled = fit(replace(true.stock, catch_n=true.stock.catch_n * 1e-6), replace(survey, values=survey.values * 1e9))
    np.testing.assert_allclose(scaled.f, fit(true.stock, survey).f, rtol=1e-3)
