"""The export in the hands of the real program."""

import os
import re
import subprocess

import numpy as np
import pytest

from schoolsim import load_scenario, observe, simulate
from schoolsim.programs.running import Runner
from schoolsim.programs.ss3.estimates import estimates
from schoolsim.programs.ss3.program import SS3
from schoolsim.programs.ss3.report import Report
from tests.oceans import model_of, open_grid, scenario_of, simulator_of
from tests.programs.ss3.cases import AWKWARD, case, large_fish_only

pytestmark = pytest.mark.skipif(not os.environ.get("SS3_EXE"), reason="SS3_EXE is not set")

EASY = {"recruitment.sd": 0.5}
HARMLESS = ("Forecast=0 or -1", "have priors and are not estimated")
EXPECTED = {
    "other fixed values": ("Fmsy",),  # with a steepness of 1, yield rises without end
    "closed early": ("catch is 0.0 in endyr",),  # MSY rests on earlier steps
    "sixteen fisheries": ("Fspr search", "SPR target"),  # a reference point that is not read
}


def write(folder, observed, rule):
    for name, text in SS3.input_files(observed, rule).items():
        (folder / name).write_text(text, encoding="utf-8")


def accepted(folder, *expected):
    """The report at the starting values."""
    command = [SS3.find(), "-nohess", "-stopph", "0"]
    run = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    warnings = re.findall("^Warning.*", (folder / "warning.sso").read_text(errors="replace"), re.MULTILINE)
    assert [line for line in warnings if not any(words in line for words in HARMLESS + expected)] == []
    assert run.returncode == 0 and b"Run has completed" in run.stdout
    report = Report.open(folder)
    assert np.isfinite(report.value("total_LogL:")) and report.value("Catch ") < 1e-3
    return report


def fitted(folder, truth, rule):
    observed = observe(truth)
    write(folder, observed, rule)
    fit = Runner(SS3, SS3.find(), seconds=600).fit(folder, observed)
    assert fit.converged, fit.reason
    return fit.estimates


@pytest.mark.parametrize("number", range(1, 6))
def test_the_five_scenarios_are_accepted(tmp_path, number):
    scenario = load_scenario(f"wcpo-{number}")
    observed = observe(simulate(scenario))
    write(tmp_path, observed, scenario.assessment)
    # At wcpo-5's starting selectivities the search for MSY fails. A fit that ends so is judged not converged.
    found = estimates(accepted(tmp_path, *["Fmsy"] * (number == 5)), observed)
    assert found["mean_length"].values == pytest.approx(observed["told_mean_length"].values, rel=0.01)
    assert found["natural_mortality"].values == pytest.approx(observed["told_natural_mortality"].values, rel=1e-4)
    assert SS3.read(tmp_path, observed).reason == "no parameter was estimated"


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_are_accepted(tmp_path, name):
    observed, rule = AWKWARD[name]()
    write(tmp_path, observed, rule)
    assert estimates(accepted(tmp_path, *EXPECTED.get(name, ())), observed)["msy"] > 0


@pytest.mark.parametrize("sexes", [-1, 2])
def test_spawning_biomass_counts_both_sexes_whatever_the_model(tmp_path, sexes):
    observed, rule = case("wcpo-2", overrides={"sampling.fraction": 0.0})
    write(tmp_path, observed, rule)
    one_sex = estimates(accepted(tmp_path), observed)
    data, control = tmp_path / "data.ss", tmp_path / "control.ss"
    data.write_text(data.read_text().replace("1 # one sex", f"{sexes} #"))
    if sexes == 2:
        text = re.sub("(M per quarter is fixed.*\n)(.*\n)", r"\1\2\2", control.read_text())
        male = re.search(".*# length at age 0(.*\n)*?.*# power of length.*\n", text)[0]
        control.write_text(text.replace("# its change with weight\n", f"\n{male}"))
    found = estimates(accepted(tmp_path), observed)
    for name in one_sex:
        assert found[name].values == pytest.approx(one_sex[name].values, rel=1e-3), name


def test_the_easy_case_is_recovered(tmp_path):
    scenario = load_scenario("wcpo-2", EASY)
    truth = simulate(scenario)
    found, true = fitted(tmp_path, truth, scenario.assessment)["biomass"], truth["biomass"].sum("zone")
    assert np.median(found / true) == pytest.approx(1, abs=0.25)
    assert np.corrcoef(found, true)[0, 1] > 0.9


def test_units_and_timing_are_right_in_an_ocean_of_one_cell(tmp_path):
    """With no space to mislead it, SS3's stocks should be off by less than half a month's growth."""
    scenario = scenario_of(
        years=15,
        time__run_in_years=30,
        time__run_in="calm",  # SS3 takes the first year for a balance, and one noisy cell is far from it
        recruitment__sd=0.3,
        sampling__second_stage=1.0,
        sampling__size=2000,
        assessment__largest_sample_size=2000.0,
    )
    effort = np.linspace(0.02, 0.4, scenario.time.months)[:, None, None] * [1, 0.3]
    truth = simulator_of(model_of(scenario, open_grid(1, 1, lat_south=0.0), effort=effort)).truth(1)
    found, true = fitted(tmp_path, truth, scenario.assessment), truth.sum("zone")
    ratios = {name: float(np.median(found[name] / true[name])) for name in found if name in true}
    room = dict.fromkeys(("msy", "f_msy", "b_msy", "sb_msy"), 0.06)
    assert ratios == {name: pytest.approx(1, abs=room.get(name, 0.03)) for name in ratios}
    recruits = true["recruitment"].values
    early, on_time, late = (np.corrcoef(found["recruitment"], np.roll(recruits, k))[0, 1] for k in (-1, 0, 1))
    assert on_time > 2 * max(early, late, 0.25), "recruits belong to their own quarter"


@pytest.mark.parametrize("growth", ["truth", "estimated"])
def test_a_gear_for_large_fish_leaves_the_gradient_a_number(tmp_path, growth):
    write(tmp_path, *case("wcpo-2", edit=large_fish_only, growth=growth, tags=False))
    command = [SS3.find(), "-nohess", "-maxfn", "5"]
    printed = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, timeout=120).stdout
    assert b"phase= 3" in printed and b"nan" not in printed
