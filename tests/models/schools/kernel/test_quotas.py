"""Fishing by catch."""

from dataclasses import replace

import numpy as np
import pytest

import schoolsim
from schoolsim.models.schools.inputs.fishing.catches import with_catches
from schoolsim.models.schools.inputs.ready import NO_EFFORT
from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.kernel.setup import build_model
from schoolsim.models.schools.prepared import prepare
from schoolsim.models.schools.truth.tracks import _fields
from tests.oceans import ISLANDS, grid_of, inputs_of, scenario_of, simulator_of
from tests.reference import Reference, largest_differences


def fishery(zone, unit, catch, selectivity="longline", **more):
    yearly = [[1962, catch], [1970, catch]]
    return {"gear": "other", "zone": zone, "driven_by": unit, "yearly_catch": yearly, "selectivity": selectivity} | more


def model_by_catch(tonnes=3000.0, years=1, **overrides):
    """One is driven by effort. Of the others, one follows patchy effort, and two the fish, in one zone or both."""
    small = {"kind": "logistic", "midpoint_cm": 40.0, "width_cm": 5.0}
    fisheries = {
        "LL": {"catchability": 0.02},
        "patchy": fishery(1, "tonnes", tonnes),
        "even": fishery(2, "fish", 4e5, small),
        "wide": fishery(2, "tonnes", 2000.0, small, other_zones=[1]),
    }
    scenario, grid = scenario_of("wcpo-1", years, fisheries=fisheries, **overrides), grid_of(ISLANDS, zones=2)
    random, shape = np.random.default_rng(1), (scenario.time.months, grid.n_cells, 4)
    inputs = inputs_of(scenario, grid, effort=random.exponential(1, shape) * (random.random(shape) < [0.2, 0.4, 0, 0]))
    effort, quotas, _ = with_catches(scenario, grid, inputs.effort, inputs.sst[0])
    return build_model(scenario, replace(inputs, effort=effort, quotas=quotas))


@pytest.mark.parametrize("tonnes", [3000.0, 40_000.0, 1e7])
def test_the_kernel_equals_the_plain_reference_below_at_and_beyond_the_ceiling(tonnes):
    model = model_by_catch(tonnes, fishing__highest_f_per_month=0.5)
    state = start(model, run_in(model), 1)
    step(state, model.months)
    differences = largest_differences(state, Reference(model, run_in(model), 1), model.months)
    assert max(differences.values()) < 1e-4, differences


def test_each_catch_is_taken_in_its_own_unit():
    truth = simulator_of(model_by_catch()).truth(1).sum("time")
    assert truth.catch.sel(fishery=["patchy", "wide"]).values == pytest.approx([3000, 2000], rel=1e-5)
    assert truth.catch_numbers.sel(fishery="even") == pytest.approx(4e5, rel=1e-5)
    assert not truth.catch_shortfall.any()


def test_what_cannot_be_taken_is_recorded():
    truth = simulator_of(model_by_catch(1e7)).truth(1).sel(fishery="patchy")
    assert truth.catch_shortfall.min() > 0.5
    assert (truth.catch / (1 - truth.catch_shortfall)).sum() == pytest.approx(1e7)


def test_the_effort_that_was_solved_for_takes_the_same_catch_from_each_cell_without_quotas():
    model = model_by_catch(fisheries__even__catchability=0.3, fisheries__even__catchability_sd=0.4)
    solved = simulator_of(model).run(1)
    effort = replace(model.inputs.effort, amount=solved.records.entry_effort)
    again = simulator_of(build_model(model.scenario, replace(model.inputs, effort=effort, quotas=None))).run(1)
    assert again.records.entry_catch == pytest.approx(solved.records.entry_catch, rel=1e-9)


def test_the_map_of_the_catch_adds_up_to_the_catch():
    model, by_month = model_by_catch(), []
    truth = simulator_of(model).truth(1, [lambda state, harvest: by_month.append(_fields(state, harvest)["catch"])])
    assert np.sum(by_month) == pytest.approx(float(truth.catch.sum()), rel=1e-9)


def test_the_effort_multiplier_scales_the_catch_and_the_twin_stays_the_unfished_stock():
    whole, half, none = (simulator_of(model_by_catch(fishing__effort_multiplier=x)).truth(1) for x in (1.0, 0.5, 0.0))
    assert half.catch.sel(fishery="wide").sum() == pytest.approx(1000, rel=1e-5)
    assert whole.unfished_biomass.values == pytest.approx(none.biomass.values, rel=1e-9)


def test_the_future_repeats_the_effort_that_the_catches_took():
    scenario = scenario_of("wcpo-1", 3, fisheries={"LL": False, "only": fishery(1, "tonnes", 3000.0)}, mse__years=2)
    scenario = schoolsim.load_scenario(scenario, {"mse.effort_years": 1})
    inputs = replace(inputs_of(scenario, grid_of(ISLANDS)), effort=NO_EFFORT)
    effort, quotas, _ = with_catches(scenario, inputs.grid, inputs.effort, inputs.sst[0])
    world = prepare(scenario, replace(inputs, effort=effort, quotas=quotas)).world(1)
    last_year = world.history.effort[-4:].sum()
    assert world.plan().effort.sum() == pytest.approx(last_year)
    assert world.fish(2 * world.plan().effort) == pytest.approx(6000, rel=0.3)
    assert world.truth().effort[-4:].sum() == pytest.approx(2 * last_year)
