import hashlib
import subprocess
import sys

import pytest
import typer.main
import xarray as xr

from schoolsim import load_scenario
from schoolsim.cli.main import app

SHORT = ("--no-report", "--set", "time.last_year=1963", "--set", "time.run_in_years=2")


def test_scenarios_lists_and_prints_what_can_be_loaded(shell, tmp_path):
    assert [line.split()[0] for line in shell("scenarios").out.splitlines()][-9:-1] == [
        f"wcpo-{name}" for name in (*range(1, 6), "5-paper", "skipjack", "yellowfin")
    ]
    text = shell("scenarios", "wcpo-4").out
    (tmp_path / "mine.toml").write_text(text)
    assert load_scenario(tmp_path / "mine.toml") == load_scenario("wcpo-4")
    assert "# Scales all effort" in text


def test_check_shows_curves_coverage_and_size(shell):
    result = shell("check", "wcpo-5")
    assert result.code == 0
    assert all(text in result.out for text in ("444 months", "117.5 / 117.1", "PS5_free", "stand-in"))


def test_run_on_the_real_inputs(shell, real_inputs, tmp_path):
    sst, soi, (longline, seine) = real_inputs.values()
    result = shell("run", "wcpo-5", "-o", tmp_path, "--sst", sst, "--soi", soi, "--effort", longline, "--effort", seine)
    assert result.code == 0
    assert "sha256" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(name in result.out.splitlines()[0] for name in (sst.name, soi.name, seine.name, "stand-in"))
    assert "withheld" in result.out
    truth, observed = (xr.load_dataset(tmp_path / "r0001" / name) for name in ("truth.nc", "observed.nc"))
    assert dict(truth.numbers.sizes) == {"time": 148, "zone": 7, "age": 20}
    assert (observed.catch.sum("time") > 0).all()
    assert hashlib.sha256(sst.read_bytes()).hexdigest() in observed.attrs["input_sst"]
    assert "biomass" not in observed
    assert "scenario" not in observed.attrs


def test_the_written_scenario_gives_the_same_numbers_and_another_seed_others(shell, tmp_path):
    shell("run", "wcpo-4", "-o", tmp_path / "a", "--seed", 5, *SHORT)
    shell("run", tmp_path / "a/scenario.toml", "--no-report", "-o", tmp_path / "b")
    shell("run", tmp_path / "a/scenario.toml", "--no-report", "-o", tmp_path / "c", "--seed", 6)
    for file in ("truth.nc", "observed.nc"):
        first, again, other = (xr.load_dataset(tmp_path / name / "r0001" / file) for name in "abc")
        xr.testing.assert_identical(first, again)
        assert (first.catch.sum("fishery") != other.catch.sum("fishery")).all()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["wcpo-9"], "No built-in scenario"),
        (["absent.toml"], "absent.toml"),
        (["--set", "time.lastyear=1970"], "last_year"),
        (["--set", "time.last_year"], "key=value"),
        (["--seed", "1", "--set", "seed=2"], "twice"),
        (["--sst", "absent.nc"], "absent.nc"),
        (["--set", "time.last_year=9000", "--set", "bins.length_count=2000", "--set", "bins.weight_count=2000"], "GB"),
    ],
)
def test_bad_input_exits_2_with_one_line_and_writes_nothing(shell, tmp_path, words, message):
    result = shell("run", "-o", tmp_path / "out", *words)
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert message in result.err
    assert not (tmp_path / "out").exists()


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "schoolsim", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "matplotlib", "xarray", "numpy"}


def test_observe_gives_what_a_new_run_would_without_simulating(shell, tmp_path, monkeypatch):
    years = ("--no-report", "--set", "time.first_year=1990", "--set", "time.last_year=1991")
    changes = ("--set", "sampling.size=500", "--set", "errors.catch_sd=0.2", "--set", "fisheries.*.reporting_rate=0.1")
    shell("run", "wcpo-3", "-o", tmp_path / "first", "-n", 2, *years)
    shell("run", "wcpo-3", "-o", tmp_path / "direct", "-n", 2, *years, *changes)
    monkeypatch.setattr("schoolsim.models.schools.simulator.step", None)
    assert shell("observe", tmp_path / "first", "-o", tmp_path / "again", "--no-report", *changes).code == 0
    for file in ("r0002/truth.nc", "r0002/observed.nc"):
        first, direct, again = (xr.load_dataset(tmp_path / name / file) for name in ("first", "direct", "again"))
        xr.testing.assert_identical(direct, again)
        assert first.equals(again) == ("truth" in file)
    assert load_scenario(tmp_path / "again/scenario.toml") == load_scenario(tmp_path / "direct/scenario.toml")

    refused = shell("observe", tmp_path / "first", "-o", tmp_path / "other", "--set", "recruitment.sd=1")
    assert (refused.code, (tmp_path / "other").exists()) == (2, False)
    assert "recruitment.sd would change the true stock" in refused.err
    assert "not a run folder" in shell("observe", tmp_path, "-o", tmp_path / "other").err


def test_a_path_that_is_too_long_is_bad_input(shell, tmp_path):
    for words in (["check", "x" * 300 + ".toml"], ["run", "wcpo-1", "-o", tmp_path / ("x" * 300)]):
        done = shell(*words)
        assert done.code == 2 and "too long" in done.err


def test_a_name_may_hold_a_no_break_space(shell):
    assert "Essai\xa0: thon is valid" in shell("check", "wcpo-1", "--set", "name=Essai\xa0: thon").out


@pytest.mark.parametrize("command", typer.main.get_command(app).commands)
def test_each_command_has_help(shell, command):
    done = shell(command, "--help")
    assert done.code == 0 and f" {command} " in done.out
