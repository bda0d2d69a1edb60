"""One realisation's parameters, drawn from the scenario's ranges, with fishing solved to the drawn depletions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.biology.growth import binned_normal
from schoolsim.errors import InputError
from schoolsim.models.bluefin import settings as settings
from schoolsim.models.bluefin.selectivity import Thompson, through
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.cohorts.build import held
from schoolsim.models.cohorts.equilibrium import Equilibrium, with_curve
from schoolsim.models.cohorts.kernel import Life
from schoolsim.models.cohorts.model import Model, State, Stock, run
from schoolsim.sampling.errors import lognormal_noise
from schoolsim.streams import stream

MOST_DRAWS = 20
"""Parameters with which no fishing gives the drawn depletions are drawn again, up to this many times."""
_LOG_F_BOUNDS = (np.log(1e-4), np.log(5.0))


class Drawn(NamedTuple):
    model: Model
    curves: list[Thompson]
    """By fleet."""
    depletion: Floats
    """By stock."""


def build_model(scenario: BluefinScenario, realisation: int) -> Model:
    """The model that ``cohorts.model.start`` takes, with the scenario's seed and this realisation."""
    return draw(scenario, realisation).model


def draw(scenario: BluefinScenario, realisation: int) -> Drawn:
    for attempt in range(MOST_DRAWS):
        drawn = _unscaled(scenario, realisation, attempt)
        if (model := _depleted(scenario, realisation, drawn)) is not None:
            return drawn._replace(model=model)
    raise InputError(
        f"{scenario.name}: in {MOST_DRAWS} draws for realisation {realisation}, no fishing gave every stock its "
        "depletion. Widen stocks.*.depletion, lengthen the run, or let the stocks mix less."
    )


def attraction(stock: settings.Stock, zones: list[str]) -> Floats:
    """By (season, zone)."""
    return np.sum([np.outer(one.seasons, np.equal(zones, one.zone)) for one in stock.attraction], axis=0)


def allowed_moves(stock: settings.Stock, zones: list[str]) -> Bools:
    """By (season, zone, zone to). There are none from a zone that the stock never enters."""
    attracts = attraction(stock, zones) > 0
    return (attracts.sum(axis=0) > 0)[:, None] & attracts[:, None, :]


def spawners_by_zone(state: State, number: int) -> Floats:
    """Mature tonnes by (year, zone), as the season before spawning ends (eq. 8)."""
    model, records = state.model, state.records(number)
    life = model.stocks[number].life
    before = slice(life.spawning_season, None, model.n_seasons)
    fishing = records.fishing[before].transpose(0, 2, 1) @ np.eye(len(life.exposure))[model.fishery_area]
    natural = life.mortality_per_year * life.season_years[life.spawning_season]
    survivors = records.numbers[before] * np.exp(-fishing - natural[:, None])
    return (life.maturity * life.weight_kg / 1000) @ survivors


def unfished_spawners(life: Life) -> float:
    """SSB0 of eq. 7, in tonnes."""
    per_recruit = Equilibrium.unfished(life).per_recruit(0.0).spawning_tonnes[0]
    return float(life.ceiling_fish * per_recruit - life.half_saturation_tonnes)


def _unscaled(scenario: BluefinScenario, realisation: int, attempt: int) -> Drawn:
    def random(name: str) -> np.random.Generator:
        return stream(scenario.seed, realisation, f"parameters of {name}, draw {attempt}")

    rules, n_zones = scenario.stocks, len(scenario.zones.names)
    k_per_year = {name: _within(rule.k_per_year, random(f"growth {name}")) for name, rule in rules.items()}
    first = next(iter(rules))
    curves, efforts = [], []
    for name, fleet in scenario.fisheries.items():
        own = random(f"fleet {name}")
        ages = [_within(fleet.first_selected_age, own), _within(fleet.fully_selected_age, own), scenario.ages.plus_age]
        first_cm, full_cm, oldest_cm = _length_cm(rules[first], k_per_year[first], np.array(ages))
        curves.append(through(first_cm, full_cm, oldest_cm, _within(fleet.oldest_selectivity, own)))
        efforts.append(_effort(scenario, fleet, own))
    fleet_of, zone_of = np.divmod(np.arange(len(curves) * n_zones), n_zones)
    stocks = [_stock(scenario, name, k_per_year[name], curves, fleet_of, random(f"stock {name}")) for name in rules]
    depletion = np.array([_within(rule.depletion, random(f"depletion {name}")) for name, rule in rules.items()])
    return Drawn(Model(tuple(stocks), np.concatenate(efforts, axis=-1), zone_of, fleet_of), curves, depletion)


def _within(ends: list[float], random: np.random.Generator) -> float:
    return random.uniform(ends[0], ends[1])


def _length_cm(rule: settings.Stock, k_per_year: float, age: Floats | Ints) -> Floats:
    return rule.asymptote_cm * -np.expm1(-k_per_year * (age - rule.t0_years))


