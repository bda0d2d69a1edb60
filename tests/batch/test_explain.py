"""explain, with models that fit at once."""

import shutil

import pandas as pd
import pytest
import xarray as xr

import schoolsim

CAUSES = ["none", "index", "sizes", "tags", "biology", "noise", "all"]
SHORT = {"time.first_year": 1991, "time.run_in_years": 8}


def last_catch(observed):
    return xr.Dataset({"msy": observed.catch[-4:].sum()})


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    scenario = schoolsim.load_scenario("well-mixed", SHORT | {"errors.under_reporting.share": 0.4})
    return schoolsim.run(scenario, tmp_path_factory.mktemp("explain") / "out", n=5, report=False)


@pytest.fixture
def out(run, tmp_path):
    return shutil.copytree(run, tmp_path / "out")


def test_a_users_function_is_explained_and_its_mended_fits_stay_out_of_the_scores(out):
    table = schoolsim.explain(out, last_catch).set_index("cause")
    assert list(table.index) == CAUSES and list(table.index[table.named]) == ["noise", "all"]
    assert 1 + table.bias["none"] == pytest.approx(0.6 * (1 + table.bias["noise"]))
    assert table.change["index"] == 0 and table.note["biology"] == "it is told truly"
    scores = pd.read_csv(out / "scores.csv")
    assert len(scores) == 5 and scores.ratio.mean() == pytest.approx(1 + table.bias["none"])
    page = (out / "report.html").read_text().partition("<main>")[2]
    assert page.index("largest cause is error in the samples") < page.index("<img") < page.index("<nav>")
    assert "causes" in schoolsim.figures(out)
    with pytest.raises(schoolsim.InputError, match="not a run folder"):
        schoolsim.assess(out / "explain/noise", "fox")


def test_it_says_how_many_fits_it_takes_and_goes_on_where_it_stopped(out, shell):
    words = "explain", out, "--model", "xsa", "--workers", 1, "--no-report"
    assert "This takes 6 fits" in shell(*words, "-n", 1).out
    made = (path := out / "explain/tags/r0001/fits/xsa/fit.json").stat().st_mtime_ns
    said = shell(*words, "-n", 2).out
    assert "This takes 12 fits" in said and "6 are there already" in said and path.stat().st_mtime_ns == made


def test_each_case_of_a_sweep_of_the_cohort_model_is_explained(tmp_path):
    changes = {"errors.hyperstability": [0.0, 0.3], "errors.effort_sd": 0.02, "time.last_year": 2001}
    out = schoolsim.run(schoolsim.load_scenario("atlantic-bigeye", changes), tmp_path / "out", n=3, report=False)
    table = schoolsim.explain(out, "fox", report=False).query("quantity == 'b_over_b_msy'").set_index(["case", "cause"])
    assert table.change[2, "index"] < -0.1 and table.note[1, "index"] == "these data have no such fault"
    assert table.bias[2, "all"] == pytest.approx(table.bias[1, "all"])
