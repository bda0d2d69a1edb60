import pandas as pd
import pytest

import schoolsim
from schoolsim import Advice, load_scenario
from schoolsim.models.schools import world as school_world
from tests.oceans import scenario_of

NOISY = ("--set", "stocks.*.recruitment.sd=0.4", "--set", "mse.years=6", "--set", "mse.implementation_sd=0.1")


def test_procedures_are_compared_on_the_same_random_numbers(shell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own_rules.py").write_text("import schoolsim\ndef as_before(observed): return schoolsim.Advice()\n")
    names = ["status-quo", "own_rules:as_before", "no-fishing", "index-target", "hockey-stick", "hockey-stick/xsa"]
    result = shell("mse", "atlantic-bigeye", "-o", "out", "--procedure", *names, "-n", 3, *NOISY)
    assert (result.code, "kobe_green" in result.out) == (0, True)
    table, summary = pd.read_csv("out/trajectories.csv"), pd.read_csv("out/summary.csv").set_index(["case", "quantity"])
    catches = table.query("projected").groupby(["procedure", "realisation"]).catch.mean()
    assert catches["status-quo"].tolist() == catches["as_before"].tolist()
    assert len(set(catches["status-quo"])) == 3
    row = summary.loc["hockey-stick", "mean_catch"]
    assert (row["mean"], row.monte_carlo_error) == pytest.approx(
        (catches["hockey-stick"].mean(), catches["hockey-stick"].std() / 3**0.5)
    )
    gaps = catches["hockey-stick"] - catches["status-quo"]
    assert (row.difference, row.difference_error) == pytest.approx((gaps.mean(), gaps.sem()))
    advised = table.query("procedure == 'hockey-stick'").set_index(["realisation", "year"])
    two_years_before = advised.groupby("realisation").b_over_b_msy.shift(2)[advised.advised]
    assert advised.estimated_truth.dropna().tolist() == pytest.approx(two_years_before.tolist())
    assert summary.loc[("hockey-stick", "failed_fits"), "mean"] == 0
    assert all(
        f'id="{name}"' in (tmp_path / "out/report.html").read_text(encoding="utf-8")
        for name in (
            "trajectories",
            "kobe_by_procedure",
            "trade_offs",
            "differences",
            "conduct",
            "estimates_in_the_loop",
        )
    )
    assert "other settings" in shell("mse", "atlantic-bigeye", "-o", "out", "--procedure", "status-quo", *NOISY).err


def test_the_history_is_run_once_for_all_procedures(tmp_path, monkeypatch):
    months, step = [], school_world.step
    monkeypatch.setattr(
        school_world, "step", lambda state, count, **options: (months.append(count), step(state, count, **options))
    )
    procedures = ["status-quo", "no-fishing", lambda observed: Advice(effort=0.5)]
    schoolsim.mse(scenario_of("wcpo-1", 5, mse__years=2), tmp_path, procedures, report=False)
    assert months == [60] + [12] * 6


def test_a_sweep_has_one_summary(tmp_path):
    scenario = load_scenario("atlantic-bigeye", {"mse.years": 3, "mse.effort_multipliers.purse_seine": [0, 2]})
    summary = schoolsim.mse(scenario, tmp_path, "status-quo", report=False).query("quantity == 'mean_catch'")
    assert summary["case"].tolist() == ["case001 status-quo", "case002 status-quo"]
    assert summary["mean"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["hockystick"], "'hockey-stick'"),
        (["hockey-stick/foxx"], "'fox'"),
        (["status-quo", "status-quo"], "name of its own"),
        (["status-quo", "--set", "mse.stock=cod"], "no 'cod'"),
        (["status-quo", "--set", "mse.closures=[{boxes=[[0,5,0,5]]}]"], "no cells"),
        (["status-quo", "--set", "mse.lag_years=99"], "Lower it"),
    ],
)
def test_a_fault_stops_it_before_a_folder_is_made(shell, tmp_path, words, message):
    result = shell("mse", "atlantic-bigeye", "-o", tmp_path / "out", "--procedure", *words)
    assert (result.code, (tmp_path / "out").exists()) == (2, False)
    assert message in result.err
