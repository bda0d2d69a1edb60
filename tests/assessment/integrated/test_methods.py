"""--model integrated, as it is used."""

import sys
from dataclasses import replace

import jax
import numpy as np
import pandas as pd
import pytest

import schoolsim
from schoolsim.assessment.integrated import methods
from schoolsim.assessment.integrated.data import from_observed
from schoolsim.assessment.integrated.inputs import curves_of
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.errors import InputError
from schoolsim.evaluation.scores import score
from schoolsim.scenario.assessment import Assessment
from tests.oceans import AS_MODELS_ASSUME, well_mixed

SHORT = {"time.first_year": 1985, "time.run_in_years": 10}


@pytest.fixture(scope="module")
def observed():
    return schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario("wcpo-3", SHORT)))


@pytest.fixture(scope="module")
def mixed():
    return well_mixed()[0]


def test_in_a_well_mixed_ocean_exact_data_give_the_stock_of_each_zone(mixed):
    seen = schoolsim.observe(mixed)
    fit = methods.assess(seen, Assessment(), IntegratedSettings())
    ratios = score(fit, mixed, seen, "").groupby("quantity").ratio.last()
    assert fit.converged and not fit.reason
    assert ratios[["spawning_biomass", "sb_recent_over_sb_f0", "f_recent_over_f_msy"]].values == pytest.approx(
        1, abs=0.05
    )
    assert (fit.estimates.zone_biomass.mean("time") / mixed.biomass.mean("time")).values == pytest.approx(1, abs=0.05)


def test_otoliths_give_the_growth_that_is_left_to_estimate():
    scenario = schoolsim.load_scenario("wcpo-2", SHORT | {"sampling.otoliths": 500, "assessment.growth": "estimated"})
    truth = schoolsim.simulate(scenario)
    fit = methods.assess(schoolsim.observe(truth), scenario.assessment, IntegratedSettings())
    assert fit.estimates.mean_length.values[1:-1] == pytest.approx(truth.mean_length.values[1:-1], rel=0.05)


def test_m_and_reporting_are_found_with_tags_and_reporting_is_flagged_without(mixed):
    rule = Assessment(mortality_per_year="estimated", reporting_rate="estimated")
    seen = schoolsim.observe(mixed, AS_MODELS_ASSUME | {"assessment": rule.model_dump()})
    fit = methods.assess(seen, rule, IntegratedSettings())
    assert fit.estimates.natural_mortality.values[5:15] == pytest.approx(mixed.natural_mortality.values[5:15], rel=0.25)
    blind = methods.assess(seen, rule, IntegratedSettings(weights={"tags": 1e-9}))
    assert "do not determine" in blind.reason and blind.details["undetermined"]["reporting"] == [[1], [2], [3]]


def test_a_search_that_is_cut_short_says_so_and_gives_no_intervals(mixed, monkeypatch):
    monkeypatch.setattr("schoolsim.assessment.search._LONG_STEPS", 2)
    fit = methods.assess(schoolsim.observe(mixed), Assessment(), IntegratedSettings(max_rounds=1))
    assert fit.status == "not converged" and "after 1 round" in fit.reason and "msy_cv" not in fit.estimates


def test_a_batch_is_scored_with_intervals_and_its_fits_are_drawn(tmp_path, shell):
    scenario = schoolsim.load_scenario("wcpo-2", SHORT | {"sampling.otoliths": 50, "assessment.sizes": "both"})
    out = schoolsim.run(scenario, tmp_path / "out", n=2, report=False)
    assert "integrated: 2 converged" in shell("assess", out, "--model", "integrated", "--workers", 1).out
    scores = pd.read_csv(out / "scores.csv").query("quantity == 'sb_recent_over_sb_f0'")
    assert ((scores.lower < scores.estimate) & (scores.estimate < scores.upper)).all()
    assert scores.ratio.between(0.6, 1.2).all()
    page = (out / "report.html").read_text()
    assert all(f"Fits to the {kind}" in page for kind in ("indices", "sizes", "tags"))


def test_a_peel_is_the_fit_of_fewer_years_and_a_profile_is_the_hessians_parabola(mixed):
    seen, rule = schoolsim.observe(mixed, AS_MODELS_ASSUME), Assessment()
    fit, data = methods.assess(seen, rule, IntegratedSettings()), from_observed(seen, rule, 12)
    shorter = replace(
        data,
        catch=data.catch[:-12],
        indices=[one._replace(values=one.values[:-12]) for one in data.indices],
        samples=[one._replace(fish=one.fish[:-12]) for one in data.samples],
    )
    peel = fit.refits.peel(3).query("kind == 'stock'").fitted.values
    assert peel[:-12] == pytest.approx(
        methods._fit(shorter, IntegratedSettings()).estimates.spawning_biomass, rel=0.003
    )
    totals = [fit.refits.at_scale(np.exp(one)).set_index("series").fitted["total"] for one in (-0.02, 0, 0.02)]
    curvature = (totals[0] - 2 * totals[1] + totals[2]) / 0.02**2
    assert curvature**-0.5 == pytest.approx(np.linalg.norm(fit.refits.best.axes[0]), rel=0.05)


