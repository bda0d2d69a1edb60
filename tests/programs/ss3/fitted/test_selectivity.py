import numpy as np
import pytest

from schoolsim.datasets.expected_catch import expected_catch
from tests.programs.ss3.fitted.reports import bins_of, noted


def is_row(row, factor, fleet, year=None):
    return (row["Factor"], row["Fleet"]) == (factor, str(fleet)) and year in (None, int(row["Yr"]))


def scaled(row, factor):
    return {column: factor * float(row[column]) for column in bins_of(row)}


def halve_from(run, table, factor, year):
    """Of the second fleet."""

    def change(row):
        if is_row(row, factor, 2, 1):
            return [{"Yr": 1}, {"Yr": year - 1}, {"Yr": year} | scaled(row, 0.5)]
        return is_row(row, factor, 2) and int(row["Yr"]) > year and scaled(row, 0.5)

    return run.edit(table, "Factor", change)


def test_a_survey_has_the_length_selectivity_of_the_fishery_that_it_mirrors(skipjack):
    pole_and_line, seine, *_ = skipjack.fisheries
    for survey, fishery in zip(skipjack.fisheries[7:], (pole_and_line, seine, seine, seine), strict=True):
        assert np.array_equal(survey.selectivities[-1].at_length[1], fishery.selectivities[-1].at_length[1])
        assert 49 < expected_catch(skipjack, survey).mean_length_cm.mean() < 55


def test_a_curve_that_does_not_change_is_given_once(example):
    assert [[one.from_year for one in fishery.selectivities] for fishery in example.read().fisheries] == [[1980]] * 6


def test_a_block_starts_a_period(example):
    fit = halve_from(example, "LEN_SELEX", "Dead", 21).read()
    early, late = fit.fisheries[1].selectivities
    assert (early.from_year, late.from_year) == (1980, 1985)
    assert late.at_length[1][0] == pytest.approx(early.at_length[1][0] / 2)
    assert not noted(fit, "Selectivity")


def test_a_change_within_a_year_is_averaged_by_catch(example):
    fit = halve_from(example, "AGE_SELEX", "Asel", 23).read()
    catch, periods = fit.fisheries[1].catch[20:24], fit.fisheries[1].selectivities
    assert [one.from_year for one in periods] == [1980, 1985, 1986]
    assert [one.at_age[0][5] for one in periods] == pytest.approx([1, np.average([1, 1, 0.5, 0.5], weights=catch), 0.5])
    assert noted(fit, "within a calendar year", "PS1")


def test_the_benchmarks_curve_is_not_used(example):
    example.edit("AGE_SELEX", "Factor", lambda row: is_row(row, "Asel", 2, -2) and scaled(row, 0))
    assert example.read().fisheries[1].selectivities[0].at_age[0] == pytest.approx(1)


def test_a_fishery_selects_the_fish_that_it_kills(example):
    example.edit("LEN_SELEX", "Factor", lambda row: is_row(row, "Dead", 2) and scaled(row, 0.3))
    assert example.read().fisheries[1].selectivities[0].at_length[1][0].max() == pytest.approx(0.3, rel=0.01)


def test_discards_at_age_that_live_are_not_selected(example):
    example.edit("LEN_SELEX", "Factor", lambda row: row["Fleet"] == "2" and dict.fromkeys(bins_of(row), 1))
    rows = {"Asel": 0.8, "Aret": 0.5, "Amort": 0.2}
    example.edit(
        "AGE_SELEX",
        "Factor",
        lambda row: is_row(row, "Asel", 2) and [{"Factor": name} | scaled(row, value) for name, value in rows.items()],
    )
    (selectivity,) = example.read().fisheries[1].selectivities
    assert selectivity.at_length is None and selectivity.at_age[0] == pytest.approx(0.8 * 0.6)


def test_age_classes_follow_the_year_and_not_the_settlement(skipjack_run):
    """At the middle of a season, three of the four cohorts of 4.5 months are still in the class of 0."""
    skipjack_run.edit("AGE_SELEX", "Factor", lambda row: is_row(row, "Asel", 1) and {"0": 0})
    fit = skipjack_run.read()
    at_age = dict(zip(fit.sexes[0].months, fit.fisheries[0].selectivities[0].at_age[0], strict=True))
    assert [at_age[months] for months in (1.5, 4.5, 13.5)] == pytest.approx([0, 0.21, 1], abs=0.02)
    assert noted(fit, "different age classes", "PL")


def test_each_sex_has_its_own(example):
    male = {"Sex": 2, "Morph": 2}
    example.replace("^N_sexes: 1", "N_sexes: 2")
    for name, first in (("Biology_at_age_in_endyr", "Seas"), ("NUMBERS_AT_AGE", "Area")):
        table = example.table(name, first)
        rows = [dict(zip(table.header, row, strict=False)) for row in table.rows]
        rows = sorted(rows + [row | male for row in rows], key=lambda row: (row.get("Area"), int(row["Morph"])))
        example.replace(
            f"^({name} (?:.*\n)+?{first} .*\n)(?:.+\n)+",
            lambda found, rows=rows: found[1] + "".join(" ".join(map(str, row.values())) + "\n" for row in rows),
        )
    for name in ("LEN_SELEX", "AGE_SELEX"):
        example.edit(name, "Factor", lambda row: row["Fleet"] != "NA" and [{"Sex": 1}, {"Sex": 2} | scaled(row, 0.4)])
    fit = example.read()
    (selectivity,) = fit.fisheries[0].selectivities
    for males, females in (selectivity.at_age, selectivity.at_length[1]):
        assert males == pytest.approx(0.4 * females)
    assert [life.maturity.any() for life in fit.sexes] == [False, True]
