"""The history of one stock under a trial recruitment curve, with its catches taken as known."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import fixed_point

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.errors import InputError
from schoolsim.models.cohorts.conditioning.back_projection import back_project
from schoolsim.models.cohorts.conditioning.data import Catches
from schoolsim.models.cohorts.equilibrium import with_curve
from schoolsim.models.cohorts.kernel import Life
from schoolsim.models.cohorts.model import Model, State, run, start, step


@dataclass(frozen=True, eq=False)
class Trial:
    """Its properties include each target of the conditioning."""

    state: State
    status_year: int
    """Counted from 0."""

    @property
    def life(self) -> Life:
        return self.state.model.stocks[0].life

    @cached_property
    def catch_tonnes(self) -> Floats:
        """By (year, group of fleets)."""
        return self.state.catch_by_fleet(0)

    @property
    def short_years(self) -> Ints:
        """Those in which the stock could not give its catch."""
        wanted = np.asarray(self.state.model.stocks[0].catch_tonnes)
        return np.flatnonzero((self.catch_tonnes < (1 - 1e-5) * wanted).any(axis=1))

    @cached_property
    def biomass(self) -> Floats:
        """On each 1 January."""
        return self.state.records(0).numbers[:: self.state.model.n_seasons].sum(axis=-1) @ self.life.weight_kg / 1000

    @cached_property
    def _at_msy(self) -> tuple[float, float]:
        stock = self.state.equilibrium(0)
        if np.isnan(multiplier := stock.msy_multiplier()):
            return np.nan, np.nan
        best = stock.at(multiplier)
        return best.yield_per_year[0], best.biomass[0, 0]

    @property
    def msy(self) -> float:
        return self._at_msy[0]

    @property
    def b_msy(self) -> float:
        return self._at_msy[1]

    @property
    def f_msy(self) -> float:
        return self.msy / self.b_msy

    @property
    def first_biomass(self) -> float:
        return self.biomass[0]

    @property
    def depletion(self) -> float:
        return self.biomass[self.status_year] / self.biomass[0]

    @property
    def b_over_b_msy(self) -> float:
        return self.biomass[self.status_year] / self.b_msy

    def by_year(self, by_season: Floats) -> Floats:
        return by_season.reshape(*self.state.model.effort.shape[:2], -1).sum(axis=1)

    def catch_rate(self, effort: Floats, at_age: Floats) -> Floats:
        """A fleet's standardised catch rate, from its effort by (season, fishery) and what a fish counts at age."""
        model, stock = self.state.model, self.state.model.stocks[0]
        numbers = self.state.records(0).average_numbers.reshape(*model.effort.shape[:2], len(at_age), -1)
        selected = stock.selectivity * stock.index_catchability[..., None] * at_age
        return np.einsum("ysaf,yfa,sf->y", numbers[..., model.fishery_area], selected, effort / effort.sum())


@dataclass(frozen=True, eq=False)
class History:
    """A model of one stock, whose fleets are the groups of the catch table."""

    model: Model
    status_year: int

    @classmethod
    def of(cls, model: Model, number: int, catches: Catches, status_year: int) -> "History":
        stock = replace(model.stocks[number], catch_tonnes=np.array(catches.tonnes, float, order="C"))
        return cls(replace(model, stocks=(stock,), fishery_fleet=catches.fleet_group[model.fishery_fleet]), status_year)

    def trial(self, curve: tuple[float, float] | None = None) -> Trial:
        """``curve`` is unfished recruits and steepness, or None for the scenario's own."""
        stock = self.model.stocks[0]
        life = stock.life if curve is None else with_curve(stock.life, *curve)
        return Trial(run(replace(self.model, stocks=(replace(stock, life=life),))), self.status_year)

    def projected_back(self, year: int, numbers: Floats) -> "History":
        """With the recruits that lead to these numbers at age in this year, counted from 0.

        Eq. 13's fishing mortality is that which takes the catches, and depends on the recruits in its turn.
        """
        model, stock = self.model, self.model.stocks[0]

        def given(log_recruits: Floats) -> Model:
            recruits = np.append(np.exp(log_recruits), np.full(model.n_years - year - 1, np.nan))
            return replace(model, stocks=(replace(stock, given_recruits=recruits),))

        def projected(log_recruits: Floats) -> Floats:
            state = start(given(log_recruits), 1, 1)
            step(state, (year + 1) * model.n_seasons)
            fish = state.records(0).numbers[:: model.n_seasons].sum(axis=-1)
            return np.log(back_project(numbers, -np.log(ratio(fish[1:, 1:], fish[:-1, :-1]))))

        unfished = np.log(back_project(numbers, np.tile(stock.life.mortality_per_year, (year, 1))))
        try:
            log_recruits = fixed_point(projected, unfished + 2, xtol=1e-10, maxiter=2000, method="iteration")
        except RuntimeError:
            raise InputError(
                "conditioning.back_projection: no recruitment leads to these numbers under these catches. "
                "Check that they are in fish."
            ) from None
        return replace(self, model=given(log_recruits))
