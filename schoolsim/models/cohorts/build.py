"""From a scenario's settings to the arrays of the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.cohorts import model as engine
from schoolsim.models.cohorts.equilibrium import steepness
from schoolsim.models.cohorts.kernel import Life
from schoolsim.models.cohorts.model import Model, State, Stock
from schoolsim.models.cohorts.settings import stocks as settings
from schoolsim.models.cohorts.settings.scenario import CohortScenario, Time
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Simulator:
    """A scenario made ready to give any of its realisations."""

    scenario: CohortScenario

    @cached_property
    def expected(self) -> Model:
        """The model without noise."""
        return build_model(self.scenario)

    def model(self, realisation: int) -> Model:
        stocks = []
        for stock, rule in zip(self.expected.stocks, self.scenario.stocks.values(), strict=True):
            k_per_year = drawn_k(rule.growth, stream(self.scenario.seed, realisation, f"growth {stock.name}"))
            length_cm = von_bertalanffy_cm(rule.growth, np.arange(len(stock.length_cm)), k_per_year)
            stocks.append(
                replace(
                    stock,
                    life=stock.life._replace(weight_kg=weight_kg(rule.weight, length_cm)),
                    length_cm=length_cm,
                    length_sd_cm=rule.growth.length_cv * length_cm,
                    recruitment_sd=rule.recruitment.sd,
                    projection_sd=rule.recruitment.projection_sd,
                )
            )
        return replace(self.expected, stocks=tuple(stocks))

    def run(self, realisation: int) -> State:
        return engine.run(self.model(realisation), self.scenario.seed, realisation)


def build_model(scenario: CohortScenario) -> Model:
    """With mean growth and no recruitment deviations."""
    fleets = scenario.fisheries.values()
    patterns = np.zeros((len(fleets), len(scenario.time.season_months), len(scenario.zones.names)))
    for pattern, one in zip(patterns, fleets, strict=True):
        for ground in one.pattern:
            pattern[:, scenario.zones.names.index(ground.zone)] = ground.seasons
    fleet, area = (np.ascontiguousarray(index) for index in np.nonzero(patterns.any(axis=1)))
    yearly = np.array([by_year(one.effort, scenario.time) for one in fleets]).T * scenario.fishing.effort_multiplier
    effort = np.ascontiguousarray(yearly[:, None, fleet] * patterns[fleet, :, area].T)
    return Model(tuple(_stock(scenario, name, fleet) for name in scenario.stocks), effort, area, fleet)


def von_bertalanffy_cm(curve: settings.VonBertalanffy, age: Floats | Ints, k_per_year: float | None = None) -> Floats:
    """Eq. 7 of Pallarés et al."""
    return curve.asymptote_cm * -np.expm1(-(k_per_year or curve.k_per_year) * (age - curve.t0_years))


def weight_kg(rule: settings.Weight, length_cm: Floats) -> Floats:
    """Eq. 8."""
    return rule.coefficient_kg * length_cm**rule.exponent


def drawn_k(growth: settings.Growth, random: np.random.Generator) -> float:
    """Normal, cut at 3 SD so that it stays positive."""
    return float(growth.k_per_year * (1 + growth.k_cv * ndtri(random.uniform(ndtr(-3), ndtr(3)))))


def held(values: Sequence[float], count: int) -> Floats:
    """The first ``count`` values, with the last repeated if there are too few."""
    return np.array(values, float)[np.minimum(np.arange(count), len(values) - 1)]


def by_year(series: Sequence[float], time: Time) -> Floats:
    """A yearly list over the years of the run."""
    return held(series, time.last_year - time.series_from + 1)[time.first_year - time.series_from :]


def movement_matrices(stock: settings.Stock, n_seasons: int, n_ages: int) -> Floats:
    """By (season, age, area, area to): the juvenile migration and the mixing rule (eq. 5-6)."""
    rule, birthday = stock.movement, stock.recruitment.season - 1
    shares = np.array(rule.shares) / sum(rule.shares)
    seasons_old = n_seasons * np.arange(n_ages) + ((np.arange(n_seasons) - birthday) % n_seasons)[:, None]
    migration = seasons_old[rule.season - 1, np.flatnonzero(stock.maturity)[0]]
    shared_out = {"full": seasons_old >= 0, "partial": seasons_old >= migration, "none": seasons_old == migration}
    return np.where(shared_out[rule.mixing][..., None, None], shares, np.eye(len(shares)))


def _life(scenario: CohortScenario, stock: settings.Stock, length_cm: Floats) -> Life:
    n_ages, zones, recruitment = len(length_cm), scenario.zones.names, stock.recruitment
    movement = movement_matrices(stock, len(scenario.time.season_months), n_ages)
    return Life(
        season_years=np.array(scenario.time.season_months) / 12,
        mortality_per_year=held(stock.mortality_per_year, n_ages),
        weight_kg=weight_kg(stock.weight, length_cm),
        maturity=held(stock.maturity, n_ages),
        movement=movement,
        exposure=movement[0, 0].copy() if stock.movement.mixing == "full" else np.eye(len(zones)),
        recruit_season=recruitment.season - 1,
        recruit_shares=np.eye(len(zones))[zones.index(recruitment.zone)],
        spawning_season=recruitment.spawning_season - 1,
        spawns_at_end=False,
        spawning_areas=np.ones(len(zones)),
        ceiling_fish=1 / recruitment.alpha,
        half_saturation_tonnes=recruitment.beta / recruitment.alpha,
    )


def _stock(scenario: CohortScenario, name: str, fishery_fleet: Ints) -> Stock:
    rule, time, n_ages = scenario.stocks[name], scenario.time, scenario.ages.plus_age + 1
    years, length_cm = np.array(time.years), von_bertalanffy_cm(rule.growth, np.arange(n_ages))
    life = _life(scenario, rule, length_cm)
    if steepness(life) <= 0.2:
        raise InputError(
            f"{scenario.name}: stocks.{name} would die out with no fishing. Lower its beta or its mortality."
        )
    selectivity = np.zeros((len(years), len(scenario.fisheries), n_ages))
    catchability, standard = np.zeros((2, *selectivity.shape[:2]))
    for number, fleet in enumerate(scenario.fisheries.values()):
        if catching := fleet.stocks.get(name):
            selectivity[:, number] = held(catching.selectivity, n_ages)
            for period in sorted(catching.periods, key=lambda period: period.first_year):
                selectivity[years >= period.first_year, number] = held(period.selectivity, n_ages)
            standard[:, number] = catching.catchability * (1 + fleet.trend_per_year) ** (years - time.series_from)
            catchability[:, number] = standard[:, number] * by_year(catching.availability, time)
    return Stock(
        name,
        life,
        length_cm,
        rule.growth.length_cv * length_cm,
        selectivity=selectivity.take(fishery_fleet, axis=1),
        catchability=catchability.take(fishery_fleet, axis=1),
        index_catchability=standard.take(fishery_fleet, axis=1),
        recruitment_sd=0.0,
        autocorrelation=rule.recruitment.autocorrelation,
        given_recruits=by_year([*rule.recruitment.given, np.nan], time),
    )
