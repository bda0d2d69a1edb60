from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from schoolsim.models.schools.inputs.fishing.catches import with_catches
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.kernel.setup import build_model
from tests.oceans import FLAT, model_of, open_grid, rough_model, scenario_of
from tests.reference import Reference, largest_differences

SEXED = {"mortality__kind": "cubic", "growth__male__last_length_cm": 140.0, "growth__male__slowdown": 0.2}


def finished(model, realisation=1):
    state = start(model, run_in(model), realisation)
    step(state, model.months)
    return state


@pytest.mark.parametrize(
    "overrides",
    [
        {
            "fisheries__LL_west__season": "north",
            "fisheries__LL_east__season": "south",
            "fishing__effort_multiplier": 2,
        },
        SEXED | {"maturity__kind": "length", "growth__sd__kind": "quadratic", "fisheries__*__trend_per_year": 0.1},
        {"recruitment": {"ocean_sd": 0.4, "zone_sd": 0.3, "autocorrelation": 0.7, "deviation_months": 3}},
        {"movement": {"top_speed_km_per_day": 60.0, "journey_chance": 0.3, "journey_stretch": 14.0, "soi_push": 0.25}},
        {"fisheries__PS_west__follows_catch_rates": 3.0, "fisheries__LL_east__follows_catch_rates": True},
        {"movement__top_speed_km_per_day": 900.0, "ages__oldest_months": 40, "ages__quarterly_classes": 10},
    ],
)
def test_kernel_equals_the_literal_reference_among_islands(overrides):
    model = rough_model(years=1, **overrides)
    differences = largest_differences(finished(model), Reference(model, run_in(model), 1), model.months)
    assert max(differences.values()) < 1e-9, differences


def test_kernel_equals_the_literal_reference_on_the_whole_pacific():
    scenario = scenario_of("wcpo-5", time__first_year=1997, time__last_year=1997)
    model = build_model(scenario, load_inputs(scenario))
    differences = largest_differences(finished(model), Reference(model, run_in(model), 1), 3)
    assert max(differences.values()) < 1e-9, differences


CHANGING = {
    "environment": {
        "growth": {"field": "sst", "slope": 0.06, "reference": 26.0, "trend_per_year": 0.1},
        "mortality": {"field": "sst", "values": [22.0, 30.0], "multipliers": [1.6, 0.7], "by_zone": [1.2, 0.9]},
        "recruitment": {"field": "mean_sst", "slope": 0.1, "reference": 27.0, "trend_per_year": -0.2},
        "habitat": {"field": "sst", "slope": 0.05, "reference": 27.0},
        "warming": {"celsius_per_decade": 8.0, "from_year": 1963},
    },
    "growth__vigour_sd": 0.3,
    "fisheries__LL_west": {"selectivity_cm_per_year": 5.0, "catchability_walk_sd": 0.3},
    "fisheries__PS_east": {
        "selectivity_periods": [{"from_year": 1963, "selectivity": "longline"}],
        "catchability_periods": [[1963, 2.0]],
    },
}
SHORT_LIVED = {"ages__oldest_months": 40, "ages__quarterly_classes": 10}
BY_CATCH = {"driven_by": "tonnes", "yearly_catch": [[1962, 300.0], [1963, 500.0]]}


@pytest.mark.parametrize(
    "overrides",
    [
        SEXED,
        {"maturity__kind": "length", "recruitment": {"curve": "stock", "zone_shares": [2.0, 1.0], "ceiling_fish": 1e7}},
    ],
)
def test_kernel_equals_the_reference_in_a_changing_ocean(overrides):
    model = rough_model(**CHANGING | SHORT_LIVED | overrides)
    differences = largest_differences(finished(model), Reference(model, run_in(model), 1), 15)
    assert max(differences.values()) < 1e-9, differences


@pytest.mark.parametrize("strength", [0.0, 2.0])
def test_kernel_equals_the_reference_in_a_changing_ocean_under_given_catches(strength):
    rough = rough_model(fisheries__PS_west=BY_CATCH | {"follows_catch_rates": strength}, **CHANGING | SHORT_LIVED)
    effort, quotas, _ = with_catches(rough.scenario, rough.inputs.grid, rough.inputs.effort, rough.inputs.sst[0])
    model = build_model(rough.scenario, replace(rough.inputs, effort=effort, quotas=quotas))
    differences = largest_differences(finished(model), Reference(model, run_in(model), 1), 15)
    assert max(differences.values()) < 1e-5, differences


@pytest.mark.parametrize("overrides", [{}, CHANGING])
def test_every_fish_is_accounted_for_in_every_month(overrides):
    model = rough_model(years=4, **SEXED | overrides)
    state = start(model, run_in(model), 1)

    def alive(ages):
        age, row, place = state.schools.live()
        return state.schools.numbers[row, :, place][np.isin(age, ages)].sum()

    staying, oldest = range(model.life.n_ages - 1), [model.life.n_ages - 1]
    for month in range(model.months):
        at_start, caught_before = alive(staying), state.records.catch_at_length.sum()
        step(state, 1)
        recruits, catch = (
            state.records.numbers[month, :, 0].sum(),
            state.records.catch_at_length.sum() - caught_before,
        )
        assert min(recruits, catch, alive(oldest)) > 0
        at_end = alive(staying) + catch + state.records.natural_deaths[month] + alive(oldest)
        assert at_end == pytest.approx(at_start + recruits, rel=1e-12)


