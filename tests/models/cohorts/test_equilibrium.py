from dataclasses import replace

import numpy as np
import pytest

from schoolsim.models.cohorts.equilibrium import Equilibrium, steepness, with_curve
from schoolsim.models.cohorts.model import run, step


def settles_at_msy(state):
    stock = state.equilibrium(0)
    multiplier = stock.msy_multiplier()
    best = stock.at(multiplier)
    step(state, 1200, multiplier)
    tonnes = state.records(0).numbers[-3:].sum(axis=-1) @ stock.life.weight_kg / 1000
    assert tonnes == pytest.approx(best.biomass[0], rel=1e-6)
    assert state.catch_by_fleet(0)[-1].sum() == pytest.approx(best.yield_per_year[0], rel=1e-6)
    assert (stock.at(multiplier * np.array([0.98, 1.02])).yield_per_year < best.yield_per_year).all()


@pytest.mark.parametrize("mixing", ["full", "partial", "none"])
def test_fishing_at_the_multiplier_settles_at_b_msy(simulator, mixing):
    settles_at_msy(simulator({"stocks.bigeye.movement.mixing": mixing}).run(1))


def test_so_does_a_stock_with_markov_movement_that_spawns_in_one_area_in_mid_year(simulator):
    model = simulator().model(1)
    life = model.stocks[0].life._replace(
        movement=np.random.default_rng(1).dirichlet(np.ones(3), (3, 8, 3)),
        recruit_season=1,
        spawns_at_end=True,
        spawning_areas=np.array([0.0, 1, 0]),
    )
    settles_at_msy(run(replace(model, stocks=(replace(model.stocks[0], life=with_curve(life, 6e7, 0.7)),))))


def test_an_unfished_stock_starts_and_stays_in_balance(simulator):
    state = simulator({"fishing.effort_multiplier": 0, "stocks.bigeye.recruitment.season": 2}).run(1)
    numbers = state.records(0).numbers
    np.testing.assert_allclose(numbers[-3:], numbers[:3], rtol=1e-10)
    assert np.isnan(state.equilibrium(0).msy_multiplier())


def test_steepness_is_recruitment_at_a_fifth_of_the_unfished_spawners(simulator):
    life = with_curve(simulator().model(1).stocks[0].life, 5e7, 0.6)
    fifth = Equilibrium.unfished(life).at(0.0).spawning_biomass[0, 0] / 5
    assert life.ceiling_fish * fifth / (life.half_saturation_tonnes + fifth) == pytest.approx(0.6 * 5e7)
    assert steepness(life) == pytest.approx(0.6)