def _effort(scenario: BluefinScenario, fleet: settings.Fleet, random: np.random.Generator) -> Floats:
    """By (year, season, zone). All fleets' add up to about 1 in a zone's middle year."""
    time, rule = scenario.time, scenario.fishing
    years = np.arange(1, time.last_year - time.first_year + 2)
    middle, slope = len(years) / 2, _within(fleet.recent_slope_per_year, random)
    trend = np.where(years < middle, years / middle, (1 + slope) ** (years - middle))
    shape = (len(time.season_months), len(scenario.zones.names))
    pattern = lognormal_noise(random.standard_normal(shape), rule.pattern_sd) * np.c_[time.season_months] / 12
    yearly = trend * lognormal_noise(random.standard_normal(len(years)), rule.yearly_sd)
    return np.multiply.outer(yearly, pattern) / len(scenario.fisheries)


def _movement(
    scenario: BluefinScenario, stock: settings.Stock, maturity: Floats, random: np.random.Generator
) -> Floats:
    """By (season, age, zone, zone to): eq. 13."""
    rule, zones = scenario.movement, scenario.zones.names
    allowed, staying = allowed_moves(stock, zones), np.eye(len(zones))
    residency = _within(rule.residency, random) + rule.juvenile_residency * (1 - maturity)
    pull = allowed * attraction(stock, zones)[:, None] * np.exp(rule.sd * random.standard_normal(allowed.shape))
    pull = np.where(allowed.any(axis=-1, keepdims=True), pull, staying)
    odds = pull[:, None] * np.exp(np.multiply.outer(residency, staying))
    return odds / odds.sum(axis=-1, keepdims=True)


def _stock(
    scenario: BluefinScenario,
    name: str,
    k_per_year: float,
    curves: list[Thompson],
    fleet_of: Ints,
    random: np.random.Generator,
) -> Stock:
    rule, time, zones = scenario.stocks[name], scenario.time, scenario.zones.names
    ages, n_years = np.arange(scenario.ages.plus_age + 1), time.last_year - time.first_year + 1
    length_cm, home = _length_cm(rule, k_per_year, ages), np.eye(len(zones))[zones.index(rule.spawning_zone)]
    maturity = expit((ages - _within(rule.maturity_age, random)) / rule.maturity_width_years)
    life = Life(
        season_years=np.array(time.season_months) / 12,
        mortality_per_year=held(rule.mortality_per_year, len(ages)) * _within(rule.mortality_factor, random),
        weight_kg=rule.weight.coefficient_kg * length_cm**rule.weight.exponent,
        maturity=maturity,
        movement=_movement(scenario, rule, maturity, random),
        exposure=np.eye(len(zones)),
        recruit_season=time.spawning_season - 1,
        recruit_shares=home,
        spawning_season=time.spawning_season - 2,
        spawns_at_end=True,
        spawning_areas=home,
        ceiling_fish=0.0,
        half_saturation_tonnes=0.0,
    )
    edges = scenario.bins.length_width_cm * np.arange(scenario.bins.length_count + 1.0)
    at_length = np.array([curve.at((edges[:-1] + edges[1:]) / 2) for curve in curves])
    at_age = at_length @ binned_normal(length_cm, rule.length_cv * length_cm, edges).T  # eq. 3
    catchability = np.ones((n_years, len(fleet_of)))
    return Stock(
        name,
        with_curve(life, _within(rule.unfished_recruits, random), _within(rule.steepness, random)),
        length_cm,
        rule.length_cv * length_cm,
        selectivity=np.tile(at_age[fleet_of], (n_years, 1, 1)),
        catchability=catchability,
        index_catchability=catchability,
        recruitment_sd=_within(rule.recruitment_sd, random),
        autocorrelation=_within(rule.recruitment_autocorrelation, random),
        given_recruits=np.full(n_years, np.nan),
    )


def _depleted(scenario: BluefinScenario, realisation: int, drawn: Drawn) -> Model | None:
    """Scales the effort in each stock's ``depleted_in``. A fleet's effort is then given a mean of 1."""
    model = drawn.model
    owner = {zone: number for number, rule in enumerate(scenario.stocks.values()) for zone in rule.depleted_in}
    scaled_by = np.array([owner[zone] for zone in scenario.zones.names])[model.fishery_area]
    wanted = drawn.depletion * [unfished_spawners(stock.life) for stock in model.stocks]

    def misses(log_f: Floats) -> Floats:
        state = run(replace(model, effort=model.effort * np.exp(log_f)[scaled_by]), scenario.seed, realisation)
        return np.log([max(one.spawning_tonnes, 1e-300) for one in state.populations] / wanted)

    found = least_squares(misses, np.full(len(wanted), np.log(0.1)), bounds=_LOG_F_BOUNDS, max_nfev=30)
    if np.abs(found.fun).max() > 1e-6:
        return None
    fishing = model.effort * np.exp(found.x)[scaled_by]
    by_fleet = np.bincount(model.fishery_fleet, fishing.mean(axis=(0, 1))) / len(owner)
    catchability = np.tile(by_fleet[model.fishery_fleet], (model.n_years, 1))
    return replace(
        model,
        stocks=tuple(replace(one, catchability=catchability, index_catchability=catchability) for one in model.stocks),
        effort=fishing / catchability[0] * scenario.fishing.effort_multiplier,
    )
