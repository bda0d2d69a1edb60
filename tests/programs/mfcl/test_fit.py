"""Reading and judging, on the reports of the accepted examples."""

import os
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from schoolsim import observe, simulate
from schoolsim.assessment.observed import for_age_model
from schoolsim.programs.mfcl.estimates import estimates_of, standard_errors
from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.mfcl.report import Labelled
from schoolsim.programs.running import Runner
from tests.programs.mfcl.made_up import exported, observed_of

REPORT = "plot-04.par.rep"


def par(objective=-5000.0, gradient=0.004, scale=17.0):
    return (
        f"# total populations scaling parameter \n{scale}\n# implicit total populations scaling parameter\n0\n"
        f"# Objective function value\n {objective}\n# Maximum magnitude gradient value \n{gradient}\n"
    )


@pytest.fixture(scope="module")
def observed():
    return observed_of(years=15, ages=20)


@pytest.fixture
def folder(shared, tmp_path, observed):
    (tmp_path / REPORT).write_text((shared / "formats/mfcl-example/two-region-tags" / REPORT).read_text())
    (tmp_path / "doitall").write_text(exported(observed).files["doitall"])
    (tmp_path / "04.par").write_text(par())
    return tmp_path


@pytest.mark.parametrize(
    ("example", "low", "high"), [("two-region-tags", 1.025, 1.095), ("one-region-no-tags", 0.915, 0.975)]
)
def test_the_example_reports_give_their_truth(shared, observed, example, low, high):
    place = shared / "formats/mfcl-example" / example
    # The examples' fish do not grow within a quarter.
    estimates = estimates_of(Labelled.read(place / REPORT), observed, delay_months=0)
    truth = pd.read_csv(place / "truth.csv")
    biomass, adults, recruits = (truth.filter(like=name).sum(axis=1).values for name in ("biomass", "adult", "age1"))
    assert estimates["time"].dt.year.values.tolist() == truth["year"].tolist()
    assert estimates["time"].dt.month.values.tolist() == truth["month"].tolist()
    assert low < (estimates["biomass"] / biomass).min() < (estimates["biomass"] / biomass).max() < high
    assert np.median(estimates["spawning_biomass"] / adults) == pytest.approx(1, abs=0.1)
    assert np.median(estimates["recruitment"] / recruits) == pytest.approx(1, abs=0.1)
    assert np.corrcoef(estimates["recruitment"], recruits)[0, 1] > 0.8
    assert estimates["natural_mortality"].values == pytest.approx(0.25)


def test_reference_points_are_by_the_year(folder, observed):
    report = Labelled.read(folder / REPORT)
    estimates = estimates_of(report, observed, delay_months=0)
    assert float(estimates["msy"]) == 4 * report.number("MSY")
    assert float(estimates["f_msy"]) == pytest.approx(4 * report.number("F at MSY"), rel=1e-3)
    assert float(estimates["sb_msy"]) == pytest.approx(report.number("Adult biomass at MSY"))
    assert (estimates["unfished_biomass"][1:] > estimates["biomass"][1:]).all()


def test_a_month_of_growth_is_taken_off(folder, observed):
    report = Labelled.read(folder / REPORT)
    fit, as_written = MFCL.read(folder, observed), estimates_of(report, observed, delay_months=0)
    assert fit.converged and (fit.estimates.objective, fit.estimates.gradient) == (-5000, 0.004)
    first, second, third = report.numbers("Mean lengths at age")[:3]
    slowing = (third - second) / (second - first)
    younger = first - (second - first) * (slowing ** (-1 / 3) - 1) / (1 - slowing)
    assert float(fit.estimates["mean_length"][0]) == pytest.approx(younger, abs=0.02)
    lighter = fit.estimates / as_written
    assert (lighter["total_numbers"] == 1).all() and lighter["msy"] == 1
    assert 0.88 < lighter["b_msy"] < lighter["biomass"][0] < lighter["spawning_biomass"][0] < 1


