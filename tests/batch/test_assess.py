"""The machinery around a fit, tried with a toy program whose answer is set by its script."""

import json
import shutil
from pathlib import Path

import pandas as pd
import psutil
import pytest
import xarray as xr

import schoolsim
from schoolsim import Fit, InputError
from schoolsim.cli.scores import print_scores
from schoolsim.programs.program import Program, Progress
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.running import Runner
from schoolsim.programs.verdict import verdict
from tests.oceans import scenario_of


class Toy(Program):
    name, executables, control_file = "toy", ("no-such-toy",), "control"
    largest_gradient, saved_files = 0.1, ("*.saved",)

    def input_files(self, observed, rule):
        return {"data": f"{observed.realisation}\n", "control": "echo 1000 > answer\n", "start": "1\n"}

    def command(self, executable, folder, *, resume, hessian):
        return [str(executable), "control"], {"RESUME": "1" * resume}

    def read(self, folder, observed):
        if not (folder / "answer").exists():
            return Fit(status="failed", reason="no answer")
        estimates = xr.Dataset({"msy": float((folder / "answer").read_text())})
        if (folder / "stalled").exists():
            return Fit(estimates.assign_attrs(gradient=5), "not converged", "stalled")
        return Fit(estimates)

    def progress(self, printed, before):
        return Progress("phase 2", 0.5) if "searching" in printed else before

    def change_start(self, folder, attempt):
        (folder / "start").write_text(str(attempt))
        return f"start {attempt}"


TOY = Toy()


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return schoolsim.run(scenario_of("wcpo-1"), tmp_path_factory.mktemp("original"), n=4, report=False)


@pytest.fixture
def folder(original, tmp_path, monkeypatch):
    monkeypatch.setitem(PROGRAMS, "toy", TOY)
    return shutil.copytree(original, tmp_path / "run")


def assess(folder, **options):
    return schoolsim.assess(folder, "toy", **{"exe": "sh", "report": False} | options)


@pytest.mark.parametrize("workers", [1, 2])
def test_failed_hung_and_broken_fits_are_recorded_and_the_rest_go_on(folder, tmp_path, workers):
    (tmp_path / "mine").write_text("""case $(cat data) in
        1) exit 3;;
        2) sleep 100 & echo $! > sleeper; wait;;
        3) echo junk > answer;;
        4) echo 5 > answer;;
    esac""")
    scores = assess(folder, control=tmp_path / "mine", time_limit=2, workers=workers)
    assert scores.status.tolist() == ["failed", "timed out", "failed", "converged"]
    assert scores.reason[:2].tolist() == ["exit code 3: no answer", "stopped after 2 s"]
    assert scores.ratio.iloc[3] == pytest.approx(5 / schoolsim.open_run(folder).msy.values[3])
    sleeper = int((folder / "r0002/fits/toy/sleeper").read_text())
    assert not psutil.pid_exists(sleeper) or psutil.Process(sleeper).status() == psutil.STATUS_ZOMBIE


def test_only_what_is_missing_or_edited_is_fitted_again(folder):
    assess(folder)
    schoolsim.export(folder, "toy")
    (folder / "r0002/toy/control").write_text("ls > seen; echo 7 > answer")
    (folder / "r0002/toy/answer").write_text("left from a fit by hand")
    assert assess(folder).estimate.tolist() == [1000, 7, 1000, 1000]
    assert "answer" not in (folder / "r0002/fits/toy/seen").read_text()
    assert [path.parts[-3] for path in folder.glob("r*/fits/toy.previous")] == ["r0002"]


def test_an_export_does_not_overwrite_edits_unasked(folder):
    schoolsim.export(folder, "toy")
    (folder / "r0003/toy/control").write_text("edited")
    with pytest.raises(InputError, match="--overwrite"):
        schoolsim.export(folder, "toy")
    assert (folder / "r0003/toy/control").read_text() == "edited"
    schoolsim.export(folder, "toy", overwrite=True)
    assert "answer" in (folder / "r0003/toy/control").read_text()


