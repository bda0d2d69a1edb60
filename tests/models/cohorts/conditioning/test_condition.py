"""Each result is checked by simulating the conditioned scenario."""

import re

import numpy as np
import pytest

from schoolsim import InputError, load_scenario, simulate
from schoolsim.models.cohorts.conditioning.condition import condition
from schoolsim.models.cohorts.conditioning.data import Catches, Index
from schoolsim.models.cohorts.settings.conditioning import Conditioning

YEARS = {"time.first_year": 1985, "time.last_year": 1999}
WRONG = {"stocks.bigeye.recruitment.alpha": 0.9e-8, "stocks.bigeye.recruitment.beta": 0.001}
TRUTH = simulate(load_scenario("atlantic-bigeye", YEARS))


def yearly(amount):
    return amount.groupby("time.year").sum()


def fleet_catches(truth):
    tonnes = yearly(truth.catch.groupby("fishery_fleet").sum()).transpose("year", ...).to_pandas()
    fleets = list(dict.fromkeys(truth.fishery_fleet.values))
    return Catches(tonnes[fleets], np.arange(len(fleets)))


def conditioned(rule, indices=(), changes=WRONG):
    scenario = load_scenario("atlantic-bigeye", YEARS | changes)
    truth = simulate(condition(scenario, Conditioning.model_validate(rule), fleet_catches(TRUTH), indices).scenario)
    np.testing.assert_allclose(yearly(truth.catch.sum("fishery")), yearly(TRUTH.catch.sum("fishery")), rtol=1e-4)
    return truth


def true_index():
    own = TRUTH.sel(fishery=TRUTH.fishery_fleet == "asiatic_longline")
    rate = yearly(own.catch_numbers.sum("fishery")) / yearly(own.effort.sum("fishery"))
    return Index("cpue", 3e-7 * rate.values, np.full(15, 0.1))


def test_a_true_index_gives_back_the_true_stock():
    truth = conditioned({}, [true_index()])
    assert truth.steepness == pytest.approx(TRUTH.steepness.item(), abs=0.01)
    assert truth.msy == pytest.approx(TRUTH.msy.item(), rel=0.01)


def test_a_constraint_holds_while_the_index_is_fitted():
    truth = conditioned({"target": {"first_biomass": 2.2e6}}, [true_index()])
    assert truth.biomass[0].sum() == pytest.approx(2.2e6, rel=1e-5)


def test_first_and_last_biomass_are_met():
    biomass = conditioned({"target": {"first_biomass": 1.8e6, "depletion": 0.3}}).biomass.sum("zone").values
    assert (biomass[0], biomass[-3] / biomass[0]) == pytest.approx((1.8e6, 0.3), rel=1e-5)


@pytest.mark.parametrize("target", [{"msy": 9e4}, {"f_msy": 0.15}, {"msy": 7e4, "b_over_b_msy": 0.8}])
def test_target_reference_points_are_met(target):
    truth = conditioned({"target": target, "status_year": 1998}).sel(time="1998-01-01")
    assert {name: truth[name].item() for name in target} == pytest.approx(target, rel=1e-4)


def test_a_target_out_of_reach_says_what_can_be_reached():
    with pytest.raises(InputError, match=r"target\.msy = 1000 cannot be reached") as error:
        conditioned({"target": {"msy": 1000}})
    lowest = float(re.search(r"from ([\d,]+) to", str(error.value))[1].replace(",", ""))
    assert conditioned({"target": {"msy": 1.02 * lowest}}).msy == pytest.approx(1.02 * lowest, rel=1e-4)
    with pytest.raises(InputError, match="cannot be reached"):
        conditioned({"target": {"msy": 0.98 * lowest}})


def test_back_projection_leads_to_the_given_numbers():
    numbers = [73.82e6, 81.64e6, 18.32e6, 6.57e6, 2.62e6, 1.15e6, 0.37e6, 0.26e6]
    truth = conditioned({"back_projection": {"year": 1995, "numbers": numbers}})
    assert truth.numbers.sel(time="1995-01-01").sum("zone").values[:-1] == pytest.approx(numbers[:-1], rel=1e-4)


def test_conditioning_one_stock_leaves_the_others_alone():
    scenario = load_scenario("atlantic-tropical", YEARS)
    before = simulate(scenario)
    catches = fleet_catches(before.sel(stock="skipjack"))
    smaller = Catches(catches.tonnes * np.linspace(1, 0.5, 15)[:, None], catches.fleet_group)
    after = simulate(condition(scenario, Conditioning(stock="skipjack"), smaller, []).scenario)
    np.testing.assert_allclose(after.catch[..., :2], before.catch[..., :2], rtol=1e-4)
    np.testing.assert_allclose(fleet_catches(after.sel(stock="skipjack")).tonnes, smaller.tonnes, rtol=1e-4)
