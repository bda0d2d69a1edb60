import re

import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim.batch.folder import RunFolder
from schoolsim.report.catalogue import Catalogue
from schoolsim.report.cohort_conditioning import published_status


@pytest.fixture
def catch(tmp_path):
    path = tmp_path / "catch.csv"
    pd.DataFrame({"year": range(1950, 2024), "catch": 20_000}).to_csv(path, index=False)
    return path


def test_conditioning_on_the_real_files(shell, shared, tmp_path):
    catch, index = (shared / "data/atlantic" / name for name in ("bigeye_catch.csv", "bigeye_catch_cpue_2018.csv"))
    new, years = tmp_path / "new.toml", ("--set", "time.last_year=2017")
    assert shell("condition", "atlantic-bigeye", "--catch", catch, "--index", index, "-o", new, *years).code == 0
    truth = schoolsim.simulate(new)
    taken = truth.catch.sum("fishery").groupby("time.year").sum()
    np.testing.assert_allclose(taken, pd.read_csv(catch)["total"][:68], rtol=0.02)
    ours = schoolsim.observe(truth)["index"].mean("zone").groupby("time.year").mean().to_series()
    assert np.log(ours).corr(np.log(pd.read_csv(index, index_col="year")["cpue_late"])) > 0.9
    page = new.with_suffix(".html").read_text()
    assert re.search(rf"B/Bmsy in 2017</th><td>{truth.b_over_b_msy.sel(time='2017-01-01').item():.2f}", page)
    assert "0.59 (0.42-0.80)" in page and page.count("<img") == 3


def test_no_input_is_overwritten(shell, catch, tmp_path):
    base, mine = tmp_path / "base.toml", tmp_path / "mine.toml"
    base.write_text('extends = "atlantic-bigeye"')
    mine.write_text('extends = "base.toml"')
    for output in (base, mine):
        assert "would be overwritten" in shell("condition", mine, "--catch", catch, "-o", output).err
    assert base.read_text() == 'extends = "atlantic-bigeye"'


@pytest.mark.parametrize(
    ("scenario", "words"), [("wcpo-1", "not a scenario of the cohort model"), ("atlantic-tropical", "which stock")]
)
def test_a_scenario_that_cannot_be_conditioned_is_refused(shell, catch, tmp_path, scenario, words):
    result = shell("condition", scenario, "--catch", catch, "-o", tmp_path / "new.toml")
    assert result.code == 2 and words in result.err


def test_a_runs_report_sets_its_status_beside_the_published_one(tmp_path):
    folder = RunFolder.existing(schoolsim.run("atlantic-bigeye", tmp_path / "out", report=False))
    (row,) = Catalogue(folder, {"": [published_status]}).make("published_status").rows
    ours = schoolsim.simulate("atlantic-bigeye").b_over_b_msy.sel(time="2017-01-01").item()
    assert row[:3] == ["bigeye, 2017", f"{ours:.2f}", "0.59 (0.42-0.80)"]
