import numpy as np
import pandas as pd
import pytest

import schoolsim

NAME = "bigeye-m-uncertainty"


@pytest.fixture
def no_page(monkeypatch):
    monkeypatch.setattr("schoolsim.studies.study.write_study_report", lambda *_: None)


def test_the_spread_follows_the_cv_and_the_residuals_are_eq_23(tmp_path):
    sd = schoolsim.study(NAME, tmp_path, n=12).set_index(["case", "quantity"]).sd
    for case, quantity in [("M", "recruitment"), ("M", "spawning_biomass"), ("weight", "spawning_biomass")]:
        assert sd[f"{case}, CV 20%", quantity] / sd[f"{case}, CV 10%", quantity] == pytest.approx(2, rel=0.15)
    assert sd["weight, CV 20%", "recruitment"] == 0
    rows = pd.read_csv(tmp_path / "runs.csv").query(
        "error_in == 'M' & cv == 0.1 & quantity == 'recruitment' & year == 1990"
    )
    assert rows.residual.values == pytest.approx((rows.estimate - rows.base) / np.std(rows.estimate, ddof=1), abs=1e-6)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<img") == 9


def test_without_error_every_ratio_is_1(tmp_path):
    schoolsim.study(NAME, tmp_path, {"observation_error": False}, n=2)
    assert pd.read_csv(tmp_path / "runs.csv").ratio.tolist() == [1] * (2 * 2 * 3 * 2 * 27)


@pytest.mark.parametrize("matrices", ["resampled", "independent"])
def test_a_run_depends_on_neither_the_workers_nor_their_number(tmp_path, monkeypatch, no_page, matrices):
    monkeypatch.setattr("schoolsim.studies.atlantic.RUNS_IN_A_CHUNK", 2)
    for n, workers in [(3, 1), (4, 2)]:
        schoolsim.study(NAME, tmp_path / str(n), {"matrices": matrices}, n=n, workers=workers)
    few, more = (pd.read_csv(tmp_path / name / "runs.csv") for name in "34")
    assert few.estimate.tolist() == more.query("run <= 3").estimate.tolist()


@pytest.mark.parametrize("key", ["scenario.errors.mortality_cv", "xsa.mortality_per_year"])
def test_a_setting_that_would_be_ignored_is_refused(tmp_path, key):
    with pytest.raises(schoolsim.InputError, match=key):
        schoolsim.study(NAME, tmp_path, {key: 0.3}, n=1)
