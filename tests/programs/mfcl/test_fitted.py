"""Real fits, read beside their publishers' own tables."""

import gzip
import shutil

import numpy as np
import pandas as pd
import pytest

from schoolsim.datasets.reconciliation import reconcile
from schoolsim.programs.mfcl.fitted import read_fitted
from schoolsim.programs.mfcl.fitted.benchmarks import YieldAnalysis
from schoolsim.programs.mfcl.fitted.run import Run
from schoolsim.scenario.imitation import Imitation
from tests.programs.mfcl.made_up_run import write_run


def test_yellowfin_from_its_report_and_parameters_alone(shared):
    folder = shared / "data" / "today" / "yft2026"
    fit, listed = read_fitted(folder / "mfcl", Imitation()), pd.read_csv(folder / "fisheries.csv")
    assert (fit.first_year, fit.last_year, fit.benchmarks.msy) == (1952, 2024, 4 * 170_200)
    spawners = np.array([0.2, 1]) * fit.virgin_spawners
    recruits = spawners / (3.889e5 + spawners)  # the beta that it reports
    assert fit.steepness == pytest.approx(recruits[0] / recruits[1], abs=1e-4)
    assert [(one.zone, one.unit) for one in fit.fisheries[:31]] == list(
        zip(listed.area, listed.catch_unit.replace("t", "tonnes"), strict=False)
    )[:31]
    assert sum(one.catch[-4:].sum() for one in fit.fisheries if one.unit == "tonnes") == pytest.approx(
        603_312, rel=1e-4
    )
    assert [one.catch.any() for one in fit.fisheries[30:]] == [True] + [False] * 5
    assert fit.spawners[-4:].sum() / fit.unfished_spawners[-4:].sum() == pytest.approx(0.3455, abs=0.001)


def test_skipjack_with_its_data_files(shared):
    fit = read_fitted(shared / "data" / "today" / "skj2022" / "mfcl", Imitation())
    assert [one.name for one in fit.fisheries[:3]] == ["PL ALL 1", "PS ALL 1", "LL ALL 1"]
    assert [one.unit for one in fit.fisheries[:3]] == ["tonnes", "tonnes", "fish"]
    assert fit.spawners[-4:].sum() / 4 == pytest.approx(2_724_472.5, rel=1e-4)
    assert fit.spawners[0].sum() < 0.9 * fit.unfished_spawners[0].sum()
    assert (len(fit.tags.groups), fit.tags.reporting.shape) == (328, (328, 41))
    assert fit.tags.returned / sum(group.fish.sum() for group in fit.tags.groups) == pytest.approx(0.165, abs=0.001)


@pytest.mark.parametrize("run", ["skj2022", "yft2026"])
def test_real_fits_give_their_own_catch_in_both_units_in_every_region(shared, run):
    checks = reconcile(read_fitted(shared / "data" / "today" / run / "mfcl", Imitation())).checks
    assert all(check.agrees for check in checks)
    assert max(check.gap for check in checks if check.kind.name.startswith("All catch")) < 0.01


def test_the_yields_of_age_flag_182_are_those_of_a_steeper_curve(shared):
    """With a quarter of the fitted curve's half saturation, the yield analysis gives the report's own figures."""
    run = Run(shared / "data" / "today" / "yft2026" / "mfcl", Imitation())
    fit = read_fitted(run.folder, Imitation())
    fishing = run.table("Fishing mortality by age class (across) and year", run.steps, run.ages)[-20:-4].mean(axis=0)
    mature_kg = run.par.numbers("percent maturity") * run.weight_kg
    analysis = YieldAnalysis(fishing, run.mortality, mature_kg, run.weight_kg, fit.virgin_spawners, 3.889e5 / 4)
    assert analysis.at_msy() == pytest.approx([170_200, 1_401_000, 1.334], rel=0.005)
    assert "age flag 182 MFCL's yields have a steepness of 0.94" in fit.benchmarks.caveats[0]


def test_units_are_inferred_from_f_where_the_report_does_not_show_them(shared, tmp_path):
    source = shared / "data" / "today" / "yft2026" / "mfcl"
    report = gzip.decompress((source / "plot-12.par.rep.gz").read_bytes())
    (tmp_path / "plot-12.par.rep").write_bytes(report.replace(b"population in same units", b"something else"))
    shutil.copyfile(source / "12.par.gz", tmp_path / "12.par.gz")
    fit = read_fitted(tmp_path, Imitation())
    assert [one.unit for one in fit.fisheries[:31]] == ["fish"] * 11 + ["tonnes"] * 20
    assert any("inferred" in note for note in fit.notes)


