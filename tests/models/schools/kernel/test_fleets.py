"""Fleets that follow their catch rates, against theory."""

from dataclasses import replace

import numpy as np
import pytest

from schoolsim import Closure, load_scenario
from schoolsim.loop.controls import controlled_effort
from schoolsim.models.schools.inputs.fishing.catches import with_catches
from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.prepared import prepare
from tests.oceans import FLAT, inputs_of, model_of, open_grid, realised, scenario_of

GRID = open_grid(1, 8, lat_south=-2.5)


def scenario(strength, years=12, speed=0.0, **overrides):
    fishery = {"selectivity": FLAT, "catchability": 0.05, "follows_catch_rates": strength}
    calm = {"recruitment": {"sd": 0.0, "half_saturation_tonnes": 0.0}, "tagging.releases": 0}
    return scenario_of("wcpo-1", years, **calm | overrides, movement__top_speed_km_per_day=speed, fisheries__LL=fishery)


def last_month(strength):
    """The effort and the tonnes for a unit of it, in cells that get the same recruits and unequal planned effort."""
    model = model_of(scenario(strength), GRID, effort=np.linspace(0.3, 1.7, 8)[:, None])
    state, tonnes = start(model, run_in(model), 1), []
    step(state, model.months, watchers=[lambda _, harvest: tonnes.append(harvest.tonnes_by_cell())])
    effort = state.records.entry_effort.reshape(-1, 8)
    assert effort.sum(axis=1) == pytest.approx(8, rel=1e-12)
    return effort[-1], tonnes[-1] / effort[-1]


def test_with_still_fish_catch_rates_even_out_and_all_the_effort_is_spent():
    spreads = [np.log(last_month(strength)[1]).std() for strength in (0.0, 1.0, 15.0)]
    assert spreads[0] > 1.3 * spreads[1] and spreads[0] > 7 * spreads[2]


def power_of_the_index(model):
    truth, observed = realised(model)
    return np.polyfit(np.log(truth.vulnerable_numbers[:, 0]), np.log(observed.nominal_index[:, 0]), 1)[0]


def test_the_nominal_index_of_a_stock_whose_range_shrinks_is_hyperstable_with_no_error_set():
    warming = {
        "warming": {"celsius_per_decade": 3.0},
        "recruitment": {"field": "sst", "values": [29.0, 30.0], "multipliers": [1.0, 0.01]},
    }
    models = (model_of(scenario(one, 20, environment=warming), GRID, sst=np.linspace(23, 29, 8)) for one in (0.0, 3.0))
    even, following = map(power_of_the_index, models)
    assert even == pytest.approx(1, abs=0.05) and following < 0.7


def test_it_falls_too_fast_where_the_fleet_fishes_out_the_patches_that_it_finds():
    rising = np.linspace(0.01, 1.2, 240)[:, None, None]
    models = (
        model_of(scenario(one, 20, recruitment={"sd": 1.8}), open_grid(4, 10), effort=rising) for one in (0.0, 3.0)
    )
    even, following = map(power_of_the_index, models)
    assert even == pytest.approx(1, abs=0.05) and following > 1.2


@pytest.mark.parametrize("by_catch", [{}, {"driven_by": "tonnes", "yearly_catch": [[1962, 6e5], [1966, 6e5]]}])
def test_effort_gathers_at_the_edge_of_a_closed_box(by_catch):
    given = {f"fisheries.LL.{key}": value for key, value in by_catch.items()}
    whole = load_scenario(scenario(2.0, 5, 60.0, mse__years=6), given)
    inputs = inputs_of(whole, grid := open_grid(4, 8))
    if by_catch:
        effort, quotas, _ = with_catches(whole, grid, inputs.effort, inputs.sst[0])
        inputs = replace(inputs, effort=effort, quotas=quotas)
    world = prepare(whole, inputs).world(1)
    before = world.history.cell_effort.values[0].reshape(4, 8).sum(axis=0)
    present, box = world.mark(), Closure(boxes=[(-10, 10, 140, 155)], displace=True)
    spent = []
    for _ in range(2):
        world.restore(present)
        assert np.ptp(world.plan().effort[:32]) == pytest.approx(0)
        for _ in range(6):
            world.fish(controlled_effort(world.plan(), [], [box]))
        spent.append(world.truth().cell_effort.values[0].reshape(4, 8).sum(axis=0) - before)
    assert spent[0].tolist() == spent[1].tolist() and spent[0][:3] == pytest.approx(0, abs=1e-9)
    assert spent[0][3] > 1.15 * spent[0][5:].mean()