@pytest.mark.parametrize(
    ("text", "status", "reason"),
    [
        (par(gradient=3.0), "not converged", "gradient is 3"),
        (par(scale=24.99, gradient=1e-9), "not converged", "stuck at 25"),
        (par(scale=8.01), "not converged", "stuck at 8"),
        (par(objective=0, gradient=0), "not converged", "no fit"),
        (None, "not converged", "04.par is missing"),
        (par(objective="-nan"), "failed", "not a finite number"),
        (par()[:60], "failed", "cut short"),
    ],
)
def test_the_par_file_decides_convergence(folder, observed, text, status, reason):
    (folder / "04.par").write_text(text) if text else (folder / "04.par").unlink()
    fit = MFCL.read(folder, observed)
    assert fit.status == status and reason in fit.reason
    assert ("biomass" in fit.estimates) == (status == "not converged")


@pytest.mark.parametrize("kept", [0, 0.001, 0.1, 0.4, 0.7, 0.8, 0.88, 0.93])
def test_a_report_that_is_cut_short_is_a_failure(folder, observed, kept):
    text = (folder / REPORT).read_text()
    (folder / REPORT).write_text(text[: int(kept * text.index("# Exploitable populations in absence"))])
    fit = MFCL.read(folder, observed)
    assert fit.status == "failed" and "cut short" in fit.reason


@pytest.mark.parametrize("label", ["MSY", "Total biomass in absence of fishing"])
def test_so_is_one_that_is_cut_between_its_parts(folder, observed, label):
    (folder / REPORT).write_text((folder / REPORT).read_text().partition(f"# {label}\n")[0])
    (folder / "04.par").write_text(par() + "# fish flags\n" + "0 " * 54 + "1 " + "0 " * 45 + "\n")
    assert "cut short" in MFCL.read(folder, observed).reason


@pytest.mark.parametrize("damage", ["nan", "1.0 2.0", "\x00\xff", ""])
@pytest.mark.parametrize("label", ["Total biomass", "Number of regions", "MSY", "Mean lengths at age"])
def test_a_damaged_report_is_a_failure(folder, observed, label, damage):
    text = (folder / REPORT).read_text()
    (folder / REPORT).write_text(re.sub(rf"(# {label}\n *)\S+", lambda found: found[1] + damage, text))
    fit = MFCL.read(folder, observed)
    assert fit.status == "failed" and label in fit.reason


@pytest.mark.parametrize(
    "other",
    [
        {"years": 14},
        {"first_year": 1991},
        {"ages": 19},
    ],
)
def test_a_fit_to_other_data_is_a_failure(folder, other):
    fit = MFCL.read(folder, observed_of(**{"years": 15, "ages": 20} | other))
    assert fit.status == "failed" and "other data" in fit.reason


@pytest.mark.parametrize("name", ["03.par", "sim.frq"])
def test_a_report_older_than_its_inputs_is_stale(folder, observed, name):
    (folder / name).write_text("new")
    os.utime(folder / REPORT, (1e9, 1e9))
    assert "stale" in MFCL.read(folder, observed).reason


def test_the_report_of_an_earlier_phase_is_not_the_answer(folder, observed):
    (folder / "doitall").write_text("mfclo64 sim.frq 03.par 04.par\nmfclo64 sim.frq 04.par last.par -file - <<E\nE\n")
    fit = MFCL.read(folder, observed)
    assert (fit.status, fit.reason) == ("failed", "the fit stopped after 04.par, short of last.par")


def test_a_run_that_went_on_is_the_answer(folder, observed):
    (folder / "plot-00more.par.rep").write_text((folder / REPORT).read_text().replace("= 03.par", "= 04.par"))
    (folder / "00more.par").write_text(par(objective=-6000))
    (folder / REPORT).touch()
    assert MFCL.read(folder, observed).estimates.objective == -6000


def test_nothing_to_read_is_a_failure(tmp_path, observed):
    assert MFCL.read(tmp_path / "absent", observed).reason == "there is no plot report"
    (tmp_path / REPORT).mkdir()
    assert "cannot be read" in MFCL.read(tmp_path, observed).reason


@pytest.mark.parametrize("call", ["mfclo64", "./mfclo64", '"$MFCL"'])
def test_anyones_doitall_finds_the_executable(tmp_path, observed, call):
    program, work = tmp_path / "mfcl 2.2", tmp_path / "a fit"
    program.write_text("#!/bin/sh\necho called\n")
    program.chmod(0o755)
    work.mkdir()
    (work / "doitall").write_text(f"{call} sim.frq sim.ini 00.par -makepar\n")
    assert Runner(MFCL, program, 20).fit(work, observed).status == "failed"
    assert (work / "console.log").read_text() == "called\n"
    assert sorted(path.name for path in work.iterdir()) == ["console.log", "doitall"]