def test_the_production_model_finds_a_stock_whose_recruits_keep_to_their_curve():
    calm = schoolsim.load_scenario("well-mixed", {"recruitment": {"sd": 0.0, "ocean_sd": 0.0}, "errors.effort_sd": 0.0})
    truth = schoolsim.simulate(calm)
    curves = methods.assess(schoolsim.observe(truth), calm.assessment, IntegratedSettings()).refits.production_model()
    assert curves.query("kind == 'stock'").fitted.values == pytest.approx(truth.spawning_biomass.values[:, 0], rel=0.08)


def test_the_study_of_diagnostics_gives_each_alarm_for_each_fault(tmp_path):
    quick = {"diagnostics": {"peels": 1, "scales": [0.8, 1.2]}, "scenario": {"time.first_year": 1985}}
    summary = schoolsim.study("diagnostics", tmp_path / "study", quick, n=1).set_index(["case", "quantity"])["mean"]
    assert summary.index.unique("case").size == 8 and summary["unmixed tags", "spawners"] < -0.2
    assert summary["unmixed tags", "profile fired"] == 1
    assert "pass every test" in (tmp_path / "study/report.html").read_text()


def test_at_face_value_partly_reported_tags_give_a_lower_f_and_mixed_ones_agree(tmp_path):
    quick = {"scenario": {"time.first_year": 1985}}
    f = schoolsim.study("tag-mixing", tmp_path / "study", quick, n=1).query("quantity == 'f_recent_over_f_msy'")
    f = f.set_index("case")["mean"]
    assert f.filter(regex="^mixed at once: (?!no tags)").values == pytest.approx(1, abs=0.1)
    assert (f.filter(like="50% reported: face value").values < f.filter(like="50% reported: raised").values).all()
    assert f.filter(like="100% reported: face").values == pytest.approx(f.filter(like="100% reported: raised"), 1e-3)
    assert "Do the tags help?" in (tmp_path / "study/report.html").read_text()


def test_a_closed_loop_compiles_once_and_goes_on_from_its_last_fit(tmp_path, monkeypatch):
    from schoolsim.assessment.integrated import fit, objective

    starts, search = [], fit.search_from_scaled
    monkeypatch.setattr(fit, "search_from_scaled", lambda *given: starts.append(given[1]) or search(*given))
    jax.clear_caches()
    scenario = schoolsim.load_scenario("wcpo-2", SHORT | {"mse.years": 9, "mse.interval_years": 3})
    schoolsim.mse(scenario, tmp_path / "loop", "hockey-stick/integrated", report=False)
    assert not pd.read_csv(tmp_path / "loop/trajectories.csv").failed.any()
    assert objective._with_gradient._cache_size() == 1
    assert [np.count_nonzero(one[2:90]) for one in starts] == [0, 52, 64]  # the quarters' deviations


def test_the_indian_ocean_runs_own_data_give_about_its_depletion(shared, tmp_path, shell):
    done = shell("fit", "integrated", shared / "data/today/ss3_io_skipjack", "--plots", tmp_path)
    assert "integrated: converged" in done.out and (tmp_path / "fits_to_tags.png").exists()
    assert float(done.out.partition("SB(F=0): ")[2].split()[0]) == pytest.approx(0.492, abs=0.1)


def test_a_fishery_with_no_samples_takes_the_curve_of_one_like_it(observed):
    data = from_observed(observed, Assessment(), 12)
    hooks, nets = np.flatnonzero(data.flat_topped), np.flatnonzero(~data.flat_topped)
    data.samples[0].fish[:, nets[1]] = 0
    chosen = {data.fisheries[hooks[0]]: data.fisheries[hooks[1]]}
    curve, is_logistic = curves_of(data, IntegratedSettings(selectivity=chosen))
    assert curve[hooks].tolist() == [hooks[1]] * 2 and curve[nets].tolist() == [nets[0]] * 2
    assert (is_logistic == data.flat_topped).all()


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        ({}, {"selectivity": {"nobody": "spline"}}, "no such fishery"),
        ({}, {"selectivity": {"LL_west": "splines"}}, "Did you mean 'spline'"),
        ({}, {"selectivity": {"LL_west": "LL_east", "LL_east": "LL_west"}}, "is no curve that it can have"),
        ({"length_frequency": 0}, {}, "needs samples"),
        ({"index": np.nan}, {}, "needs an abundance index"),
    ],
)
def test_what_it_cannot_fit_is_refused(observed, change, settings, message):
    changed = observed.assign({name: observed[name] * factor for name, factor in change.items()})
    with pytest.raises(InputError, match=message):
        methods.assess(changed, Assessment(), IntegratedSettings(**settings))


def test_other_models_data_and_loose_tables_are_refused(shell):
    with pytest.raises(InputError, match="school model"):
        methods.assess(schoolsim.observe(schoolsim.simulate("atlantic-bigeye")), Assessment(), IntegratedSettings())
    assert "folder of one fitted" in shell("fit", "integrated", __file__).err


def test_without_jax_the_message_gives_the_command(monkeypatch, shell):
    monkeypatch.delitem(sys.modules, methods.__name__)
    monkeypatch.setitem(sys.modules, "jax", None)
    done = shell("fit", "integrated", "my-run")
    assert done.code == 2 and 'pip install ".[integrated]"' in done.err
