"""crosstest, export --like and assess --like."""

import os
import shutil
import sys

import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim.batch.like import _within_memory
from schoolsim.batch.like_folder import LikeFolder
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.frq_file import read_frq
from tests.programs.mfcl.made_up_run import write_run

ZONES = "zone,lat_south,lat_north,lon_west,lon_east\n"
FITTED = """# Objective function value
10
# Maximum magnitude gradient value
0.001
# total populations scaling parameter
10
# The number of parameters
5
"""
STAND_IN = """#!{python}
import pathlib, sys
_, frq, start, end = sys.argv[:4]
pathlib.Path(end).write_bytes(pathlib.Path(start).read_bytes())
pathlib.Path(f"plot-{{end}}.rep").write_bytes(pathlib.Path({report!r}).read_bytes())
"""
"""For MFCL: whatever the data, it gives the original fit."""


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A made-up run, and its cross-test on a machine that lacks the program."""
    top = tmp_path_factory.mktemp("crosstest")
    (top / "fit").mkdir()
    write_run(top / "fit", tags=True)
    (top / "fit/01.par").write_text((top / "fit/01.par").read_text() + FITTED)
    (top / "zones.csv").write_text(ZONES + "1,-10,10,150,180\n")
    (top / "mfcl").write_text(STAND_IN.format(python=sys.executable, report=str(top / "fit/plot-01.par.rep")))
    (top / "mfcl").chmod(0o755)
    before = contents(top / "fit")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MFCL_EXE", "")
        patch.setenv("PATH", "")
        assert schoolsim.crosstest(top / "fit", top / "zones.csv", top / "out", n=2, report=False) is None
    assert contents(top / "fit") == before
    return top


@pytest.fixture
def crosstest(made, tmp_path, shell):
    shutil.copytree(made / "out", tmp_path / "out")
    start = ("crosstest", made / "fit", "--zones", made / "zones.csv", "-o", tmp_path / "out", "--workers", 1)
    return lambda *words: shell(*start, "--exe", made / "mfcl", *words)


def test_without_the_program_the_files_are_written_with_the_next_steps(made):
    real, ours = (read_frq(made / folder / "sim.frq") for folder in ("fit", "out/r0002/mfcl"))
    index = real.fishery == 2
    assert ours.catch == pytest.approx(real.catch, rel=0.01)
    errors = np.log(ours.effort[index] / real.effort[index])
    assert abs(errors.mean()) < 0.15 and errors.std() == pytest.approx(0.25 * np.sqrt(2), rel=0.3)
    assert (made / "out/r0002/mfcl/sim.tag").read_text() != (made / "fit/sim.tag").read_text()
    assert "Then score them with: schoolsim assess" in (made / "out/r0002/mfcl/schoolsim-notes.txt").read_text()


def test_fits_made_elsewhere_are_scored_but_not_those_of_other_data(made, tmp_path):
    out = shutil.copytree(made / "out", tmp_path / "out")
    for number in (1, 2):
        shutil.copy(made / "fit/01.par", out / f"r000{number}/mfcl/refit.par")
        shutil.copy(made / "fit/plot-01.par.rep", out / f"r000{number}/mfcl/plot-refit.par.rep")
    shutil.copy(out / "r0001/mfcl/sim.frq", out / "r0002/mfcl")
    fits = schoolsim.assess(out, "mfcl", like=made / "fit", fits=out, report=False).query("model == 'mfcl'")
    assert fits.groupby("realisation").status.first().tolist() == ["converged", "failed"]
    assert "other data" in fits.reason.iloc[-1]


def test_it_extends_resumes_and_compares_set_ups(made, crosstest, tmp_path):
    first = crosstest("-n", 2, "--no-report")
    assert first.code == 0 and "too few for a verdict" in first.out and "A fit should take" in first.out + first.err
    kept = contents(tmp_path / "out/r0001/fits")
    assert "It finds spawners" in crosstest("-n", 5, "--no-report").out
    assert contents(tmp_path / "out/r0001/fits") == kept
    second = crosstest("-n", 5, "--like", shutil.copytree(made / "fit", tmp_path / "other"), "--label", "other")
    assert "Change in absolute error" in second.out
    baseline = pd.read_csv(tmp_path / "out/scores.csv").query("model == 'mfcl original'").groupby("quantity").ratio
    assert baseline.median().spawning_biomass == pytest.approx(1, abs=0.03)
    assert 0.9 < baseline.median().own_f < 1  # as a quarter begins, the schools' fish are lighter than MFCL's
    page = (tmp_path / "out/report.html").read_text()
    assert page.index("It finds spawners") < page.index("<img")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--set", "conditioning.mortality_multiplier=1.3"), "mortality_multiplier differs"),
        (("--self-test",), "is for SS3"),
        (("--cold",), "no doitall there"),
        (("--time-limit", 0), "above 0 seconds"),
        (("--like", "nowhere"), "there is no such folder"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_fit(crosstest, tmp_path, words, message):
    result = crosstest("-n", 2, *words)
    assert result.code == 2 and message in result.err and not (tmp_path / "out/r0001/fits").exists()


def test_a_higher_true_m_leaves_the_original_with_too_few_recruits(made, tmp_path):
    """The same spawners need more recruits if more die on the way."""
    settings = {"conditioning.mortality_multiplier": 4 / 3}
    scores = schoolsim.crosstest(
        made / "fit", made / "zones.csv", tmp_path, settings, n=1, exe=made / "mfcl", report=False
    )
    ratios = scores.query("model == 'mfcl original'").groupby("quantity").ratio.median()
    assert ratios.spawning_biomass == pytest.approx(1, abs=0.1) and 0.4 < ratios.recruitment < 0.7


def test_a_run_of_no_fit_and_a_folder_inside_the_fit_are_refused(made, tmp_path):
    with pytest.raises(InputError, match="never written to"):
        schoolsim.crosstest(made / "fit", made / "zones.csv", made / "fit/test")
    schoolsim.run("wcpo-1", tmp_path, report=False)
    with pytest.raises(InputError, match=r"no inputs\.plan"):
        schoolsim.export(tmp_path, "mfcl", like=made / "fit")


def test_large_fits_run_only_as_many_at_a_time_as_memory_holds(tmp_path, monkeypatch):
    (tmp_path / "like.json").write_text('{"cost": [60, 3e9]}')
    memory = type("Memory", (), {"available": 7e9})
    monkeypatch.setattr("psutil.virtual_memory", lambda: memory)
    assert _within_memory(Workers(8), LikeFolder(tmp_path)).count == 2
    memory.available = 2e9
    with pytest.raises(InputError, match=r"3\.0 GB, and 2\.0 GB are free"):
        _within_memory(Workers(8), LikeFolder(tmp_path))


@pytest.mark.skipif(not os.environ.get("SS3_EXE"), reason="SS3_EXE is not set")
def test_the_real_ss3_fits_indian_ocean_skipjack_with_its_own_control_file(shared, tmp_path):
    (tmp_path / "zones.csv").write_text(ZONES + "1,-30,25,35,115\n")
    fit = shared / "data/today/ss3_io_skipjack"
    scores = schoolsim.crosstest(fit, tmp_path / "zones.csv", tmp_path / "out", n=1, report=False)
    assert (scores.status == "converged").all()
    ratios = scores.query("quantity == 'spawning_biomass'").groupby("model").ratio.median()
    assert ratios["ss3 original"] == pytest.approx(1, abs=0.02) and ratios["ss3"] == pytest.approx(1, abs=0.4)


def test_several_fits_are_each_tested_on_their_own_schools_and_pooled(made, tmp_path, shell):
    fits = [made / "fit", shutil.copytree(made / "fit", tmp_path / "second")]
    start = ("crosstest", *fits, "--zones", made / "zones.csv", "-o", tmp_path / "out", "--exe", made / "mfcl")
    settings = ("--workers", 1, "--set", "conditioning.rounds=0", "--set", "mse.weights=[1, 4]")
    assert shell(*start, *settings, "-n", 1, "--no-report").code == 0
    done = shell(*start, *settings, "-n", 2)
    assert "Case 2: second" in done.out and "over the set of truths" in done.out
    scores = pd.read_csv(tmp_path / "out/scores.csv").query("model == 'mfcl' and status == 'converged'")
    assert scores.groupby(["scenario", "weight"]).realisation.nunique().to_dict() == {
        ("fit", 0.2): 2,
        ("second", 0.8): 2,
    }
    assert "Over the set of truths" in (tmp_path / "out/report.html").read_text()


def test_explain_refills_the_users_own_files_with_mended_data(made, crosstest, tmp_path, shell):
    crosstest("-n", 2, "--no-report")
    done = shell("explain", tmp_path / "out", "--model", "mfcl", "--exe", made / "mfcl", "--workers", 1, "--no-report")
    assert "your own files hold it" in done.out
    given, exact = (
        [read_frq(tmp_path / "out" / folder / f"r000{number}/fits/mfcl/sim.frq") for number in (1, 2)]
        for folder in (".", "explain/noise-own-files")
    )
    index = given[0].fishery == 2
    noisy, calm = (np.log(one.effort[index] / other.effort[index]).std() for one, other in (given, exact))
    assert calm < 0.2 * noisy
    assert pd.read_csv(tmp_path / "out/causes.csv").groupby("quantity").cause.nunique().eq(7).all()