@pytest.mark.parametrize(
    "ending",
    [
        "mfclo64 sim.frq 04.par junk -switch 2 1 1 1 1 145 1\n",
        "mfclo64 sim.frq 04.par hess.par -file - <<E\n 1 1 1 # one evaluation\n 1 145 3\nE\n",
        "mfclo64 sim.frq 04.par 04.par -switch 1 1 145 3\nmfclo64 sim.frq 04.par $out -switch 1 1 145 4\n",
    ],
)
def test_a_doitall_may_end_in_the_hessian(folder, observed, ending):
    (folder / "doitall").write_text("mfclo64 sim.frq 03.par 04.par -file - <<E\n2 145 1\n1 145 0\nE\n" + ending)
    if "junk" in ending:
        (folder / "plot-junk.rep").write_text((folder / REPORT).read_text().replace("= 03.par", "= 04.par"))
    (folder / "sim.hes").touch()
    assert MFCL.read(folder, observed).converged
    assert MFCL.exits_badly_by_design(folder)


def test_standard_errors_are_read_from_the_var_file(folder, observed):
    rows = [f"{step} 0.0{step % 9 + 1} 20.7 adult_rbio({step})" for step in range(1, 61)]
    (folder / "sim.var").write_text("\n".join(["# Frq file = sim.frq", *rows, " 61 2.5e+03 5e+04 MSY", ""]))
    found = MFCL.read(folder, observed).estimates
    assert found.spawning_biomass_cv.values[:2].tolist() == [0.02, 0.03]
    assert found.msy_cv == 0.05 and "biomass_cv" not in found


@pytest.mark.parametrize(("last_sd", "expected"), [("0.3", [0.3]), ("********", [])])
def test_the_last_quarters_spawners_do_not_get_the_error_of_the_last_years(tmp_path, observed, last_sd, expected):
    rows = [f"{step} 0.1 20.7 adult_rbio({step})" for step in range(1, 60)]
    rows += [f"60 {last_sd} 20.7 adult_rbio(60)", "61 0.1 20.7 ln_reg_bio(1,1)", "62 0.2 20.8 adult_rbio(60)"]
    (tmp_path / "sim.var").write_text("\n".join(rows))
    _, found = standard_errors(tmp_path, observed).get("spawning_biomass_cv", ("time", []))
    assert found[-1:] == expected


def test_a_yearly_model_has_the_error_of_its_depletion_too(tmp_path):
    yearly = for_age_model(observe(simulate("atlantic-bigeye")))
    row = "2 4.9e-02 -8.7e-01 adult_rbio(recent) - average_adult_rbio_noeff(10_periods) 1.95e+01 2.04e+01"
    (tmp_path / "sim.var").write_text(row)
    assert standard_errors(tmp_path, yearly) == {"sb_recent_over_sb_f0_cv": 0.049}


def test_another_realisations_fit_is_told_by_its_catches(folder, observed):
    catch = Labelled.read(folder / REPORT).table("Observed catch by fishery (down) and time (across)", 4, 60).T

    def is_foreign(tonnes):
        data = dict.fromkeys(("catch", "catch_numbers"), (("time", "fishery"), tonnes))
        return MFCL.of_other_data(folder, xr.Dataset(data, {"time": observed.time}))

    assert is_foreign(catch * np.random.default_rng(1).lognormal(0, 0.05, catch.shape))
    assert not any(map(is_foreign, [catch, catch[:, ::-1] * 1.3, np.tile(catch / 2, 2)]))


@pytest.mark.parametrize(
    ("flags", "remark"),
    [("1 1 1 1 1", "at a bound: the first length, K"), ("0 1 1 0 0", "at a bound: K"), ("0 " * 5, "")],
)
def test_estimated_growth_at_a_bound_is_named(folder, observed, flags, remark):
    (folder / "04.par").write_text(
        f"# The parest_flags\n{'0 ' * 11}{flags} 1 1\n{par()}# Variance parameters\n7 2 28\n0.6 -1 2\n"
        "# The von Bertalanffy parameters\n56.9 13 57\n150 75 300\n0.021 0.02 0.6\n"
    )
    fit = MFCL.read(folder, observed)
    assert (fit.status, fit.reason) == ("converged", remark)
