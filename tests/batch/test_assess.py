"""The machinery around a fit, tried with a toy program whose answer is set by its script."""

import shutil

import pandas as pd
import psutil
import pytest
import xarray as xr

import schoolsim
from schoolsim import Fit, InputError
from schoolsim.programs.program import Program
from schoolsim.programs.registry import PROGRAMS
from tests.oceans import scenario_of


def read_toy(folder, observed):
    if not (folder / "answer").exists():
        return Fit(status="failed", reason="no answer")
    return Fit(xr.Dataset({"msy": float((folder / "answer").read_text())}))


TOY = Program(
    name="toy",
    executables=("no-such-toy",),
    control_file="control",
    input_files=lambda observed, rule: {"data": f"{observed.realisation}\n", "control": "echo 1000 > answer\n"},
    command=lambda executable: ([str(executable), "control"], {}),
    read=read_toy,
)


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
