from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from schoolsim.assessment.ages.data import Index
from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import XsaSettings
from schoolsim.assessment.ages.xsa import fit_xsa, time_weights
from schoolsim.errors import InputError
from tests.assessment.ages.made_up import simulate

EXACT = {"shk_f": False, "vpa": True, "maxit": 2000, "tol": 1e-18, "qage": 4, "tsrange": 100}


def benchmark(shared, name):
    folder = shared / "data/benchmarks/xsa" / f"north_sea_{name}"
    return folder, *read_files([folder / "stock.csv", folder / "indices.csv"], XsaSettings())


def test_plaice_is_flxsas_run(shared):
    folder, stock, indices = benchmark(shared, "plaice")
    fit, published = fit_xsa(stock, indices, XsaSettings(qage=9)), pd.read_csv(folder / "published.csv")
    assert fit.status == "converged"
    np.testing.assert_allclose(fit.n.ravel(), published["n"], rtol=1e-7)
    np.testing.assert_allclose(fit.f.ravel(), published["f"], rtol=1e-7)


@pytest.mark.parametrize("name", ["cod", "herring"])
def test_all_sixteen_published_runs(shared, name):
    folder, stock, indices = benchmark(shared, name)
    published = pd.read_csv(folder / "published.csv").groupby("run")
    for run, settings in pd.read_csv(folder / "runs.csv", index_col="run").to_dict("index").items():
        fit = fit_xsa(stock, indices, XsaSettings(**settings, tsrange=100, tspower=100))
        assert fit.status == "converged"
        np.testing.assert_allclose(fit.n.ravel(), published.get_group(run)["n"], rtol=2e-4)
        np.testing.assert_allclose(fit.f.ravel(), published.get_group(run)["f"], rtol=2e-4, atol=2e-5)


@pytest.mark.parametrize("name", ["plaice", "cod"])
def test_drift_foretells_what_more_iterations_do(shared, name):
    _, stock, indices = benchmark(shared, name)
    early, late = (fit_xsa(stock, indices, XsaSettings(fse=2.5, qage=6, maxit=maxit)) for maxit in (30, 2000))
    moved = np.abs((late.n * stock.weight).sum(axis=1) / (early.n * stock.weight).sum(axis=1) - 1).max()
    assert late.diagnostics["reached_tol"]
    assert early.diagnostics["drift"] == pytest.approx(moved, rel=0.5)


def test_recovers_a_noise_free_stock():
    true = simulate()
    fit = fit_xsa(true.stock, [true.survey], XsaSettings(**EXACT))
    np.testing.assert_allclose(fit.n, true.n, rtol=1e-6)
    np.testing.assert_allclose(fit.f, true.f, rtol=1e-6)
    np.testing.assert_allclose([one.q for one in fit.series], true.q[:-1], rtol=1e-6)


def test_recovers_a_catchability_that_depends_on_abundance():
    true = simulate()
    values = true.survey.values.copy()
    values[:, 0] *= true.n[:, 0] ** -0.3
    fit = fit_xsa(true.stock, [replace(true.survey, values=values)], XsaSettings(**EXACT, rage=1, shk_n=False))
    assert [one.power for one in fit.series[:2]] == pytest.approx([0.7, 1])
    np.testing.assert_allclose(fit.n, true.n, rtol=1e-6)


def test_recruits_that_no_index_saw_are_the_mean_of_their_age():
    true = simulate()
    true.survey.values[-1, 0] = np.nan
    fit = fit_xsa(true.stock, [true.survey], XsaSettings(**EXACT, rage=1, tspower=0))
    assert fit.diagnostics["survivors"][0]["n"] == pytest.approx(np.exp(np.log(true.n[:, 1]).mean()))
    assert fit.diagnostics["survivors"][0]["index_share"] == 0


def test_the_taper():
    assert time_weights(4, XsaSettings(tsrange=2)) == pytest.approx([0, 0, (7 / 8) ** 3, 1])
    assert time_weights(4, XsaSettings(tsrange=3, tspower=0)).tolist() == [0, 1, 1, 1]


def test_too_few_iterations_are_reported():
    true = simulate()
    fit = fit_xsa(true.stock, [true.survey], XsaSettings(maxit=2))
    assert fit.status == "not converged" and "maxit" in fit.reason


def test_an_index_before_the_taper_is_named():
    true = simulate()
    old = Index("old", np.where(true.stock.years[:, None] < 1984, true.survey.values, np.nan))
    assert fit_xsa(true.stock, [true.survey, old], XsaSettings()).diagnostics["unused_indices"] == ["old"]
    assert "tsrange" in fit_xsa(true.stock, [old], XsaSettings()).reason


def test_qage_must_be_above_rage():
    true = simulate()
    with pytest.raises(InputError, match="qage 2 must be above rage"):
        fit_xsa(true.stock, [true.survey], XsaSettings(qage=2, rage=2))
