import numpy as np
import pytest
from scipy import stats

from schoolsim import InputError, observe
from tests.oceans import realised, rough_model


def test_random_otoliths_have_the_lengths_and_ages_of_the_catch():
    design = {"otoliths": 24_000, "ageing_cv": 0.0, "otolith_fisheries": ["PS_west"], "otolith_years": [1963, 1963]}
    truth, observed = realised(rough_model(sampling=design))
    assert observed.sizes["otolith"] == 24_000 and set(observed.otolith_time.dt.year.values) == {1963}
    assert set(observed.fishery.values[observed.otolith_fishery - 1]) == {"PS_west"}
    np.testing.assert_array_equal(observed.otolith_age_months, truth.otolith_true_age_months)
    # The months give equal samples but unequal catches, so the match is close and not exact.
    catch = truth.sel(fishery="PS_west", time="1963")
    for seen, true in (
        (observed.otolith_length, catch.catch_at_length),
        ((observed.otolith_age_months + 1) // 3, catch.catch_at_age),
    ):
        bins = true[true.dims[-1]]
        assert float(seen.mean()) == pytest.approx(float(bins.weighted(true).mean(bins.name).mean()), rel=0.05)


def test_lengths_at_age_are_those_of_the_growth_curve_under_a_gear_that_does_not_select():
    flat = {"selectivity": {"kind": "table", "lengths_cm": [0], "values": [1]}, "smallest_cm": 0}
    model = rough_model(sampling={"otoliths": 50_000, "ageing_cv": 0.1}, fisheries={"*": flat})
    truth, observed = realised(model)
    age = truth.otolith_true_age_months.values
    mean_cm = model.life.mean_length_cm[observed.otolith_sex.values - 1, age - 2]
    off = (observed.otolith_length.values / mean_cm - 1)[age > 12]
    assert (off.mean(), off.std()) == pytest.approx((0, 0.1), abs=0.003)
    misread = (observed.otolith_age_months.values / age - 1)[age > 24]
    assert (misread.mean(), misread.std()) == pytest.approx((0, 0.1), abs=0.005)


def test_length_strata_give_equal_numbers(truth):
    design = {"otoliths": 2000, "otolith_fisheries": ["PS4_log"]}
    at_random, stratified = (
        np.histogram(
            observe(truth, {"sampling": design | {"otolith_strata_cm": width}}).otolith_length, range(40, 121, 20)
        )[0]
        for width in (0, 20)
    )
    assert stats.chisquare(stratified).pvalue > 0.001
    assert at_random[0] > 5 * at_random[-1]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"otolith_fisheries": ["LL9"]}, "there is no 'LL9'"),
        ({"kin_years": [1700, 1710]}, "outside the run"),
        ({"otolith_years": [1990]}, "the first and the last"),
    ],
)
def test_a_design_that_can_give_nothing_is_refused(truth, setting, words):
    with pytest.raises(InputError, match=words):
        observe(truth, {"sampling": setting})
