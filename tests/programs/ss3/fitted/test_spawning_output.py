import numpy as np
import pytest

from schoolsim.datasets.reconciliation import SPAWNERS, reconcile
from schoolsim.errors import InputError
from tests.programs.ss3.fitted.reports import largest_gap, noted

AGES = [str(age) for age in range(29)]


def numbers(run, when="B"):
    """In thousands, by (step, age)."""
    rows = run.table("NUMBERS_AT_AGE", "Area").where("Era", "TIME").where("Beg/Mid", when)
    return rows.matrix(AGES).reshape(2, 60, -1).sum(axis=0)


def biology(run, column):
    return run.table("Biology_at_age_in_endyr", "Seas").numbers(column)


def give_output(run, output, **fillers):
    run.edit("Biology_at_age_in_endyr", "Seas", lambda row: {"Mat*Fecund": output[int(row["int_Age"])]} | fillers)
    run.edit("AGE_SELEX", "Factor", lambda row: row["Factor"] == "Fecund" and dict(zip(AGES, output, strict=True)))


def scale_stated(run, factor):
    run.edit("TIME_SERIES", "Area", lambda row: {"SpawnBio": factor * float(row["SpawnBio"])})


def test_the_spawners_are_those_that_the_fit_used(skipjack):
    """Its table of biology would give 0.8% more."""
    assert (skipjack.virgin_spawners, skipjack.spawners[-1, 0]) == pytest.approx((2_190_780, 1_069_390), rel=1e-4)
    assert skipjack.output_per_tonne == 1


def test_maturity_given_by_length(example):
    wanted = numbers(example) @ biology(example, "Mat*Fecund")
    example.replace("^Maturity: 1", "Maturity: 6")
    fit = example.edit("Biology_at_age_in_endyr", "Seas", lambda row: {"Age_Mat": -1}).read()
    assert fit.spawners.sum(axis=1) == pytest.approx(wanted, rel=1e-4)
    assert fit.output_per_tonne == 1 and not noted(fit, "spawning output")


def test_mature_weight_given_by_age_stays_in_tonnes(example):
    output = 0.98 * biology(example, "Mat*Fecund")
    give_output(example.replace("^Maturity: 1", "Maturity: 4"), output, Len_Mat=0.5, Age_Mat=7)
    fit = example.read()
    assert fit.spawners.sum(axis=1) == pytest.approx(numbers(example) @ output, rel=1e-4)


@pytest.mark.parametrize("option", [1, 3, 4])
def test_spawners_are_in_proportion_to_eggs(example, option):
    weight_kg = biology(example, "Wt_Beg")
    eggs = 50 * biology(example, "Mat*Fecund") * weight_kg
    give_output(example.replace("^Maturity: 1", f"Maturity: {option}"), eggs)
    fit = example.read()
    assert fit.output_per_tonne == pytest.approx(50 * weight_kg[-1], rel=1e-3)
    assert fit.spawners.sum(axis=1) * fit.output_per_tonne == pytest.approx(numbers(example) @ eggs, rel=1e-4)
    assert fit.sexes[0].maturity[::2] * weight_kg * fit.output_per_tonne == pytest.approx(eggs, rel=1e-4)
    assert fit.benchmarks.sb_msy * fit.output_per_tonne == pytest.approx(463_657)
    assert noted(fit, "spawning output")


@pytest.mark.parametrize("label", ["spawntiming as frac. of year", "Spawn_timing_in_season"])
def test_spawning_in_the_middle_of_a_year(example, label):
    output = biology(example, "Wt_Mid") * biology(example, "Len_Mat")
    give_output(example.replace("^Maturity: 1", "Maturity: 4"), output)
    example.replace("^Spawn_month: 1", "Spawn_month: 7").replace("^spawntiming.*", f"{label}: 0.5")
    fit = example.read(months_per_year=12)
    assert fit.census.tolist() == list(range(2, 240, 4))
    assert fit.spawners.sum(axis=1) == pytest.approx(numbers(example, "M") @ output, rel=1e-4)
    assert fit.biomass.sum(axis=1) == pytest.approx(numbers(example, "M") @ biology(example, "Wt_Mid"), rel=1e-4)
    assert (fit.sexes[0].maturity * fit.sexes[0].weight_kg)[1::2] == pytest.approx(output, rel=1e-4)
    assert not noted(fit, "nearest start of a quarter")


@pytest.mark.parametrize(("month", "first", "count"), [(2, 0, 60), (5, 1, 60), (12, 4, 59)])
def test_the_census_is_the_nearest_start_of_a_quarter(example, month, first, count):
    example.replace("^Spawn_month: 1", f"Spawn_month: {month}")
    fit = example.replace("^(spawntiming.*:).*", f"\\1 {(month - 1) / 12}").read(months_per_year=12)
    assert (fit.census[0], len(fit.census), len(fit.stated.spawners)) == (first, count, count)
    assert noted(fit, "nearest start of a quarter")


def test_a_fit_of_one_sex_may_count_only_its_females(example):
    whole = example.read()
    scale_stated(example, 0.5)
    fit = example.read()
    assert fit.spawners == pytest.approx(whole.spawners / 2) and fit.sexes[0].maturity.max() == pytest.approx(0.5, 1e-3)
    assert largest_gap(fit, SPAWNERS) < 1e-4 and noted(fit, "females", "50%")


def test_no_scale_hides_a_misreading(example):
    scale_stated(example, 0.8)
    (warning,) = reconcile(example.read()).warnings()
    assert warning.startswith(SPAWNERS.name) and "25%" in warning


def test_a_fit_with_no_spawning_is_refused(example):
    give_output(example, np.zeros(29))
    with pytest.raises(InputError, match="no mature fish"):
        example.read()
