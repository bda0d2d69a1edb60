"""The reader, on the example report of the format notes and on damaged copies of it."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.datasets.steps import QUARTER
from schoolsim.programs.ss3.growth import LAGS
from schoolsim.programs.ss3.program import SS3


def frame(quarters=60):
    return xr.Dataset(coords={"time": pd.date_range("1980", periods=quarters, freq="QS"), "age": np.arange(1, 30)})


@pytest.fixture(scope="module")
def example(shared):
    return shared / "formats" / "ss3-example" / "two-area"


@pytest.fixture(scope="module")
def report(example):
    return gzip.decompress((example / "Report.sso.gz").read_bytes()).decode()


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def from_text(text, **others):
        folder = tmp_path_factory.mktemp("ss3")
        for name, content in {"Report.sso": text, **others}.items():
            (folder / name).write_bytes(content.encode())
        return SS3.read(folder, frame())

    return from_text


@pytest.fixture(scope="module")
def fit(example):
    return SS3.read(example, frame())


def changed(text, pattern, replacement):
    text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
    assert count
    return text


def test_the_example_matches_its_truth(example, fit):
    truth, found = pd.read_csv(example / "truth.csv"), fit.estimates
    assert fit.converged and found.attrs == {"objective": 8453.26, "gradient": 5.42305e-05}
    assert found["biomass"].values == pytest.approx(truth["biomass_t"], rel=0.05)
    assert found["spawning_biomass"].values == pytest.approx(truth["ssb_both_sexes_t"], rel=0.05)
    assert np.median(found["recruitment"] / 1000 / truth["recruits_thousands"].values) == pytest.approx(1, abs=0.05)
    assert np.corrcoef(found["recruitment"], truth["recruits_thousands"])[0, 1] > 0.95
    assert (found["time"] == frame()["time"]).all()


def test_units_are_those_of_the_truth(fit):
    first = fit.estimates.isel(time=0, age=0)
    reported = {
        "biomass": 3.16815e6,
        "spawning_biomass": 1.83653e6,
        "total_numbers": 390940e3,
        "natural_mortality": 0.4,
        "mean_length": 25.0873,
        "msy": 4 * 128065,
        "sb_msy": 463657,
        "b_msy": 128065 / 0.107736,
        "f_msy": 4 * 0.107736,
    }
    assert {name: first[name].item() for name in reported} == pytest.approx(reported, rel=1e-4)


def test_the_unfished_stock_is_that_of_the_reports_own_table(report, fit):
    table = report[report.index("\nSpawning_Biomass_Report_1") :]
    by_area = np.array(re.findall(r"^\d+ TIME +(\S+) (\S+)", table, re.MULTILINE)[:60], float)
    assert fit.estimates["unfished_spawning_biomass"].values == pytest.approx(by_area.sum(axis=1), rel=1e-4)
    depletion = (fit.estimates["biomass"] / fit.estimates["unfished_biomass"]).values
    assert depletion[0] == pytest.approx(1) and (depletion[1:] < 1).all()


def test_schoolsims_own_data_are_moved_on_by_half_a_month(report, read, fit):
    later = read(f"{report}#C {LAGS[QUARTER].mark}\n").estimates
    assert later["mean_length"][0] == pytest.approx(25.0873 + (31.6848 - 25.0873) / 3)
    biology = report[report.index("\nBiology_at_age_in_endyr") :].splitlines()[4:33]
    start_kg, middle_kg = np.array([line.split()[15:17] for line in biology], float).T
    fish = np.array(report[report.index("\nNUMBERS_AT_AGE_Annual_2") :].splitlines()[3].split()[3:], float)
    assert later["biomass"][0] == pytest.approx(fish @ (start_kg ** (2 / 3) * middle_kg ** (1 / 3)), rel=0.002)
    gain = later / fit.estimates
    assert 1 < gain["sb_msy"] < gain["b_msy"] and (gain["spawning_biomass"] > 1).all()
    assert (gain["unfished_biomass"] > 1).all() and gain["f_msy"] * gain["b_msy"] == pytest.approx(1)
    assert later["msy"] == fit.estimates["msy"] and later["recruitment"].equals(fit.estimates["recruitment"])


def test_a_brief_report_gives_less_and_counts_both_sexes(report, read, fit):
    brief = changed(changed(report, "^Y Dynamic_Bzero", "N Dynamic_Bzero"), "^N_sexes: 1", "N_sexes: 2")
    found = read(brief).estimates
    assert "unfished_biomass" not in found
    for name in ("spawning_biomass", "sb_msy"):
        assert found[name].values == pytest.approx(2 * fit.estimates[name].values, rel=1e-4)


def test_biomass_at_msy_is_not_guessed_from_another_kind_of_f(report, read):
    found = read(changed(report, r"F=Exploit\(bio\)", "F=Exploit(num)")).estimates
    assert "msy" in found and "b_msy" not in found and "f_msy" not in found


def test_windows_line_ends_are_read(report, read, fit):
    assert read(report.replace("\n", "\r\n")).estimates.identical(fit.estimates)


@pytest.mark.parametrize(
    ("pattern", "replacement", "status", "reason"),
    [
        (r"^total_LogL: \S+", "total_LogL: inf", "failed", "objective is inf"),
        (r"^total_LogL: \S+", "total_LogL: -nan", "failed", "objective is nan"),
        (r"^Active_count: \d+", "Active_count: 0", "failed", "no parameter"),
        (r"^Dead_Catch_MSY \S+", "Dead_Catch_MSY 0", "failed", "final report"),
        (r"^End_year: 60", "End_year: 56", "failed", "56 steps"),
        (r"^N_seasons: 1", "N_seasons: 4", "failed", "4 season"),
        (r"^2 30 TIME .*\n", "", "failed", "lacks some of the steps"),
        (r"^(2 30 TIME 1) \S+", r"\1 -nan", "failed", "not finite"),
        (r"^Convergence_Level: \S+", "Convergence_Level: 32834.9", "not converged", "gradient"),
        (r"^Convergence_Level: \S+", "Convergence_Level: nan", "not converged", "gradient"),
        (r"(SR_LN\(R0\) .*) OK ", r"\1 HI ", "not converged", "upper bound"),
        (r"^Catch \S+ NA", "Catch 212.5 NA", "not converged", "could not take the catch"),
        (r"^Hessian: .*", "Hessian: -3 is ln(determinant). Hessian is not positive definite", "not converged", "Hess"),
    ],
)
def test_a_bad_fit_is_told_by_its_report(report, read, pattern, replacement, status, reason):
    fit = read(changed(report, pattern, replacement))
    assert fit.status == status and reason in fit.reason
    assert ("biomass" in fit.estimates) == (status == "not converged")


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("warning.sso", "Warning 1 Fatal Error! month must be <13.0\n", "month must be"),
        ("console.log", "reading\nInvalid index -1\n", "Invalid index -1"),
        ("console.log", "", "echoinput.sso"),
    ],
)
def test_a_failed_rerun_does_not_pass_for_the_report_it_left(report, read, name, text, reason):
    fit = read(report, **{name: text})
    assert fit.status == "failed" and reason in fit.reason


def test_a_failed_search_for_msy_keeps_the_estimates(report, read):
    fit = read(report, **{"warning.sso": "Warning 3 : poor convergence in Fmsy\n", "console.log": "Run has completed"})
    assert fit.status == "not converged" and "MSY" in fit.reason and "biomass" in fit.estimates


@given(st.floats(0, 0.9))
def test_a_report_that_is_cut_short_has_failed(report, read, share):
    assert read(report[: int(share * report.index("\nZ_AT_AGE_Annual_1"))]).status == "failed"


@pytest.mark.parametrize("files", [{}, {"Report.sso": b"\xff\x00"}, {"Report.sso.gz": gzip.compress(b"x" * 99)[:15]}])
def test_a_broken_folder_is_a_failed_fit(tmp_path, files):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for folder in (tmp_path, tmp_path / "absent"):
        fit = SS3.read(folder, frame())
        assert fit.status == "failed" and fit.reason.startswith("Report.sso")


def test_a_gradient_that_a_hessian_step_would_not_mend_passes(report, read):
    assert read(changed(report, r"^Convergence_Level: \S+", "Convergence_Level: 0.0014")).converged


def test_another_realisations_fit_is_told_by_its_catches(example):
    rows = [line.split() for line in (example / "data.ss").read_text().splitlines()]
    catches = np.array([row[:4] for row in rows if len(row) == 5 and row[1] == "1" and row[0].isdigit()], float)
    catch = np.bincount(catches[:, 0].astype(int) - 1, catches[:, 3])[:, None]
    ours, theirs = (
        frame().assign(catch=(("time", "fishery"), one)) for one in (catch, catch * np.linspace(0.8, 1.2, 60)[:, None])
    )
    assert not SS3.of_other_data(example, ours)
    assert SS3.of_other_data(example, theirs)


def test_older_versions_labels_give_the_same_fit(report, read, fit):
    older = changed(changed(report, "^F_std_report_basis:", "F_report_basis:"), r"^#V3\.30\.\d+", "#V3.30.12")
    older = changed(changed(older, "^total_LogL:.*\n", ""), "^annF_MSY ", "Fstd_MSY ")
    xr.testing.assert_allclose(read(older).estimates, fit.estimates)
    refusal = read(changed(report, r"^#V3\.30\.\d+", "#V3.30.08")).reason
    assert "version 3.30.08, and the oldest that can be read is 3.30.12" in refusal


def test_growth_at_a_bound_is_named(report, read, fit):
    bounded = read(changed(report, r"(VonBert_K_Fem_GP_1 .*) OK ", r"\1 LO "))
    assert (fit.reason, bounded.reason, bounded.status) == ("", "at a bound: VonBert_K_Fem_GP_1", "converged")
