"""Several stocks, from the export through to the report."""

import json

import pandas as pd
import pytest
import xarray as xr

import schoolsim
from schoolsim import Fit
from schoolsim.datasets.stocks import as_word
from schoolsim.evaluation.scores import score
from schoolsim.programs.program import Program
from schoolsim.programs.registry import PROGRAMS

STOCKS = ["bigeye", "yellowfin", "skipjack"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    scenario = schoolsim.load_scenario("atlantic-tropical", {"time.last_year": 1975})
    return schoolsim.run(scenario, tmp_path_factory.mktemp("tropical"), report=False)


@pytest.fixture(scope="module")
def truth(folder):
    return xr.load_dataset(folder / "r0001/truth.nc")


def test_each_stock_has_its_own_files(folder, truth):
    for to, name in [("csv", "catch_at_age.csv"), ("mfcl", "sim.frq"), ("ss3", "data.ss")]:
        schoolsim.export(folder, to)
        assert {path.parent.name for path in folder.glob(f"r0001/{to}/*/{name}")} == set(STOCKS)
    tonnes = [pd.read_csv(folder / f"r0001/csv/{stock}/catch.csv").catch.sum() for stock in STOCKS]
    assert tonnes == pytest.approx(
        schoolsim.open_run(folder).catch.sel(stock=STOCKS).sum(["time", "fishery"]).values[0]
    )


def test_an_edit_reaches_its_own_stock_and_a_failure_stops_no_other(folder, truth, monkeypatch, shell):
    class Toy(Program):
        name, executables, control_file = "toy", (), "control"

        def input_files(self, observed, rule):
            return {"control": "echo 1000 > answer\n"}

        def command(self, executable, folder, **_):
            return [str(executable), "control"], {}

        def read(self, folder, observed):
            return Fit(xr.Dataset({"msy": float((folder / "answer").read_text())}))

    toy = Toy()
    monkeypatch.setitem(PROGRAMS, "toy", toy)
    schoolsim.export(folder, "toy")
    (folder / "r0001/toy/bigeye/control").write_text("echo junk > answer")
    (folder / "r0001/toy/skipjack/control").write_text("echo 5 > answer")
    printed = shell("assess", folder, "--model", "toy", "--exe", "sh", "--no-report").out
    assert "Stock: bigeye\ntoy: 1 failed" in printed
    assert "Stock: skipjack\ntoy: 1 converged" in printed
    scores = pd.read_csv(folder / "scores.csv").set_index("stock")
    assert scores.estimate[["yellowfin", "skipjack"]].tolist() == [1000, 5]
    assert scores.truth["skipjack"] == pytest.approx(float(truth.msy.sel(stock="skipjack")))
    assert json.loads((folder / "r0001/fits/toy/fit.json").read_text())["status"] == "failed"

    drawn = schoolsim.figures(folder)
    assert {f"{name}_{stock}" for name in ("kobe", "yield_curve", "mortality") for stock in STOCKS} <= set(drawn)
    assert {name for name in drawn if "scores" in name} == {f"scores_of_reference_points_{one}" for one in STOCKS[1:]}
    mortality = drawn["mortality_skipjack"]
    assert mortality.get_supylabel() == "Mortality (per year)"
    assert mortality.axes[0].lines[0].get_ydata() == pytest.approx(truth.natural_mortality.sel(stock="skipjack").values)


def test_one_fit_of_stocks_that_are_reported_mixed(truth):
    observed = schoolsim.observe(truth)
    mixed = observed.assign({name: observed[name].sum("stock") for name in ("catch", "catch_numbers")})
    estimates = truth[["biomass", "msy", "b_msy", "f_msy"]].sum("zone") * xr.DataArray([1, 2, 3], {"stock": STOCKS})
    scores = score(Fit(estimates), truth, mixed, "by stock")
    assert scores.query("quantity == 'biomass'").groupby("stock").ratio.mean()[STOCKS].values == pytest.approx(
        [1, 2, 3]
    )
    assert not {"harvest_rate_weight", "f_over_f_msy"} & set(scores.quantity)

    scores = score(Fit(truth[["biomass", "msy"]].sum(["zone", "stock"])), truth, mixed, "as one")
    assert set(scores.stock) == {"all"}
    assert scores.ratio.values == pytest.approx(1)


def test_awkward_names_get_folders_of_their_own():
    words = [as_word(name) for name in ("west", "West", "../west", "a b", "a/b", "まぐろ")]
    assert words[0] == "west"
    assert len(set(words)) == 6
    assert all(word.replace("-", "_").isidentifier() for word in words)