def test_the_frq_file_of_another_model_is_set_aside_and_said_to_be(shared, tmp_path):
    source = shared / "data" / "today" / "yft2026"
    for path in (*(source / "mfcl").iterdir(), source / "mfcl_single_area" / "yft.frq.gz"):
        shutil.copyfile(path, tmp_path / path.name)
    fit = read_fitted(tmp_path, Imitation())
    assert "yft.frq.gz is not used: its fisheries and regions are not the report's." in fit.notes
    assert not any(one.sample_size.any() for one in fit.fisheries)


def made_up(folder, **options):
    truth = write_run(folder, **options)
    return read_fitted(folder, Imitation()), truth


@pytest.mark.parametrize("transposed", [False, True])
def test_units_come_from_the_exploitable_population_whichever_way_its_tables_run(tmp_path, transposed):
    fit, _ = made_up(tmp_path, frq=False, transposed=transposed)
    assert [one.unit for one in fit.fisheries[:2]] == ["fish", "tonnes"]
    assert not any("inferred" in note for note in fit.notes)
    assert not reconcile(fit).warnings()


@pytest.mark.parametrize("frq", [False, True])
def test_a_fishery_with_a_token_catch_is_an_index(tmp_path, frq):
    fit, truth = made_up(tmp_path, frq=frq)
    longline, _, index = fit.fisheries
    assert not index.catch.any()
    assert index.index == pytest.approx(truth.index, rel=1e-4)
    assert index.index_residuals == pytest.approx(truth.index_errors, abs=1e-4)
    assert np.isnan(longline.index).all()


def test_a_missing_catch_is_the_predicted_one_and_is_said_to_be(tmp_path):
    fit, truth = made_up(tmp_path, missing=slice(10, 20))
    assert fit.fisheries[1].catch == pytest.approx(truth.catch[1], rel=1e-4)
    share = truth.catch[1, 10:20].sum() / truth.catch[1].sum()
    assert f"Where a catch is missing or 0, the fit's prediction is used: {share:.1%} of PS's." in fit.notes


def test_a_yearly_fit_keeps_each_catch_in_its_quarter(tmp_path):
    fit, truth = made_up(tmp_path, per_year=1)
    assert fit.fisheries[0].catch == pytest.approx(truth.catch[0], rel=1e-4)
    assert np.ptp(fit.fisheries[0].catch[:4]) > 0.5 * fit.fisheries[0].catch[0]
    assert not reconcile(fit).warnings()


def test_years_that_begin_in_october_are_moved_whole_and_said_to_be(tmp_path):
    fit, truth = made_up(tmp_path, per_year=1, first_month=10)
    assert fit.fisheries[0].catch == pytest.approx(truth.catch[0], rel=1e-4)
    assert any("every date is 3 months later" in note for note in fit.notes)


def test_blocks_of_selectivity_are_dated_by_the_exploitable_biomass(tmp_path):
    fit, truth = made_up(tmp_path, second_block=2006)
    first, second = fit.fisheries[1].selectivities
    assert (first.from_year, second.from_year) == (2000, 2006)
    assert second.at_age[0] == pytest.approx(truth.later_selectivity, abs=1e-4)
    assert max(check.gap for check in reconcile(fit).checks) < 0.03


def test_reporting_rates_are_kept_by_group_and_averaged_by_the_tags_that_they_apply_to(tmp_path):
    fit, _ = made_up(tmp_path, tags=True)
    assert fit.tags.reporting[:, 1].tolist() == [0.8, 0.1]
    assert fit.fisheries[1].reporting_rate == pytest.approx((80 + 1) / (100 + 10))


def test_more_labels_than_fisheries_are_used_with_a_note(tmp_path):
    write_run(tmp_path)
    (tmp_path / "labels.tmp").write_text("1. LL\n2. PS\n3. Index\n4. Dropped\n")
    fit = read_fitted(tmp_path, Imitation())
    assert [one.name for one in fit.fisheries] == ["LL", "PS", "Index"]
    assert any("4 names for 3 fisheries" in note for note in fit.notes)
