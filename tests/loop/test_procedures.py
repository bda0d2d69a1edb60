from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import schoolsim
from schoolsim import Advice, Fit, load_scenario
from schoolsim.assessment.registry import find_method
from schoolsim.loop.procedures import NoAdviceError, hockey_stick, index_target

FREE = load_scenario("atlantic-bigeye", {"mse.largest_change": 100})


@pytest.fixture(scope="module")
def observed():
    return schoolsim.observe(schoolsim.simulate(FREE))


def advised(observed, fit, scenario=FREE, last=50.0):
    method = replace(find_method("fox"), assess=lambda *_: fit)
    return hockey_stick(scenario, method, None, observed, Advice(catch=last)).catch


@pytest.mark.parametrize(("biomass", "catch"), [(300, 0), (700, 0.5 * 0.8 * 0.2 * 700), (2000, 0.8 * 0.2 * 2000)])
def test_the_hockey_stick_has_its_three_parts(observed, biomass, catch):
    fit = Fit(xr.Dataset({"biomass": ("time", [3000, biomass]), "msy": 200, "b_msy": 1000}))
    assert advised(observed, fit) == pytest.approx(catch)
    assert advised(observed, fit, load_scenario("atlantic-bigeye")) == pytest.approx(np.clip(catch, 40, 60))


def test_a_model_with_no_msy_gets_proxies(observed):
    level = observed.assign(told_natural_mortality=0 * observed.told_natural_mortality + 0.5)
    assert advised(level, Fit(xr.Dataset({"biomass": ("time", [1000, 500])}))) == pytest.approx(0.8 * 0.4 * 0.5 * 500)


def test_an_unconverged_fit_gives_no_advice(observed):
    with pytest.raises(NoAdviceError, match="flat"):
        advised(observed, Fit(status="uninformative", reason="flat"))


def test_the_catch_follows_the_index(observed):
    years = observed.time.dt.year.values - 1950
    halved = observed.assign(biomass_index=("time", np.where(years < 40, 1.0, 0.5)))
    catch_then = float(observed.catch[(years >= 37) & (years < 40)].sum()) / 3
    assert index_target(FREE, 40, halved, Advice()).catch == pytest.approx(catch_then / 2)
