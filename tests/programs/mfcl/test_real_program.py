"""The real MULTIFAN-CL on the exported files. These take a few minutes."""

import os
import re

import numpy as np
import pytest

import schoolsim
from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.running import Runner
from schoolsim.scenario.assessment import Assessment
from tests.oceans import model_of, open_grid, scenario_of, simulator_of
from tests.programs.mfcl.made_up import awkward, observed_of

pytestmark = pytest.mark.skipif(not os.environ.get("MFCL_EXE"), reason="MFCL_EXE is not set")


@pytest.fixture(autouse=True)
def one_attempt(monkeypatch):
    monkeypatch.setattr("schoolsim.programs.running.MOST_ATTEMPTS", 1)


COMPLAINTS = re.compile(r"no realization|do not match|Ignoring tag|mixing period =|sanity error|Incompatible")


def fit_in(folder, observed, rule, edit=str, **options):
    for name, text in MFCL.input_files(observed, rule).items():
        (folder / name).write_text(edit(text) if name == "doitall" else text)
    fit = Runner(MFCL, MFCL.find(), 900, **options).fit(folder, observed)
    assert not COMPLAINTS.search((folder / "console.log").read_text(errors="replace"))
    return fit


def briefly(doitall):
    """Every phase, without the opening stages and with two evaluations."""
    return re.sub(r"^1 1 \d+", "1 1 2", doitall.replace("\n1 32 7", "\n1 30 0  1 1 2"), flags=re.MULTILINE)


@pytest.mark.parametrize("number", range(1, 6))
def test_each_scenario_is_evaluated_in_every_phase(tmp_path, number):
    scenario = schoolsim.load_scenario(f"wcpo-{number}")
    observed = schoolsim.observe(schoolsim.simulate(scenario))
    fit = fit_in(tmp_path, observed, scenario.assessment, briefly)
    assert fit.status == "not converged", fit.reason
    for name, within in (("natural_mortality", 1e-4), ("mean_length", 0.3)):
        assert fit.estimates[name].values == pytest.approx(observed[f"told_{name}"].values, abs=within)


@pytest.mark.parametrize(
    ("observed", "settings"),
    [
        (awkward(), {"sizes": "both"}),
        (awkward(), {"sizes": "weights", "tags": False}),
        (observed_of(years=3, ages=6, width=2.5), {"mixing_quarters": 5}),
        (observed_of(years=6, estimated="growth mortality steepness reporting_rate"), {"mixing_quarters": 14}),
    ],
)
def test_awkward_data_pass_the_opening_stages_and_every_phase(tmp_path, observed, settings):
    fit = fit_in(tmp_path, observed, Assessment(**settings), lambda text: text.replace("1 1 10000", "1 1 20"))
    assert fit.status in ("converged", "not converged"), fit.reason


def test_a_well_mixed_stock_is_recovered(tmp_path):
    easy = {"recruitment__sd": 0.3, "fisheries__*__catchability": 0.04, "sampling__fraction": 0.2}
    scenario = scenario_of("wcpo-2", 12, time__run_in_years=30, **easy)
    effort = np.linspace(0.05, 1.3, scenario.time.months)[:, None, None] * [1, 0.5]
    truth = simulator_of(model_of(scenario, open_grid(1, 1, lat_south=0.0), effort=effort)).truth(1)
    fit = fit_in(tmp_path, schoolsim.observe(truth), scenario.assessment)
    assert fit.converged, fit.reason
    whole = truth.sum("zone")
    for name in ("biomass", "spawning_biomass", "unfished_biomass", "recruitment", "msy", "b_msy", "sb_msy", "f_msy"):
        assert np.median(fit.estimates[name] / whole[name]) == pytest.approx(1, abs=0.25), name
    assert np.corrcoef(fit.estimates["biomass"], whole["biomass"])[0, 1] > 0.9


def test_msy_is_that_of_mean_recruitment_when_recruits_vary(tmp_path):
    """Without age flag 161 it is that of the median, and 9% lower here. Biomass gives each fit's error of scale."""
    noisy = {"recruitment__sd": 0.3, "recruitment__ocean_sd": 0.6, "recruitment__deviation_months": 3}
    easy = {"fisheries__*__catchability": 0.04, "sampling__fraction": 0.2}
    scenario = scenario_of("wcpo-2", 12, time__run_in_years=30, **noisy, **easy)
    effort = np.linspace(0.05, 1.3, scenario.time.months)[:, None, None] * [1, 0.5]
    simulator, ratios = simulator_of(model_of(scenario, open_grid(1, 1, lat_south=0.0), effort=effort)), []
    for realisation in (1, 2, 3):
        truth, folder = simulator.truth(realisation), tmp_path / str(realisation)
        folder.mkdir()
        found = fit_in(folder, schoolsim.observe(truth), scenario.assessment).estimates
        ratios.append(found.msy / truth.msy / np.median(found.biomass / truth.biomass.sum("zone")))
    assert np.mean(ratios) == pytest.approx(1, abs=0.07)


def small_case(**settings):
    easy = {"recruitment__sd": 0.3, "fisheries__*__catchability": 0.04}
    scenario = scenario_of("wcpo-2", 10, time__run_in_years=20, assessment=settings, **easy)
    effort = np.linspace(0.05, 1.3, scenario.time.months)[:, None, None] * [1, 0.5]
    truth = simulator_of(model_of(scenario, open_grid(1, 1, lat_south=0.0), effort=effort)).truth(1)
    return schoolsim.observe(truth), scenario.assessment


def test_the_hessian_gives_intervals(tmp_path):
    fit = fit_in(tmp_path, *small_case(layout="regional"), hessian=True)
    assert fit.converged, fit.reason
    errors = [name for name in fit.estimates if name.endswith("_cv")]
    assert {"sb_recent_over_sb_f0_cv", "sb_recent_over_sb_msy_cv", "f_recent_over_f_msy_cv"} <= set(errors)
    assert all(0.005 < fit.estimates[name].median() < 0.5 for name in errors)


def test_the_last_quarters_spawners_have_their_own_error_in_the_full_list(tmp_path):
    fit = fit_in(tmp_path, *small_case(), lambda text: text.replace(" 1 37 1 ", " 1 37 0 "), hessian=True)
    rows = re.findall(r"(\S+) +(\S+) +adult_rbio\((39|40)\) *$", (tmp_path / "sim.var").read_text(), re.MULTILINE)
    before, last, last_year = (float(sd) for sd, *_ in rows)
    assert fit.estimates.spawning_biomass_cv.values[-2:].tolist() == [before, last] != [before, last_year]


@pytest.mark.parametrize("layout", ["basic", "regional"])
def test_an_older_ini_file_gives_the_same_fit(tmp_path, layout):
    fits = []
    for version in (1007, 1005, 1003):
        (tmp_path / str(version)).mkdir()
        fits.append(fit_in(tmp_path / str(version), *small_case(layout=layout, mfcl_ini_version=version)))
    for fit in fits[1:]:
        assert fit.converged, fit.reason
        assert fit.estimates.biomass.values == pytest.approx(fits[0].estimates.biomass.values, rel=0.01)


def test_tags_do_not_turn_recruits_into_adults(tmp_path):
    """With a wide bound the first class ends three times too long."""
    scenario = schoolsim.load_scenario("wcpo-1", {"seed": 77, "assessment.growth": "estimated"})
    truth = schoolsim.simulate(scenario)
    fit = fit_in(tmp_path, schoolsim.observe(truth), scenario.assessment)
    assert (fit.status, fit.reason) == ("converged", "at a bound: the first length")
    assert fit.estimates["mean_length"][0] < truth["mean_length"][2]
