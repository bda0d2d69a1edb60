import numpy as np
import pytest

from tests.programs.ss3.fitted.reports import noted


def test_biomass_is_the_reports(skipjack, skipjack_run):
    series = skipjack_run.table("TIME_SERIES", "Area").where("Era", "TIME").where("Seas", "1")
    assert skipjack.biomass[:, 0] == pytest.approx(series.numbers("Bio_all"), rel=1e-4)


def test_the_fish_that_a_fishery_meets_give_baranovs_catch(example):
    fit = example.read()
    rates = example.table("F_AT_AGE", "Area").where("Fleet", "3").where("Era", "TIME")
    at_age = rates.matrix([str(age) for age in range(29)])
    caught = (fit.sexes[0].fish[:, 1, 1::2] * at_age).sum(axis=1)
    assert caught == pytest.approx(fit.fisheries[2].catch, rel=1e-3)


def test_biology_that_changes_is_named(example):
    example.edit("MGparm_By_Year_after_adjustments", "Yr", lambda row: row["Yr"] == "9" and {"VonBert_K_Fem_GP_1": 1})
    fit = example.read()
    assert noted(fit, "changes with time", "growth") and not noted(fit, "maturity")
    assert any("biology changes" in caveat for caveat in fit.benchmarks.caveats)


def test_a_lognormal_spread_is_turned_into_cm(example):
    example.replace(r"^in_endyr_with_CV=f\(LAA\)", "in_endyr_with_logSD=f(A)")
    fit = example.edit("Biology_at_age_in_endyr", "Seas", lambda row: {"SD_Beg": 0.1, "SD_Mid": 0.1}).read()
    assert fit.sexes[0].sd_cm / fit.sexes[0].length_cm == pytest.approx(np.sqrt(np.expm1(0.01)))
    assert noted(fit, "lognormal")