def test_with_no_effort_the_stock_equals_its_twin():
    model = rough_model(years=10, fishing__effort_multiplier=0, **SEXED)
    records = finished(model).records
    twin = records.zone_unfished_recruits[:, :, None, :] * model.life.unfished_per_recruit
    assert_allclose(records.zone_numbers, twin, rtol=1e-11)
    assert not records.catch_at_length.any()


def test_the_twin_and_the_paths_do_not_depend_on_fishing():
    light, heavy = (finished(rough_model(fishing__effort_multiplier=scale)) for scale in (1, 1000))
    assert_array_equal(light.schools.x, heavy.schools.x)
    assert_array_equal(light.records.zone_unfished_recruits, heavy.records.zone_unfished_recruits)
    assert 0 <= heavy.records.numbers.min() <= heavy.records.numbers[-1].sum() < light.records.numbers[-1].sum() / 2


def test_recruitment_noise_keeps_its_mean_and_has_its_spread():
    scenario = scenario_of(years=60, recruitment__half_saturation_tonnes=0, movement__top_speed_km_per_day=0)
    state = finished(model_of(scenario, open_grid(4, 60), effort=0))
    per_cell = state.records.numbers[:, :, 0].sum() / (720 * 240)
    standard_error = np.sqrt((np.exp(1.8**2) - 1) / (720 * 240))
    assert per_cell == pytest.approx(550_000, rel=3 * standard_error)
    assert np.log(state.schools.unfished_recruits).std() == pytest.approx(1.8, rel=0.02)


def test_one_cell_follows_the_baranov_equation():
    scenario = scenario_of(
        "wcpo-1",
        mortality={"kind": "constant", "per_year": 1.2},
        fisheries__LL={"selectivity": FLAT, "catchability": 0.05},
    )
    records = finished(model_of(scenario, open_grid(1, 1))).records
    assert_allclose(records.survivors, records.numbers * np.exp(-0.15))
    assert_allclose(records.entry_catch, records.numbers.sum(axis=(1, 2)) * (1 - np.exp(-0.15)) / 3)


def test_stepping_in_pieces_equals_one_run():
    model = rough_model()
    state = start(model, run_in(model), 1)
    for months in (1, 0, 7, 16):
        step(state, months)
    for in_pieces, unbroken in zip(state.records, finished(model).records, strict=True):
        assert_array_equal(in_pieces, unbroken)
    with pytest.raises(ValueError, match="0 left"):
        step(state, 1)


def test_effort_can_change_between_steps():
    model = rough_model()
    state = start(model, run_in(model), 1)
    step(state, 12)
    step(state, 12, effort_multiplier=np.array([0, 1, 1, 1]))
    by_year = state.records.catch_at_length.sum(axis=-1).reshape(2, 4, -1).sum(axis=1)
    assert_array_equal(by_year > 0, [[1, 1, 1, 1], [0, 1, 1, 1]])


def test_changing_one_process_leaves_the_draws_of_the_others_alone():
    one, other = (
        finished(rough_model()),
        finished(rough_model(fisheries__LL_east=False, spawning__sst_celsius=27.0)),
    )
    assert_array_equal(one.catchability[:, [0, 2, 3]], other.catchability)
    assert_array_equal(one.recruitment_noise, other.recruitment_noise)

    def young_positions(state):
        schools = state.schools
        return {
            (a, schools.birth_cell[r, p]): schools.x[r, p] for a, r, p in zip(*schools.live(), strict=True) if a < 24
        }

    first, second = young_positions(one), young_positions(other)
    assert first.keys() != second.keys()
    assert all(first[school] == second[school] for school in first.keys() & second.keys())


STOCK_CURVE = {"curve": "stock", "ceiling_fish": 1e7, "half_saturation_tonnes": 5e4, "zone_shares": [1.0, 3.0]}


@pytest.mark.parametrize(
    "recruitment",
    [
        {},
        STOCK_CURVE | {"quarter_shares": [1.0, 2.0, 3.0, 0.5], "ocean_sd": 0.3, "zone_sd": 0.5},
        STOCK_CURVE | {"deviations": "given"},
    ],
)
def test_kernel_equals_the_reference_with_drift_habitat_and_one_curve_for_the_stock(recruitment):
    drift = [[5.0, 145.0, 150.0, -80.0], [10.0, 165.0, -300.0, 200.0]]
    rough = rough_model(
        years=1,
        recruitment=recruitment,
        movement__drift=drift,
        inputs__recruitment="not-read.csv",
        spawning={"band_degrees": 0.0, "sst_celsius": 30.0 if recruitment else 24.0},
    )
    random = np.random.default_rng(3)
    given = np.repeat(random.lognormal(0, 0.5, (4, 2)), 3, axis=0) if "deviations" in recruitment else None
    habitat = random.lognormal(0, 0.7, rough.inputs.grid.n_cells)
    model = build_model(rough.scenario, replace(rough.inputs, habitat=habitat, recruitment=given))
    differences = largest_differences(finished(model), Reference(model, run_in(model), 1), model.months)
    assert max(differences.values()) < 1e-9, differences
