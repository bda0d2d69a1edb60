"""The cohort model's truth, with what Carruthers et al. score and observe besides."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.models.bluefin.build import spawners_by_zone, unfished_spawners
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.cohorts import truth as cohort_truth
from schoolsim.models.cohorts.dataset import stock_dataset
from schoolsim.models.cohorts.model import State


def pool_truth(scenario: BluefinScenario, state: State) -> xr.Dataset:
    """The state must have run a year or more, and may have run past the history."""
    truth = cohort_truth.pool_truth(scenario, state)
    by_stock = {stock.name: _tables(state, number) for number, stock in enumerate(state.model.stocks)}
    labels = {"season": np.arange(1, state.model.n_seasons + 1, dtype=np.int32), "to_zone": truth["zone"].values}
    return truth.assign(stock_dataset(by_stock, {}, labels, {}))


def _tables(state: State, number: int) -> dict[str, Any]:
    """Spawners are counted once a year, and the result is given in each of its seasons."""
    model, stock = state.model, state.model.stocks[number]
    life, mature = stock.life, spawners_by_zone(state, number)
    spawners, year = np.append(mature @ life.spawning_areas, np.nan), np.arange(state.seasons) // model.n_seasons
    numbers = state.records(number).numbers[..., model.fishery_area]
    return {
        "depletion": spawners[year] / unfished_spawners(life),
        "spawning_area_share": (spawners / np.append(mature.sum(axis=1), np.nan))[year],
        "vulnerable_biomass": np.einsum("taf,fa->tf", numbers, stock.selectivity[-1] * life.weight_kg / 1000),
        "movement_by_age": life.movement,
    }
