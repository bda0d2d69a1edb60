import numpy as np
import pytest
import xarray as xr

from schoolsim.assessment.ages.methods import assess_adapt, assess_xsa
from schoolsim.assessment.ages.observed import age_shares, from_observed
from schoolsim.assessment.ages.settings import AdaptSettings, XsaSettings
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.load import load_settings
from tests.assessment.ages.made_up import simulate

TRUE = simulate(years=24)
LENGTH_CM = 21.0 + 12 * np.arange(8)


@pytest.fixture
def observed():
    """Six years in which all fish of a class have one length. A longline takes a quarter of the catch."""
    catch, z = TRUE.stock.catch_n, TRUE.f + TRUE.stock.m
    lengths = np.zeros((24, 2, 60))
    lengths[:, :, (LENGTH_CM // 2).astype(int)] = catch[:, None] / 50
    index = (catch / TRUE.f[:, -1:]).sum(axis=1, keepdims=True)
    assert np.allclose(catch / TRUE.f, TRUE.n * (1 - np.exp(-z)) / z)
    return xr.Dataset(
        {
            "catch_numbers": (("time", "fishery"), np.outer(catch.sum(axis=1), [0.75, 0.25])),
            "length_frequency": (("time", "fishery", "length"), lengths),
            "index": (("time", "zone"), index),
            "told_mean_length": ("age", LENGTH_CM),
            "told_length_sd": ("age", np.zeros(8)),
            "told_natural_mortality": ("age", TRUE.stock.m[0]),
            "told_maturity": ("age", (np.arange(8) > 3) * 1.0),
            "told_weight_coefficient": 2e-5,
            "told_weight_exponent": 3.0,
        },
        {
            "time": np.arange("1990-01", "1996-01", 3, dtype="datetime64[M]").astype("datetime64[s]"),
            "age": 1 + np.arange(8),
            "age_months": ("age", 2 + 3 * np.arange(8)),
            "length": 1.0 + 2 * np.arange(60),
            "fishery_gear": ("fishery", ["purse_seine", "longline"]),
            "fishery_zone": ("fishery", [1, 1]),
        },
    )


@pytest.mark.parametrize(
    ("assess", "settings"),
    [
        (assess_adapt, AdaptSettings(plus_age=8)),
        (assess_xsa, XsaSettings(plus_age=8, shk_years=0, shk_ages=3, vpa=True, tol=1e-16)),
    ],
)
def test_lengths_without_spread_give_back_the_stock(observed, assess, settings):
    fit = assess(observed, Assessment(), settings)
    tonnes = TRUE.n * 2e-8 * LENGTH_CM**3
    assert fit.converged and (fit.estimates["time"] == observed["time"]).all()
    np.testing.assert_allclose(fit.estimates["biomass"], tonnes.sum(axis=1), rtol=1e-4)
    np.testing.assert_allclose(fit.estimates["spawning_biomass"], tonnes[:, 4:].sum(axis=1), rtol=1e-4)
    np.testing.assert_allclose(fit.estimates["recruitment"], TRUE.n[:, 0], rtol=1e-4)
    assert fit.estimates["q1"] == pytest.approx(tonnes[-3:].sum() / tonnes[:3].sum(), rel=1e-4)
    assert fit.details["estimates"][8]["year"] == 1990.25


def test_faster_growth_makes_the_catch_younger(observed):
    faster = load_settings(XsaSettings, {"growth.k_per_month": 0.1, "plus_age": 8}, "test")
    stock, _ = from_observed(observed, Assessment(), faster)
    assert stock.catch_n.sum() == pytest.approx(TRUE.stock.catch_n.sum())
    assert (stock.catch_n @ stock.ages < TRUE.stock.catch_n @ stock.ages).all()


def test_the_plus_group_starts_where_growth_flattens(observed):
    observed["told_mean_length"] = ("age", [20.0, 40, 60, 70, 71, 72, 73, 74])
    assert from_observed(observed, Assessment(), XsaSettings())[0].ages[-1] == 5


def test_a_stratum_with_no_sample_borrows_from_its_year_then_its_fishery_then_the_rest(observed):
    samples = np.zeros((24, 2, 2))
    samples[0, 0], samples[4, 0] = (3, 0), (0, 1)
    shares = age_shares(observed, samples)[..., 0]
    assert shares[:12, 0].tolist() == [1] * 4 + [0] * 4 + [0.75] * 4
    assert (shares[:, 1] == 0.75).all()


def test_what_cannot_be_sliced_is_refused(observed):
    with pytest.raises(InputError, match="too few years"):
        from_observed(observed.isel(time=slice(12)), Assessment(), XsaSettings())
    observed["length_frequency"] *= 0
    with pytest.raises(InputError, match="no length samples"):
        from_observed(observed, Assessment(), XsaSettings())


def test_age_samples_take_the_place_of_sliced_lengths(observed):
    wrong_lengths = observed.length_frequency.roll(length=6)
    at_age = np.repeat(TRUE.stock.catch_n[:, None], 2, axis=1)
    aged = observed.assign(length_frequency=wrong_lengths, age_frequency=(("time", "fishery", "age"), at_age))
    stock, _ = from_observed(aged, Assessment(), AdaptSettings())
    assert stock.catch_n == pytest.approx(TRUE.stock.catch_n)
