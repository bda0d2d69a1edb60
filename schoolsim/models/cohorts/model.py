"""The cohort model on plain arrays, and its state. Stocks share effort, and are otherwise independent."""

from copy import deepcopy
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats, Ints
from schoolsim.models.cohorts.equilibrium import Equilibrium
from schoolsim.models.cohorts.kernel import Life, advance, scale_to_catch
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Stock:
    name: str
    life: Life
    length_cm: Floats
    """By age, as is ``length_sd_cm``."""
    length_sd_cm: Floats
    selectivity: Floats
    """By (year, fishery, age)."""
    catchability: Floats
    """By (year, fishery)."""
    index_catchability: Floats
    """Likewise: what is left of catchability in a standardised catch rate."""
    recruitment_sd: float
    autocorrelation: float
    given_recruits: Floats
    """By year: fish, or NaN for those of the curve."""
    catch_tonnes: Floats | None = None
    """By (year, fleet). If given, each fleet's fishing is scaled to take it."""
    projection_sd: float = 0.0
    """After the history, the SD of recruitment is at least this."""


@dataclass(frozen=True, eq=False)
class Model:
    """One realisation's parameters. Its years are the history; a state can run on after them."""

    stocks: tuple[Stock, ...]
    effort: Floats
    """By (year, season, fishery). A fishery is one fleet in one area."""
    fishery_area: Ints
    fishery_fleet: Ints

    @property
    def n_years(self) -> int:
        return len(self.effort)

    @property
    def n_seasons(self) -> int:
        return self.effort.shape[1]


class Records(NamedTuple):
    """What befell one stock, season by season."""

    numbers: Floats
    """By (time, age, area), after recruitment and movement."""
    average_numbers: Floats
    """Likewise, over the season."""
    fishing: Floats
    """Mortality over the season, by (time, fishery, age)."""


@dataclass(eq=False)
class Population:
    numbers: Floats
    """By (age, area): the survivors of the last season."""
    spawning_tonnes: float
    random: np.random.Generator
    past: list[Records]
    normal_deviate: float | None = None
    """Behind this year's recruitment."""
    scale: Floats | float = 1.0
    """By fishery: the multiple of this year's fishing that takes the catch, where that is given."""


class Recent(NamedTuple):
    """An average year: effort by (season, fishery), and mortality per unit of it by (stock, fishery, age)."""

    effort: Floats
    mortality_per_effort: Floats


@dataclass(eq=False)
class State:
    model: Model
    seed: int
    realisation: int
    populations: list[Population]
    past_effort: list[Floats]
    seasons: int = 0
    """How many have been run."""
    status_quo: Recent | None = None
    """How the years after the history are fished. It is fixed as the first of them starts."""

    def copy(self) -> "State":
        """A state that goes its own way, on the same random numbers. The past is shared, as it never changes."""
        populations = [replace(one, random=deepcopy(one.random), past=list(one.past)) for one in self.populations]
        return replace(self, populations=populations, past_effort=list(self.past_effort))

    @property
    def effort(self) -> Floats:
        """By (time, fishery)."""
        return np.concatenate(self.past_effort)

    def records(self, stock: int) -> Records:
        return Records(*map(np.concatenate, zip(*self.populations[stock].past, strict=True)))

    def catch_at_age(self, stock: int) -> Floats:
        """Fish by (time, fishery, age): eq. 20 of Pallarés et al., with total mortality as the denominator."""
        records = self.records(stock)
        return records.fishing * records.average_numbers[..., self.model.fishery_area].transpose(0, 2, 1)

    def catch_by_fleet(self, stock: int) -> Floats:
        """Tonnes by (year, fleet), after whole years."""
        model = self.model
        tonnes = self.catch_at_age(stock) @ model.stocks[stock].life.weight_kg / 1000
        by_fishery = tonnes.reshape(-1, *model.effort.shape[1:]).sum(axis=1)
        return by_fishery @ np.eye(model.fishery_fleet.max() + 1)[model.fishery_fleet]

    def recent(self) -> Recent:
        """The mean of the three years before the last of the history so far, or of as many as there are."""
        if self.status_quo is not None:
            return self.status_quo
        per_year = self.model.n_seasons
        years = self.seasons // per_year
        span = slice(max(years - 4, 0) * per_year, max(years - 1, 1) * per_year)
        effort = self.effort[span]
        fishing = np.array([self.records(stock).fishing[span].sum(axis=0) for stock in range(len(self.populations))])
        spent = effort.sum(axis=0)[:, None]
        idle = np.array([stock.catchability[-1, :, None] * stock.selectivity[-1] for stock in self.model.stocks])
        per_effort = np.divide(fishing, spent, out=idle, where=spent > 0)
        return Recent(effort.reshape(-1, *self.model.effort.shape[1:]).mean(axis=0), per_effort)

    def equilibrium(self, stock: int) -> Equilibrium:
        """Under recent fishing."""
        effort, per_effort = self.recent()
        life = self.model.stocks[stock].life
        return Equilibrium.of_fisheries(life, effort[..., None] * per_effort[stock], self.model.fishery_area)


