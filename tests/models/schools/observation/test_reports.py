import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from schoolsim import InputError, load_scenario, observe
from schoolsim.models.schools.observation.observer import Observer
from tests.oceans import FLAT, model_of, open_grid, scenario_of, simulator_of


def test_by_default_reports_are_true(truth):
    observed = observe(truth)
    for name in ("catch", "catch_numbers", "effort"):
        assert_array_equal(observed[name], truth[name])
    assert_allclose(observed.nominal_index.sel(zone=5), (truth.catch_numbers / truth.effort).sel(fishery="LL5"))


@pytest.mark.parametrize(
    ("name", "other", "kept"), [("catch", "effort", np.nanmean), ("effort", "catch", np.nanmedian)]
)
def test_lognormal_error_has_its_sd_keeps_the_mean_or_median_and_is_not_told(truth, name, other, kept):
    copies = [observe(truth, {f"errors.{name}_sd": 0.4, "sampling.replicate": n}) for n in range(10)]
    factors = np.array([(copy[name] / truth[name]).values for copy in copies])
    assert np.nanstd(np.log(factors)) == pytest.approx(0.4, rel=0.04)
    assert kept(factors) == pytest.approx(1, abs=0.02)
    assert_array_equal(copies[0][other], truth[other])
    assert copies[0][f"told_{name}_sd"] == observe(truth)[f"told_{name}_sd"]


def log_errors_of_indices(truth, changes):
    """By (kind of index, replicate, quarter, zone)."""
    exact, scenario = observe(truth), scenario_of("wcpo-5", time__first_year=1988, time__last_year=1995)
    observers = (Observer.prepare(load_scenario(scenario, changes | {"sampling.replicate": n})) for n in range(50))
    copies = [observer.observe(truth, samples=False) for observer in observers]
    return np.log([[copy[name] / exact[name] for copy in copies] for name in ("index", "nominal_index")])


def test_indices_of_unequal_precision_stay_on_one_scale(truth):
    """An error with a mean of 1 would move the first by 0.32, and bend a catchability that the two share."""
    errors = log_errors_of_indices(truth, {"fisheries.LL4.index_sd": 0.8, "fisheries.LL5.index_sd": 0.2})[..., 3:5]
    assert np.nanstd(errors, axis=(0, 1, 2)) == pytest.approx([0.8, 0.2], rel=0.05)
    assert np.nanmean(errors, axis=(1, 2)) == pytest.approx(0, abs=0.06)


def test_error_in_effort_puts_no_step_in_an_index_when_it_begins(truth):
    errors = log_errors_of_indices(truth, {"errors.effort_sd": 0.8, "errors.first_year": 1992})
    assert np.nanmax(np.abs(errors[:, :, :16])) == 0
    assert np.nanmean(errors[:, :, 16:], axis=(1, 2, 3)) == pytest.approx(0, abs=0.04)


def test_what_is_told_changes_no_data(truth):
    told = observe(truth, {"assessment.catch_sd": 0.3})
    assert told.told_catch_sd == 0.3
    assert told.drop_vars("told_catch_sd").equals(observe(truth).drop_vars("told_catch_sd"))


def test_under_reporting_covers_its_years_and_fisheries(truth):
    rule = {"share": 0.25, "first_year": 1992, "last_year": 1993, "fisheries": ["LL5"]}
    observed = observe(truth, {"errors.under_reporting": rule})
    expected = truth.catch.copy()
    expected.loc["1992":"1993", "LL5"] *= 0.75
    assert_allclose(observed.catch, expected)
    assert_allclose((observed["index"] / observe(truth)["index"]).sel(zone=5, time="1992"), 0.75)
    for wrong, message in (({"fisheries": ["L5"]}, "'LL5'"), ({"first_year": 2100}, "outside the run")):
        with pytest.raises(InputError, match=message):
            observe(truth, {"errors.under_reporting": {"share": 0.1} | wrong})


def test_missing_strata_come_at_their_rates(truth):
    observed = observe(truth, {"errors": {"missing_catch": 0.1, "missing_effort": 0.3, "missing_samples": 0.5}})
    fished = truth.catch_numbers.values > 1000
    gaps = [observed.catch.isnull(), observed.effort.isnull(), observed.length_frequency.sum("length") == 0]
    assert [gap.values[fished].mean() for gap in gaps] == pytest.approx([0.1, 0.3, 0.5], abs=0.06)
    assert_array_equal(observed.catch.isnull(), observed.catch_numbers.isnull())


def light_fishing(grid, effort=1.0, **overrides):
    fishery = {"selectivity": FLAT, "catchability": 1e-6}
    scenario = scenario_of("wcpo-1", 30, fisheries__LL=fishery, movement__top_speed_km_per_day=0, **overrides)
    truth = simulator_of(model_of(scenario, grid, effort=effort)).truth(1)
    return truth, Observer.prepare(scenario).observe(truth)


def test_hyperstability_bends_the_index_by_its_power():
    truth, stable = light_fishing(open_grid(2, 2), errors__hyperstability=0.6)
    _, plain = light_fishing(open_grid(2, 2))
    abundance = truth.numbers.sum(["zone", "age"])
    for name in ("index", "nominal_index"):
        assert np.polyfit(np.log(abundance), np.log(stable[name] / plain[name])[:, 0], 1)[0] == pytest.approx(-0.6)


def test_the_area_weighted_index_does_not_mind_where_the_effort_goes():
    _, even = light_fishing(open_grid(2, 2))
    _, uneven = light_fishing(open_grid(2, 2), effort=np.array([[100.0], [1], [1], [1]]))
    assert_allclose(uneven["index"], even["index"], rtol=0.005)
    assert_allclose(even.nominal_index, even["index"], rtol=0.01)
    assert abs(uneven.nominal_index / even.nominal_index - 1).mean() > 0.1