def test_fits_run_elsewhere_are_scored_beside_the_others(folder, tmp_path, shell):
    assess(folder)
    for place in ("r0001/toy", "r0003"):
        (tmp_path / "theirs" / place).mkdir(parents=True)
        (tmp_path / "theirs" / place / "answer").write_text("600000")
    result = shell("assess", folder, "--model", "toy", "--fits", tmp_path / "theirs", "--label", "by-hand")
    assert "by-hand: 2 converged, 2 failed" in result.out
    scores = pd.read_csv(folder / "scores.csv")
    assert list(scores.columns[:8]) == [
        "model",
        "realisation",
        "quantity",
        "time",
        "estimate",
        "truth",
        "ratio",
        "status",
    ]
    assert scores.groupby("model").estimate.max().to_dict() == {"by-hand": 600_000, "toy": 1000}
    assert "there is no folder r0002" in (folder / "report.html").read_text(encoding="utf-8")


def test_a_sweep_is_scored_in_one_table(folder, tmp_path):
    schoolsim.observe_run(folder, tmp_path / "sweep", {"errors.catch_sd": [0, 0.5]}, report=False)
    scores = assess(tmp_path / "sweep")
    assert scores.groupby(["case", "errors.catch_sd"]).size().to_dict() == {(1, 0): 4, (2, 0.5): 4}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exe": None}, "TOY_EXE"),
        ({"exe": "absent"}, "not an executable"),
        ({"label": "../x"}, "label"),
        ({"time_limit": 0}, "above 0"),
    ],
)
def test_a_bad_option_stops_before_any_fit(folder, options, message):
    with pytest.raises(InputError, match=message):
        assess(folder, **options)
    assert not list(folder.glob("r*/fits"))


def test_a_users_function_is_a_model(folder, tmp_path, shell, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_rules.py").write_text(
        "import xarray as xr\n"
        "def mean_catch(observed):\n"
        "    assert observed.realisation != 2 and 'biomass' not in observed\n"
        "    return xr.Dataset({'msy': 4 * observed.catch.mean()})\n"
    )
    assert (
        "mean_catch: 3 converged, 1 failed"
        in shell("assess", folder, "--model", "my_rules:mean_catch", "--no-report").out
    )
    assert "Did you mean 'mean_catch'" in shell("assess", folder, "--model", "my_rules.py:meancatch").err
    scores = schoolsim.assess(folder, lambda observed: Fit(xr.Dataset({"msy": 1.0})), workers=2, report=False)
    assert scores.query("model == 'lambda'").estimate.tolist() == [1] * 4
    assert scores.query("model == 'mean_catch'").estimate.iloc[0] == pytest.approx(
        4 * float(schoolsim.open_run(folder).catch[0].mean())
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["foxx"], "'fox'"),
        (["fox", "--exe", "sh"], "--exe has no effect"),
        (["fox", "--set", "initial_biomas=free"], "'initial_biomass'"),
        (["ss3", "--set", "r=1"], "--set has no effect"),
    ],
)
def test_options_that_do_not_fit_the_model_are_refused(folder, shell, words, message):
    result = shell("assess", folder, "--model", *words)
    assert result.code == 2
    assert message in result.err


def test_a_crash_or_stall_is_tried_again_from_other_values_and_recorded(folder, tmp_path):
    (tmp_path / "mine").write_text("""case $(cat data)-$(cat start) in
        1-1) echo searching; exit 134;;
        2-1|2-2|3-1) echo 1 > answer; touch stalled;;
        3-*) echo searching; exit 1;;
        4-1) echo "bad input"; exit 1;;
        *) cat start > answer;;
    esac""")
    scores = assess(folder, control=tmp_path / "mine")
    assert scores.status.tolist() == ["converged", "converged", "not converged", "failed"]
    assert scores.estimate[:3].tolist() == [2, 3, 1]
    attempts = [json.loads(path.read_text())["attempts"] for path in sorted(folder.glob("r*/fits/toy/fit.json"))]
    assert [len(one) for one in attempts] == [2, 3, 3, 1]
    assert attempts[0][0]["reason"].startswith("exit code 134") and attempts[0][1]["start"] == "start 2"
    assert (folder / "r0001/fits/toy/attempt1/console.log").read_text() == "searching\n"
    assert (folder / "r0003/fits/toy/stalled").exists()


