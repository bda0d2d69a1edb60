import numpy as np
import pytest
import xarray as xr

import schoolsim
from schoolsim import Fit
from schoolsim.evaluation.scores import score
from tests.oceans import scenario_of


@pytest.fixture(scope="module")
def truth():
    return schoolsim.simulate(scenario_of("wcpo-3", 5))


def test_a_stock_twice_the_size_has_the_ratios_that_follow(truth):
    amounts = truth[
        [
            "biomass",
            "spawning_biomass",
            "unfished_biomass",
            "unfished_spawning_biomass",
            "recruitment",
            "msy",
            "b_msy",
            "sb_msy",
        ]
    ]
    estimates = 2 * amounts.sum("zone").assign(total_numbers=truth.numbers.sum(["zone", "age"]))
    estimates = estimates.assign(f_msy=truth.f_msy, mean_length=truth.mean_length, no_such_truth=1.0)
    scores = score(Fit(estimates), truth, schoolsim.observe(truth), "double")
    expected = dict.fromkeys(estimates.drop_vars("no_such_truth").data_vars, 2.0)
    expected |= dict.fromkeys(["f_msy", "mean_length", "b_over_b_msy", "sb_over_sb_msy", "depletion", "q1", "q2"], 1.0)
    expected |= dict.fromkeys(["sb_recent_over_sb_f0", "sb_recent_over_sb_msy"], 1.0)
    expected |= dict.fromkeys(["f_over_f_msy", "f_recent_over_f_msy", "harvest_rate", "harvest_rate_weight"], 0.5)
    assert set(scores.quantity) == set(expected)
    assert scores.ratio.to_numpy() == pytest.approx(scores.quantity.map(expected).to_numpy())
    assert scores.query("quantity == 'mean_length'").age.tolist() == list(range(1, 21))


def test_estimates_meet_the_truth_by_date(truth):
    yearly = xr.Dataset({"biomass": ("time", [1.0, 2.0])}, {"time": np.array(["1965", "1963"], "datetime64[ns]")})
    scores = score(Fit(yearly), truth, schoolsim.observe(truth), "yearly")
    assert scores.time.tolist() == ["1965-01-01", "1963-01-01"]
    assert scores.truth.tolist() == truth.biomass.sum("zone").values[[12, 4]].tolist()


def test_a_failed_fit_keeps_one_row(truth):
    scores = score(Fit(status="failed", reason="it\nbroke"), truth, schoolsim.observe(truth), "m")
    assert scores[["model", "realisation", "status", "reason"]].values.tolist() == [["m", 1, "failed", "it broke"]]


def test_a_yearly_model_is_held_to_the_whole_years_rates(truth):
    catch = truth.catch.sum("fishery").resample(time="YS").sum()
    recruits = truth.recruitment.sum("zone").resample(time="YS").sum()
    estimates = xr.Dataset({"f_over_f_msy": catch / truth.biomass.sum("zone") / truth.f_msy, "recruitment": recruits})
    scores = score(Fit(estimates), truth, schoolsim.observe(truth), "yearly")
    assert scores.dropna(subset="time").ratio.tolist() == pytest.approx([1] * 10)


def test_intervals_come_from_their_ends_or_from_a_standard_error(truth):
    estimates = xr.Dataset(
        {"msy": 10.0, "msy_lower": 8.0, "msy_upper": 13.0, "b_msy": 100.0, "b_msy_se": 1.0, "q1": 1.0}
    )
    scores = score(Fit(estimates), truth, schoolsim.observe(truth), "m").set_index("quantity")
    assert scores.loc["msy", ["lower", "upper"]].tolist() == [8, 13]
    assert scores.loc["b_msy", ["lower", "upper"]].tolist() == pytest.approx([98.36, 101.65], abs=0.02)
    assert np.isnan(scores.loc["q1", "lower"])
