import json
import sys

import numpy as np
import pytest

import schoolsim
from schoolsim.assessment.m3.layout import m3_files
from schoolsim.assessment.registry import find_method
from schoolsim.batch.export import write_files
from schoolsim.errors import InputError
from tests import small_bluefin

pytest.importorskip("jax")


def test_assess_and_fit_agree_and_find_the_truth(tmp_path, shell):
    scores = schoolsim.assess(
        schoolsim.run(small_bluefin.scenario(), tmp_path / "run", report=False), "m3", report=False
    )
    assert set(scores["status"]) == {"converged"}
    last = scores[scores["time"] == "2015-01-01"].set_index(["stock", "quantity"])
    write_files(m3_files(small_bluefin.data()), tmp_path / "tables")
    answer = json.loads(shell("fit", "m3", tmp_path / "tables", "--json").out)
    for stock, own in answer["stocks"].items():
        for name in ("depletion", "biomass", "spawning_biomass", "spawning_area_share"):
            row, error = last.loc[stock, name], own[f"{name}_se"][-1]
            assert own[name][-1] == pytest.approx(row["estimate"], abs=0.02 * error)
            assert abs(row["estimate"] - row["truth"]) < 4 * error < row["truth"]


def test_mortality_and_steepness_are_estimated_when_the_scenario_says_so():
    rule = {"assessment.mortality_per_year": "estimated", "assessment.steepness": "estimated"}
    truth, method = small_bluefin.truth(), find_method("m3")
    settings = method.settings(steepness_sd=0.001)
    fit = method.assess(schoolsim.observe(truth, rule), small_bluefin.scenario().assessment, settings)
    stocks = fit.details["stocks"].values()
    assert fit.converged
    assert [one["steepness"] for one in stocks] == pytest.approx([0.5, 0.5], abs=1e-4)
    factors = truth["natural_mortality"].values[-1] / 0.1
    np.testing.assert_allclose([one["mortality_factor"] for one in stocks], factors, rtol=0.15)


def test_other_models_data_are_refused():
    method, observed = find_method("m3"), schoolsim.observe(schoolsim.simulate("atlantic-bigeye"))
    with pytest.raises(InputError, match="Run the bluefin scenario"):
        method.assess(observed, small_bluefin.scenario().assessment, method.settings())


def test_without_jax_the_message_gives_the_command(monkeypatch, shell):
    monkeypatch.delitem(sys.modules, "schoolsim.assessment.m3.methods", raising=False)
    monkeypatch.setitem(sys.modules, "jax", None)
    done = shell("fit", "m3", "tables")
    assert done.code == 2
    assert 'pip install ".[m3]"' in done.err
