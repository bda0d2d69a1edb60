"""The cohort model in the loop."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.models.cohorts.model import State, step
from schoolsim.models.world import Plan, drawn_years
from schoolsim.scenario.base import Scenario


class CohortWorld:
    """A season's effort is spread evenly over its months, so that a closure can take part of it."""

    def __init__(
        self,
        scenario: Scenario,
        state: State,
        pool: Callable[[State], xr.Dataset],
        observe: Callable[[xr.Dataset], xr.Dataset],
    ) -> None:
        model = state.model
        self._state, self._pool, self._observe = state, pool, observe
        self.history = pool(state)
        catch = observe(self.history)["catch"]
        self.n_years, self.reported_stocks = model.n_years, list(catch["stock"].values) if "stock" in catch.dims else []
        years = drawn_years(scenario, state.realisation, "effort", model.n_years, scenario.mse.effort_years)
        self._future_effort = state.effort.reshape(model.effort.shape)[years]
        self._months = np.rint(12 * model.stocks[0].life.season_years).astype(int)
        self._names = list(zip(self.history["fishery"].values, self.history["fishery_fleet"].values, strict=True))
        recent = self.history[["catch", "effort"]].isel(time=slice(-model.n_seasons * scenario.mse.effort_years, None))
        tonnes, effort = (one.sum([dim for dim in one.dims if dim != "fishery"]).values for one in recent.values())
        self._recent_rates = ratio(tonnes, effort, otherwise=0)

    def mark(self) -> State:
        return self._state.copy()

    def restore(self, mark: State) -> None:
        self._state = mark.copy()

    def plan(self) -> Plan:
        model = self._state.model
        by_season = self._future_effort[self._state.seasons // model.n_seasons - model.n_years]
        by_month = np.repeat(by_season / self._months[:, None], self._months, axis=0)
        month, fishery = np.indices(by_month.shape).reshape(2, -1)
        return Plan(
            self._names,
            self.history.sizes["zone"],
            fishery,
            month + 1,
            model.fishery_area[fishery] + 1,
            by_month.ravel(),
            recent_rates=self._recent_rates,
        )

    def fish(self, effort: Floats) -> Floats:
        state, seasons = self._state, len(self._months)
        step(state, seasons, effort=np.add.reduceat(effort.reshape(12, -1), np.cumsum(self._months) - self._months))
        weights = [stock.life.weight_kg / 1000 for stock in state.model.stocks]
        return np.column_stack(
            [state.catch_at_age(stock)[-seasons:].sum(axis=0) @ one for stock, one in enumerate(weights)]
        )

    def observed(self, samples: bool, lag_years: int = 0) -> xr.Dataset:
        return self._observe(self.truth())

    def truth(self) -> xr.Dataset:
        return self._pool(self._state)