def start(model: Model, seed: int, realisation: int) -> State:
    """Unfished stocks, in balance with their curves or with a first year's given recruits."""
    populations = []
    for stock in model.stocks:
        unfished = Equilibrium.unfished(stock.life)
        one, given = unfished.per_recruit(0.0), stock.given_recruits[0]
        recruits = unfished.recruits(one.spawning_tonnes)[0] if np.isnan(given) else given
        random = stream(seed, realisation, f"recruitment {stock.name}")
        populations.append(Population(recruits * one.at_end[0, -1], recruits * one.spawning_tonnes[0], random, []))
    return State(model, seed, realisation, populations, [])


def step(state: State, seasons: int, effort_multiplier: ArrayLike = 1.0, effort: Floats | None = None) -> None:
    """Advances by some seasons. ``effort_multiplier`` is one number, or is by fishery or by (season run, fishery).

    Effort is the history's, and after it the recent effort. ``effort``, by (season run, fishery), replaces either.
    """
    model, done = state.model, 0
    multiplier = np.broadcast_to(np.asarray(effort_multiplier, float), (seasons, len(model.fishery_area)))
    while done < seasons:
        year, first = divmod(state.seasons, model.n_seasons)
        count = min(model.n_seasons - first, seasons - done)
        planned, per_effort = _plan(state, year)
        if first == 0:
            for one in zip(model.stocks, state.populations, per_effort, strict=True):
                _open_year(model, year, *one, takes_catch=effort is None)
        run = slice(done, done + count)
        spent = (planned[first : first + count] if effort is None else effort[run]) * multiplier[run]
        for stock, population, mortality in zip(model.stocks, state.populations, per_effort, strict=True):
            fishing = (spent * population.scale)[..., None] * mortality
            at_start, average, population.numbers, population.spawning_tonnes = advance(
                *_situation(stock, population, year), first, fishing, model.fishery_area
            )
            population.past.append(Records(at_start, average, fishing))
        state.past_effort.append(spent * sum(one.scale for one in state.populations) / len(model.stocks))
        state.seasons, done = state.seasons + count, done + count


def run(model: Model, seed: int = 1, realisation: int = 1) -> State:
    """The whole history."""
    state = start(model, seed, realisation)
    step(state, model.n_years * model.n_seasons)
    return state


def unexploited_twin(state: State) -> State:
    """The same seasons and recruitment deviations, without fishing."""
    twin = start(state.model, state.seed, state.realisation)
    step(twin, state.seasons, effort=np.zeros_like(state.effort))
    return twin


def _plan(state: State, year: int) -> tuple[Floats, list[Floats]]:
    """A year's effort by (season, fishery), and each stock's mortality per unit of it by (fishery, age)."""
    model = state.model
    if year < model.n_years:
        return model.effort[year], [one.catchability[year, :, None] * one.selectivity[year] for one in model.stocks]
    state.status_quo = state.recent()
    return state.status_quo.effort, list(state.status_quo.mortality_per_effort)


def _open_year(
    model: Model, year: int, stock: Stock, population: Population, per_effort: Floats, *, takes_catch: bool
) -> None:
    """Draws the year's recruitment deviation, which is a stationary AR(1) series, and scales fishing to any catch."""
    fresh, last, memory = population.random.standard_normal(), population.normal_deviate, stock.autocorrelation
    population.normal_deviate = fresh if last is None else memory * last + (1 - memory**2) ** 0.5 * fresh
    population.scale = 1.0
    if takes_catch and stock.catch_tonnes is not None and year < model.n_years:
        fishing, fleet = model.effort[year, ..., None] * per_effort, model.fishery_fleet
        population.scale = scale_to_catch(
            *_situation(stock, population, year), fishing, model.fishery_area, fleet, stock.catch_tonnes[year]
        )[fleet]


def _situation(stock: Stock, population: Population, year: int) -> tuple[Life, Floats, float, float, float]:
    """The first arguments of both kernels. The deviation has a mean of 1 (eq. 3)."""
    sd = max(stock.recruitment_sd, stock.projection_sd if year >= len(stock.selectivity) else 0)
    deviation = float(np.exp(sd * (population.normal_deviate or 0.0) - sd**2 / 2))
    given = stock.given_recruits[year] if year < len(stock.given_recruits) else np.nan
    return stock.life, population.numbers, population.spawning_tonnes, deviation, given
