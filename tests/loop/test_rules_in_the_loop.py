"""Whole loops, against theory."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import schoolsim
from schoolsim import Advice, Fit, InputError, load_scenario
from schoolsim.loop import rules
from schoolsim.loop.procedures import Procedure
from schoolsim.loop.projection import project
from schoolsim.models.registry import engine_of
from tests.loop.futures import atlantic, yearly

LEVEL = {"time__last_year": 2030, "mse__lag_years": 0, "mse__interval_years": 1}  # effort is level after 2023


def settled(scenario, advise):
    """The last year, under a rule whose estimates are the truth."""
    world = engine_of(scenario).prepare(scenario).world(1)
    points = world.history[["msy", "b_msy"]]

    def estimate(_):
        truth = world.truth()
        stocks = truth[["biomass", "spawning_biomass", "unfished_spawning_biomass"]].sum("zone")
        new_year = stocks.sel(time=stocks.time.dt.month == 1).reindex(time=stocks.time, method="ffill")
        return Fit(new_year.merge(points).assign_attrs(truth.attrs))

    done = project(scenario, world, Procedure("perfect", lambda observed, last: advise(estimate, observed, last)))
    assert not done.failed.any(), done.reason.dropna().iloc[0]
    return yearly(world).iloc[-1]


def test_with_perfect_information_a_hockey_stick_at_f_msy_settles_at_msy():
    scenario = atlantic(70, mse__hockey_stick__harvest=1.0, mse__hockey_stick__trigger=0.8, **LEVEL)
    last = settled(scenario, lambda *given: rules.hockey_stick(scenario, *given))
    assert (last.b_over_b_msy, last.f_over_f_msy) == pytest.approx((1, 1), abs=0.02)


def test_with_perfect_information_the_wcpfc_rule_settles_where_its_curve_meets_the_stocks(future):
    scenario = atlantic(70, **LEVEL)

    def depletion(multiple):
        return yearly(future(scenario, Advice(effort=multiple))[0]).depletion.iloc[-1]

    multiple = brentq(lambda one: np.interp(depletion(one), [0.2, 0.4], [0.2, 1]) - one, 0.2, 1, xtol=1e-3)
    last = settled(scenario, lambda *given: rules.wcpfc(scenario, 81, *given))
    assert (last.effort, last.depletion) == pytest.approx((multiple, depletion(multiple)), rel=0.01)
    assert 0.3 < multiple < 0.9


def test_cheating_does_not_rescue_the_stock(tmp_path):
    scenario = load_scenario("atlantic-bigeye", {"mse.years": 15, "errors.under_reporting.first_year": 2024})
    scenario = load_scenario(scenario, {"errors.under_reporting.share": [0, 0.3]})
    summary = schoolsim.mse(scenario, tmp_path, "index-target", n=3, report=False)
    honest, cheating = summary.query("quantity == 'mean_depletion'")["mean"]
    assert cheating < 0.7 * honest


def share_of_effort(observed, share=1.0):
    return Advice(effort=share)


def test_a_tuned_procedure_meets_its_target_on_new_seeds(tmp_path):
    scenario = load_scenario("atlantic-bigeye", {"mse.years": 12, "mse.interval_years": 12})
    tuned = schoolsim.tune(
        scenario, share_of_effort, "mse.parameters.share", (0.3, 0.6), target=0.5, n=40, output=tmp_path / "tuned.toml"
    )
    assert load_scenario(tmp_path / "tuned.toml").mse == tuned.mse
    new = [load_scenario(tuned, {"seed": seed}) for seed in range(2, 6)]
    again = pd.concat(schoolsim.mse(one, tmp_path / str(one.seed), share_of_effort, n=20, report=False) for one in new)
    green = again[again.quantity == "kobe_green"]
    mean, error = green["mean"].mean(), np.hypot.reduce(green.monte_carlo_error) / len(new)
    error_of_tuning = float(re.search(r"± ([\d.]+)", (tmp_path / "tuned.toml").read_text(encoding="utf-8"))[1])
    assert abs(mean - 0.5) < 2 * np.hypot(error, error_of_tuning) < 0.1


def test_a_target_out_of_reach_is_told_with_the_range_that_is_not(shell, tmp_path):
    result = shell(
        "tune", "atlantic-bigeye", "-o", tmp_path / "tuned.toml", "--procedure", "index-target", "-n", 1,
        "--setting", "mse.index_target.target", "--between", 1, 2, "--target", 0.99, "--set", "mse.years=6",
    )  # fmt: skip
    assert (result.code, list(tmp_path.iterdir())) == (2, [])
    assert "cannot be reached" in result.err
    assert "it runs from 0 to" in result.err


@pytest.mark.parametrize(
    ("setting", "statistic", "message"),
    [
        ("seed", "kobe_green", "Tune a setting"),
        ("mse.wcpfc.scale", "kobe", "kobe_green"),
        ("mse.wcfpc.scale", "depletion", "wcpfc"),
    ],
)
def test_what_cannot_be_tuned_is_an_error(setting, statistic, message):
    with pytest.raises(InputError, match=message):
        schoolsim.tune("atlantic-bigeye", "wcpfc", setting, (0.5, 1), statistic=statistic)


OWN_MODELS = """
import time, xarray as xr

def counting(observed, last):
    msy = last.estimates.msy + 1e3 if last else 50e3
    return xr.Dataset({"biomass": ("time", [1e6]), "b_msy": 1e6, "msy": msy})

def slow(observed):
    try:
        time.sleep(60)
    except Exception:
        time.sleep(60)
"""


def test_a_users_model_gets_its_last_fit_and_a_time_limit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own_models.py").write_text(OWN_MODELS)
    scenario = atlantic(9, mse__time_limit_seconds=0.3, mse__largest_change=9.0, mse__hockey_stick__harvest=1.0)
    procedures = ["hockey-stick/own_models:counting", "hockey-stick/own_models:slow"]
    summary = schoolsim.mse(scenario, "loop", procedures, report=False)
    assert summary.query("quantity == 'failed_fits'")["mean"].tolist() == [0, 3]
    table = pd.read_csv("loop/trajectories.csv").query("advised")
    assert table.catch_limit[:3].tolist() == pytest.approx([50e3, 51e3, 52e3])
    assert table.reason[3:].str.startswith("timed out").all()


def test_a_loop_on_perfect_data_says_so(shell, tmp_path):
    words = ("--procedure", "status-quo", "--set", "mse.years=1", "--no-report")
    assert "without any error" not in shell("mse", "atlantic-bigeye", "-o", tmp_path / "a", *words).out
    exact = shell("mse", "atlantic-bigeye", "-o", tmp_path / "b", *words, "--set", "stocks.*.index_sd_in_loop=0")
    assert "without any error" in exact.out
