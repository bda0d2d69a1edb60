import os

import numpy as np
import pytest

import schoolsim
from schoolsim.assessment.otoliths import aged_fish
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.ss3.ages import ageing_sds
from tests.oceans import scenario_of

YEARS = {"time__first_year": 1989, "time__last_year": 1993}


@pytest.fixture(scope="module")
def aged():
    scenario = scenario_of(sampling={"otoliths": 4000, "ageing_cv": 0.0}, **YEARS)
    return schoolsim.observe(schoolsim.simulate(scenario)), scenario.assessment


def test_a_fish_has_the_class_of_its_age_when_the_quarter_began(aged):
    observed, rule = aged
    fish, month = aged_fish(observed, rule), observed.otolith_time.dt.month.values
    eight_months = observed.otolith_age_months.values == 8
    assert set(fish.age[eight_months & (month % 3 == 1)]) == {2} and set(fish.age[eight_months & (month % 3 != 1)]) == {
        1
    }
    assert (observed.length.values[fish.length_bin] == observed.otolith_length).all()
    assert aged_fish(observed, rule.model_copy(update={"otoliths": False})).empty


def test_both_exports_hold_every_fish_at_its_length_and_age(aged):
    observed, rule = aged
    fish, files = aged_fish(observed, rule), PROGRAMS["mfcl"].input_files(observed, rule)
    numbers = np.array(
        [word for line in files["sim.age_length"].splitlines() if line[0] != "#" for word in line.split()], int
    )
    samples = numbers[1 + numbers[0] :].reshape(numbers[0], -1)
    assert samples[0, :4].tolist() == [1989, 1, 1, 1] and "1 240 1" in files["doitall"]
    assert samples[:, 4:].sum(axis=0).tolist() == np.bincount(fish.length_bin * 20 + fish.age, minlength=2000).tolist()

    text = PROGRAMS["ss3"].input_files(observed, rule)["data.ss"]
    rows = np.loadtxt(text.partition("fish of each age.\n")[2].partition("-9999")[0].splitlines())
    edges = np.array(text.partition("so many lower edges\n")[2].splitlines()[0].split(), float)
    assert rows[:, 9:].sum(axis=0).tolist() == np.bincount(fish.age, minlength=20).tolist()
    assert np.average(edges[rows[:, 6].astype(int) - 1] + 1, weights=rows[:, 8]) == pytest.approx(
        observed.otolith_length.values.mean(), rel=1e-4
    )


def test_ss3_is_told_an_error_that_misreads_as_many_fish(aged):
    random, sd = np.random.default_rng(0), ageing_sds(aged[0].assign(told_ageing_cv=0.1))
    true = random.integers(26, 29, 100_000)  # class 9
    right = (np.rint(true * random.normal(1, 0.1, len(true))) - 2) // 3 == 8
    assert (abs(random.normal(0, sd[8], 100_000)) < 0.5).mean() == pytest.approx(right.mean(), abs=0.02)
    assert ageing_sds(aged[0]).max() < 0.01


MISSES = pytest.mark.xfail(strict=True, reason="MFCL selects by age, and finds classes 2-4 about 6% too long")


@pytest.mark.parametrize("name", [pytest.param("mfcl", marks=MISSES), "ss3"])
def test_the_real_program_finds_length_at_age(tmp_path, name):
    if not os.environ.get(PROGRAMS[name].variable):
        pytest.skip(f"{PROGRAMS[name].variable} is not set")
    sampling = {"otoliths": 500, "otolith_years": [1989, 1998], "otolith_strata_cm": 10.0}
    scenario = schoolsim.load_scenario("wcpo-2", {"sampling": sampling, "assessment.growth": "estimated"})
    scores = schoolsim.assess(schoolsim.run(scenario, tmp_path, report=False), name, report=False)
    assert set(scores.status) == {"converged"}
    assert scores.ratio[scores.quantity == "mean_length"].tolist() == pytest.approx([1] * 20, abs=0.05)