def test_a_fit_is_seen_running_and_goes_on_after_a_time_out(folder, tmp_path, shell, monkeypatch):
    monkeypatch.setattr("schoolsim.programs.running.REPORT_EVERY_SECONDS", 0.3)
    script = 'if [ "$RESUME" ]; then cp phase1.saved answer; else cp data phase1.saved; echo searching; sleep 9; fi'
    (tmp_path / "mine").write_text(script)
    words = ["assess", folder, "--model", "toy", "--exe", "sh", "--control", tmp_path / "mine", "--no-report"]
    first = shell(*words, "--time-limit", 1, "--workers", 1)
    assert "toy, realisation 3: phase 2, gradient 0.5, after 0:0" in first.out and "console.log" in first.out
    assert "stopped after 1 s, in phase 2, gradient 0.5" in first.out
    assert "No fit of toy converged. Repeat the command" in first.err
    assert "4 converged" in shell(*words).out
    assert pd.read_csv(folder / "scores.csv").estimate.tolist() == [1, 2, 3, 4]


def test_fits_with_and_without_intervals_share_one_table(folder):
    schoolsim.assess(folder, lambda _: xr.Dataset({"msy": 2.0}), label="a", report=False)
    ends = {"msy": 2.0, "msy_lower": 1.0, "msy_upper": 3.0}
    scores = schoolsim.assess(folder, lambda _: xr.Dataset(ends), label="b", report=False)
    assert scores.fillna({"upper": 0}).groupby("model").upper.mean().to_dict() == {"a": 0, "b": 3}
    assert (scores.estimate == 2).all()


@pytest.mark.parametrize(
    ("answers", "doubts", "status", "attempts"),
    [
        ([(70.0, 1000), (70.0, 1000.01)], [], "converged", 2),
        ([(70.0, 1000), (70.0, 1010), (71.0, 1000)], [], "not converged", 3),
        ([(70.0, 1000)] * 3, ["R0 is at a bound"], "not converged", 3),
    ],
)
def test_searches_that_stall_at_one_point_have_converged(tmp_path, monkeypatch, answers, doubts, status, attempts):
    fits = (
        verdict(xr.Dataset({"msy": msy}, attrs={"objective": at, "gradient": 5}), 0.1, doubts, ["K"])
        for at, msy in answers
    )
    monkeypatch.setattr(TOY, "read", lambda *_: next(fits))
    (tmp_path / "control").touch()
    fit = Runner(TOY, Path("/bin/sh"), 60).fit(tmp_path, xr.Dataset())
    assert (fit.status, len(fit.details["attempts"])) == (status, attempts)
    assert fit.reason.endswith("at a bound: K") and ("two searches" in fit.reason) == fit.converged


def test_a_remark_on_converged_fits_is_kept_and_shown(folder, capsys):
    def model(observed):
        return Fit(xr.Dataset({"msy": 2.0}), reason="at a bound: K" if observed.realisation > 1 else "")

    print_scores(schoolsim.assess(folder, model, label="a"), folder)
    for shown in (capsys.readouterr().out, (folder / "report.html").read_text()):
        assert "In 3 of 4 converged fits: at a bound: K" in shown
    stored = json.loads((folder / "r0002/fits/a/fit.json").read_text())
    assert (stored["status"], stored["reason"]) == ("converged", "at a bound: K")
