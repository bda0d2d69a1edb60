"""The diagnostics' values against theory and ss3diags, and their tables."""

import os
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

import schoolsim
from schoolsim.assessment.diagnostics.refits import RefitError, Refits, Refittable, curve, likelihoods
from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.diagnostics.statistics import runs_p
from schoolsim.assessment.diagnostics.tests import diagnosed

YEARS = 2000 + np.arange(40) / 4


class Known(Refits):
    """Each peel is 4% higher than the last. The index doubles yearly, and is forecast 10% too high."""

    def fit(self, years=0):
        index = 2.0 ** (YEARS - 2000) * np.tile([1, 5, 2, 9], 10)
        stock = curve("stock", "spawners", YEARS, np.where(2010 - years > YEARS, 1 + 0.04 * years, 50))
        return pd.concat([stock, curve("index", "a", YEARS, index * np.where(2011 - years > YEARS, 1.1, 50), index)])

    def peel(self, years):
        if years == 4:
            raise RefitError("it stuck")
        return self.fit(years)

    def at_scale(self, multiple):
        index, sizes = 200 * np.log(multiple / 1.15) ** 2, 800 * np.log(multiple / 0.966) ** 2
        return likelihoods({"index": index, "sizes": sizes, "total": index + sizes})


def test_known_curves_give_their_values_and_a_failed_peel_is_counted():
    table = diagnosed(Refittable(refits=Known()), Diagnostics()).diagnostics.set_index(["test", "series"])
    assert table.value["mohns_rho", "spawners"] == pytest.approx(0.04 * np.mean([1, 2, 3, 5]))
    assert table.value["mase", "index: joint"] == pytest.approx(np.log(1.1) / np.log(2))
    assert table.value["profile"].values == pytest.approx([200 * np.log(1.15) ** 2, 800 * np.log(0.966) ** 2], abs=0.01)
    assert list(table.passed["profile"]) == [False, True] and not table.passed["runs", "index: a"]
    assert (table.value["failed_peels"].item(), table.note["failed_peels"].item()) == (1, "it stuck")
    assert table.passed["aspm"].isna().all() and table.note["aspm"].notna().all()


def test_the_runs_test_has_the_mean_and_variance_of_all_orders():
    orders = [np.isin(range(12), places) - 0.5 for places in combinations(range(12), 5)]

    scores = ndtri([runs_p(one) for one in orders])
    assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=1e-9)
    assert runs_p(orders[0]) < 0.01 and np.isnan(runs_p(np.ones(3)))


@pytest.mark.skipif(
    not os.environ.get("SS3DIAGS_EXAMPLE"), reason="SS3DIAGS_EXAMPLE and an SS3_EXE of 3.30.21 are not set"
)
def test_the_example_of_ss3diags_gives_its_published_values():
    """The folder is inst/extdata of ss3diags 2.2, which later versions of SS3 refuse."""
    table = schoolsim.fit("ss3", os.environ["SS3DIAGS_EXAMPLE"], diagnostics=True).diagnostics
    values = table.set_index(["test", "series"]).value
    assert values["mohns_rho", "spawners"] == pytest.approx(-0.12270351, abs=1e-5)
    assert values["mase"][["index: SURVEY1", "index: SURVEY2"]].values == pytest.approx([0.5026435, 0.614953], abs=1e-5)
    assert values["runs"].values == pytest.approx([0.159, 0.887, 0.126, 0.841], abs=5e-4)


@pytest.fixture
def table(tmp_path):
    """A Schaefer stock, whose catchability doubles over its last eight years."""
    catch, biomass = np.concatenate([np.linspace(20, 135, 18), np.linspace(120, 50, 12)]), [1000.0]
    for one in catch[:-1]:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000)) - one)
    noise = np.random.default_rng(1).lognormal(0, 0.002, 30)

    def written(creep):
        index = biomass * noise * creep ** (np.arange(-21, 9).clip(0) / 8)
        pd.DataFrame({"year": 1990 + np.arange(30), "catch": catch, "index": index}).to_csv(
            tmp_path / "t.csv", index=False
        )
        return tmp_path / "t.csv"

    return written


def test_a_biomass_model_passes_on_its_own_data_and_fails_where_catchability_creeps(table, shell, tmp_path):
    sound = schoolsim.fit("schaefer", table(1.0), diagnostics=True).diagnostics
    assert sound.passed.dropna().all() and abs(sound.set_index("test").value["mohns_rho"]) < 0.01
    creeping = schoolsim.fit("schaefer", table(2.0), diagnostics=True).diagnostics.set_index("test")
    assert abs(creeping.value["mohns_rho"]) > 0.1 and not creeping.passed["runs"]
    done = shell(
        "fit", "delay-difference", table(1.0), "--diagnostics", "--plots", tmp_path, "--set", "diagnostics.peels=2"
    )
    assert "this model has no ages" in done.out
    assert all(
        (tmp_path / f"{name}.png").exists() for name in ("retrospective", "hindcasts", "runs_tests", "scale_profile")
    )


def test_a_batch_keeps_its_refits_when_a_limit_changes_and_a_model_with_none_says_so(tmp_path, shell):
    scenario = schoolsim.load_scenario("atlantic-bigeye", {"errors.effort_sd": 0.05, "time.last_year": 2001})
    out = schoolsim.run(scenario, tmp_path / "out", n=2, report=False)
    schoolsim.assess(out, "fox", report=False)
    assert not (out / "diagnostics.csv").exists()
    schoolsim.assess(out, "fox", diagnostics=True, report=False)
    made = (path := out / "r0002/fits/fox/diagnostic_curves.csv").stat().st_mtime_ns
    schoolsim.assess(out, "fox", {"diagnostics.highest_mase": 1e-6}, diagnostics=True, report=False)
    assert path.stat().st_mtime_ns == made
    assert "xsa has no mohns_rho" in shell("assess", out, "--model", "xsa", "--diagnostics", "--workers", 1).out
    rows = pd.read_csv(out / "diagnostics.csv").query("model == 'fox' and test == 'mase'")
    assert set(rows.realisation) == {1, 2} and not rows.passed.any()
    assert "Retrospective analysis" in (out / "report.html").read_text()
    assert (
        "no effect without --diagnostics" in shell("assess", out, "--model", "fox", "--set", "diagnostics.peels=2").err
    )
