"""Reference and robustness sets, and what is made of their results."""

import re
import shutil
import subprocess

import pandas as pd
import pytest

import schoolsim
from schoolsim import InputError, load_scenario

MODELS = [
    {"name": "base", "weight": 3},
    {"name": "fewer recruits", "changes": {"stocks.bigeye.recruitment.alpha": 1.4e-8}},
    {"name": "cheats", "weight": 0, "changes": {"mse.implementation_bias": 0.5}},
]
MEASURES = {"half": {"catch": 35_000}}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("set")
    scenario = load_scenario("atlantic-bigeye", {"mse": {"years": 6, "operating_models": MODELS, "measures": MEASURES}})
    schoolsim.mse(scenario, path, ["status-quo", "half"], n=3)
    return path


def test_the_reference_set_is_pooled_by_weight_and_robustness_is_not(folder):
    summary = pd.read_csv(folder / "summary.csv").query("procedure == 'half'")
    means = summary.pivot(index="quantity", columns="operating_model", values="mean")
    for name in ("mean_depletion", "ever_below_limit", "kobe_green_long"):
        assert means.loc[name, "reference set"] == pytest.approx(
            0.75 * means.loc[name, "base"] + 0.25 * means.loc[name, "fewer recruits"]
        )
    assert means.loc["mean_depletion"].nunique() == 4
    assert means.loc["mean_catch", ["reference set", "cheats"]].tolist() == pytest.approx([35_000, 52_500], rel=0.01)


def test_the_page_tells_a_manager_of_the_set(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(f'id="{name}"' in page for name in ("by_term", "performance", "by_operating_model", "robustness"))
    assert re.search(r"status-quo.{1,40}the largest catch", page)


def test_a_sweep_with_weights_is_a_reference_set(tmp_path):
    scenario = load_scenario(
        "atlantic-bigeye", {"mse.years": 3, "mse.implementation_bias": [0, 0.4], "mse.weights": [1, 3]}
    )
    scenario = load_scenario(scenario, {"mse.measures": MEASURES})
    summary = schoolsim.mse(scenario, tmp_path, "half", report=False).set_index(["case", "quantity"])
    assert summary.loc[("reference set half", "mean_catch"), "mean"] == pytest.approx(35_000 * 1.3, rel=0.01)


@pytest.mark.parametrize(
    ("mse", "message"),
    [
        ({"weights": [1, 2]}, "one for each"),
        ({"operating_models": [{"name": "a", "weight": 0}]}, "weight of 0"),
        ({"operating_models": [{"name": "a"}, {"name": "a"}]}, "one name"),
        ({"operating_models": [{"name": "a", "changes": {"stoks.x": 1}}]}, "stoks"),
        ({"operating_models": [{"name": "a", "changes": {"errors.catch_sd": [0, 1]}}]}, "sweep"),
    ],
)
def test_a_fault_in_a_set_stops_it_before_a_folder_is_made(tmp_path, mse, message):
    with pytest.raises(InputError, match=message):
        schoolsim.mse(load_scenario("atlantic-bigeye", {"mse": mse}), tmp_path / "out", "status-quo")
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_assembles_arrays_in_the_shapes_that_slick_takes(folder):
    """Slick 1.0.3 documents them as (sim, OM, MP, PI[, time]), and as (OM, MP, PI) for trade-offs."""
    schoolsim.export(folder, "slick")
    arrays = (folder / "slick/slick.R").read_text().partition("slick <- Slick::")[0]
    asked = 'cat(dim(by_year), dim(means), means[3, 2, indicators$Code == "mean_catch"], sum(is.na(by_year)))'
    asked += '; cat("", unlist(presets[[1]]))'
    (folder / "slick/part.R").write_text(arrays + asked)
    printed = subprocess.run(["Rscript", "part.R"], cwd=folder / "slick", capture_output=True, text=True, check=True)
    assert [float(one) for one in printed.stdout.split()] == pytest.approx(
        [3, 3, 2, 5, 80, 3, 2, 14, 52_500, 0, 1, 2, 1], rel=0.01
    )
