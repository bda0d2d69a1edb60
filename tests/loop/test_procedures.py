import numpy as np
import pytest
import xarray as xr

import schoolsim
from schoolsim import Advice, Fit, load_scenario
from schoolsim.assessment.ages.settings import XsaSettings
from schoolsim.assessment.registry import find_method
from schoolsim.loop.procedures import find_procedure
from schoolsim.loop.rules import NoAdviceError, hockey_stick, index_target, wcpfc
from schoolsim.models.registry import engine_of
from schoolsim.scenario.management import HockeyStick, IndexTarget, Wcpfc

FREE = load_scenario("atlantic-bigeye", {"mse.largest_change": 100, "mse.wcpfc.largest_change": 100})


@pytest.fixture(scope="module")
def observed():
    return schoolsim.observe(schoolsim.simulate(FREE))


def advised(observed, fit, scenario=FREE, last=50.0):
    return hockey_stick(scenario, lambda _: fit, observed, Advice(catch=last)).catch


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


def depleted_to(observed, depletion):
    level = np.ones(observed.sizes["time"])
    series = {"spawning_biomass": ("time", depletion * level), "unfished_spawning_biomass": ("time", level)}
    return lambda _: Fit(xr.Dataset(series, {"time": observed.time}, observed.attrs))


@pytest.mark.parametrize(
    ("depletion", "multiple"), [(0.05, 0.2), (0.2, 0.2), (0.3, 0.6), (0.4, 1), (0.57, 1), (0.685, 1.1), (0.95, 1.2)]
)
def test_the_wcpfc_rule_has_its_published_points(observed, depletion, multiple):
    estimate = depleted_to(observed, depletion)
    efforts = wcpfc(FREE, 73, estimate, observed, Advice()).effort
    assert efforts == pytest.approx(dict.fromkeys(observed.fishery.values, multiple))
    held = wcpfc(load_scenario("atlantic-bigeye"), 73, estimate, observed, Advice())
    assert max(held.effort.values()) == pytest.approx(np.clip(multiple, 0.9, 1.1))


def test_the_wcpfc_rule_sets_catch_for_some_fleets_and_leaves_others(observed):
    scenario = load_scenario(FREE, {"mse.wcpfc": {"by_catch": ["asiatic_longline"], "exempt": ["ghana"]}})
    advice = wcpfc(scenario, 73, depleted_to(observed, 0.3), observed, Advice())
    longline = observed.catch.sel(time=slice("2020", "2022"), fishery=observed.fishery_fleet == "asiatic_longline")
    assert advice.catch == {"asiatic_longline": pytest.approx(0.6 * float(longline.sum()) / 3)}
    assert not any("ghana" in name for name in advice.effort)


RULES = {"index-target": IndexTarget, "hockey-stick": HockeyStick, "wcpfc": Wcpfc}
OTHER_MODEL = {"model": "schaefer", "model_settings": {"r": 0.2}}
STICK = {"harvest": 0.6, "trigger": 1.5, "limit": 0.2}
PROXIES = {"proxy_depletion": 0.3, "proxy_harvest_over_m": 0.3}
CURVE = {"depletion": [0.1, 0.5, 0.6, 0.8], "multipliers": [0.3, 0.9, 0.9, 1.2], "scale": 0.9}
CHANGES = {
    "index-target": {"target": 1.2, "gain": 2.0, "years": 5},
    "hockey-stick": OTHER_MODEL | STICK,
    "hockey-stick/xsa": STICK | PROXIES | {"model_settings": {"last_years": 30}},
    "wcpfc": OTHER_MODEL | CURVE | {"largest_change": 0.01, "by_catch": ["ghana"], "exempt": ["ghana"]},
}


@pytest.fixture(scope="module")
def in_loop():
    """The data of an overfished stock, with the loop's errors."""
    return engine_of(FREE).prepare(FREE).world(1).observed(samples=True)


def advice_of(name, observed, changes):
    key = name.partition("/")[0].replace("-", "_")
    with find_procedure(name, load_scenario(FREE, {f"mse.{key}": changes} if changes else {}), 70).begun() as advise:
        return advise(observed, Advice())


@pytest.mark.parametrize(("name", "setting"), [(name, setting) for name, one in CHANGES.items() for setting in one])
def test_each_setting_of_each_rule_changes_its_advice(in_loop, name, setting):
    assert advice_of(name, in_loop, {setting: CHANGES[name][setting]}) != advice_of(name, in_loop, {})


def test_no_setting_is_left_out_of_that():
    for name, rule in RULES.items():
        assert {key for one, keys in CHANGES.items() if one.startswith(name) for key in keys} == set(rule.model_fields)


def test_xsa_that_starts_from_next_to_nothing_is_not_called_converged(observed):
    fit = find_method("xsa").assess(observed, FREE.assessment, XsaSettings())
    assert fit.status == "not converged"
    assert "last_years" in fit.reason


def test_the_hockey_stick_on_xsa_sees_about_the_true_status(observed):
    """The advice is 0 at the limit, so the limit at which it ends is the B / Bmsy that the rule sees."""
    truth = schoolsim.simulate(FREE)
    status = float(truth.biomass[-3].sum() / truth.b_msy)
    assert advice_of("hockey-stick/xsa", observed, {"limit": 0.6 * status, "trigger": 2.0}).catch > 0
    assert advice_of("hockey-stick/xsa", observed, {"limit": 1.4 * status, "trigger": 2.0}).catch == 0
