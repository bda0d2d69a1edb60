"""The stock, by quarter, zone and age class. Class 0 holds the fish that recruit after a quarter has begun."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax.scipy.special import ndtr

from schoolsim.assessment.autodiff import start_jax
from schoolsim.assessment.integrated.inputs import Array, Gears, Stock
from schoolsim.assessment.integrated.parameters import Parameters

start_jax()

HIGHEST_HARVEST = 0.7
"""Beyond this share of a class in a quarter, a catch is not wholly taken."""
LATE_RECRUITS_PRESENT = 1 / 3
"""Over a quarter's three months, none, a third and two thirds of them have come."""
TINY = 1e-30


class Life(NamedTuple):
    """By class."""

    mortality: Array
    present: Array
    """The mean share of the fish that are there during a quarter with no fishing."""
    length_cm: Array
    """As a quarter begins, like the next three."""
    sd_cm: Array
    tonnes: Array
    mature_tonnes: Array
    lengths: Array
    """By (class, length): the shares during the quarter."""
    first_lengths: Array
    """Likewise as it begins, without class 0."""
    mobility: Array
    moves: Array
    """By (zone, zone), for the most mobile."""
    steepness: Array


class Selection(NamedTuple):
    """By fishery."""

    at_length: Array
    at_age: Array
    tonnes: Array
    """By class: selectivity times the weight of the fish that it selects."""


class Recruits(NamedTuple):
    values: Array
    """By (quarter, zone): fish, or else multiples of the curve's."""
    follow_the_curve: bool


class History(NamedTuple):
    numbers: Array
    """By (quarter, zone, class), as the quarter begins."""
    rates: Array
    """By (quarter, fishery): the share that it takes of the fish that it selects fully."""


def life_of(given: Parameters, stock: Stock) -> Life:
    length, sd = _growth(given, stock)
    mortality = stock.mortality * jnp.exp(given.mortality + stock.mortality_basis @ given.mortality_by_age)
    monthly_cm = jnp.diff(length, append=length[-1]) / 3
    caught_cm = jnp.append(length[0] - 2 / 3 * monthly_cm[0], length + monthly_cm)  # on average, a month on
    caught_sd = jnp.append(sd[0] * caught_cm[0] / length[0], jnp.sqrt(sd**2 + 2 / 3 * monthly_cm**2))
    first_lengths = _shares_at_length(length, sd, stock)
    tonnes = first_lengths @ stock.tonnes_at_length
    odds = jnp.where(stock.links, jnp.exp(given.movement), jnp.eye(len(stock.links)))
    return Life(
        mortality=jnp.append(0, mortality),
        present=jnp.append(LATE_RECRUITS_PRESENT, -jnp.expm1(-mortality) / mortality),
        length_cm=jnp.append(0, length),
        sd_cm=jnp.append(0, sd),
        tonnes=jnp.append(0, tonnes),
        mature_tonnes=jnp.append(0, tonnes * stock.maturity),
        lengths=_shares_at_length(caught_cm, jnp.abs(caught_sd), stock),
        first_lengths=first_lengths,
        mobility=jnp.append(0, (length / length.max()) ** jnp.exp(given.mobility)),
        moves=odds / odds.sum(axis=1, keepdims=True),
        steepness=0.2 + 0.8 * jax.nn.sigmoid(given.steepness),
    )


def _growth(given: Parameters, stock: Stock) -> tuple[Array, Array]:
    """Von Bertalanffy's curve in Schnute's form, with an SD that is linear in length; unless they are told."""
    first, rise, k, first_sd, last_sd = jnp.exp(given.growth)
    grown = -jnp.expm1(-k * (stock.age_months - stock.age_months[0]))
    grown /= grown[-1]
    return (
        jnp.where(stock.growth_is_estimated, first + rise * grown, stock.length_cm),
        jnp.where(stock.growth_is_estimated, first_sd + (last_sd - first_sd) * grown, stock.sd_cm),
    )


def _shares_at_length(mean_cm: Array, sd_cm: Array, stock: Stock) -> Array:
    below = ndtr((stock.edges_cm[1:-1] - mean_cm[:, None]) / (sd_cm[:, None] + 1e-6))
    return jnp.diff(below, prepend=0.0, append=1.0)


def selection_of(given: Parameters, life: Life, stock: Stock, gears: Gears) -> Selection:
    """A spline is of log selectivity, and is scaled to peak near 1."""
    length_cm = (stock.edges_cm[:-1] + stock.edges_cm[1:]) / 2
    half_cm, width_cm = jnp.exp(given.logistic[gears.curve]).T[..., None]
    logs = (gears.basis * given.spline[gears.curve][:, None]).sum(axis=-1)
    spline = jnp.exp(logs - jax.nn.logsumexp(4 * given.spline[gears.curve], axis=1, keepdims=True) / 4)
    at_length = jnp.where(gears.is_logistic[:, None], jax.nn.sigmoid((length_cm - half_cm) / width_cm), spline)
    at_length *= gears.can_take
    return Selection(at_length, at_length @ life.lengths.T, (at_length * stock.tonnes_at_length) @ life.lengths.T)


def escaping(harvest: Array) -> Array:
    """1 - harvest, bent so that it never reaches 0."""
    left = 1 - HIGHEST_HARVEST
    return jnp.where(
        harvest < HIGHEST_HARVEST, 1 - harvest, left**2 / jnp.maximum(harvest - HIGHEST_HARVEST + left, left)
    )


def removed_by(harvest: Array, life: Life) -> Array:
    """The share of each class that is lost, when that share of its mean stock is caught."""
    return 1 - escaping(harvest * jnp.ones_like(life.present).at[0].set(LATE_RECRUITS_PRESENT))


def a_quarter_on(survivors: Array, life: Life) -> Array:
    """Of (zone, class, ...): each class grows into the next, and then moves."""
    older = jnp.concatenate([0 * survivors[:, :1], survivors[:, :-2], survivors[:, -2:-1] + survivors[:, -1:]], axis=1)
    mobility = life.mobility.reshape(-1, *[1] * (survivors.ndim - 2))
    return older + mobility * (jnp.tensordot(life.moves.T, older, 1) - older)


def per_recruit(survival: Array) -> Array:
    """Fish by class in a steady stock, of (..., class)."""
    alive = jnp.cumprod(survival, axis=-1) / survival
    return alive.at[..., -1].divide(1 - survival[..., -1])


def recruitment_curve(given: Parameters, life: Life) -> tuple[Array, Array]:
    """Beverton and Holt's ceiling and half saturation, from steepness (Mace and Doonan 1988)."""
    recruits, steepness = jnp.exp(given.unfished_recruits), life.steepness
    spawners = recruits * per_recruit(jnp.exp(-life.mortality)) @ life.mature_tonnes
    return 4 * steepness * recruits / (5 * steepness - 1), spawners * (1 - steepness) / (5 * steepness - 1)


def recruit_multipliers(given: Parameters) -> Array:
    """By (quarter, zone), of the unfished recruits."""
    in_zones = jax.nn.softmax(given.recruit_shares + given.zone_deviations[:, None], axis=-1)
    in_all = jnp.exp(given.recruits.reshape(-1, 4) + _seasons(given))
    return (in_all[..., None] * in_zones).reshape(in_all.size, -1)


def _seasons(given: Parameters) -> Array:
    return jnp.log(4 * jax.nn.softmax(given.recruit_shares, axis=None).sum(axis=1))


def recruit_deviations(given: Parameters, life: Life, history: History) -> tuple[Array, Array]:
    """By (quarter, zone), the recruits over the curve's; and by quarter, the log of their sum without its season."""
    (ceiling, half), spawners = recruitment_curve(given, life), history.numbers.sum(axis=1) @ life.mature_tonnes + TINY
    over_curve = history.numbers[..., 0] * ((half + spawners) / (ceiling * spawners))[:, None]
    return over_curve, (jnp.log(over_curve.sum(axis=1) + TINY).reshape(-1, 4) - _seasons(given)).ravel()


def first_numbers(given: Parameters, life: Life, selection: Selection, gears: Gears) -> Array:
    """By (zone, class): a steady stock, times the first cohorts' deviations."""
    survival = jnp.exp(-life.mortality - jnp.exp(given.first_fishing) * gears.first_mix @ selection.at_age)
    alive, (ceiling, half) = per_recruit(survival), recruitment_curve(given, life)
    recruits = jnp.maximum(ceiling - half / (alive @ life.mature_tonnes), 0.01 * ceiling)

    def move(shares: Array, mobility: Array) -> tuple[Array, Array]:
        shares += mobility * ((shares[:, None] * life.moves).sum(axis=0) - shares)
        return shares, shares

    born = jax.nn.softmax(given.recruit_shares, axis=None).sum(axis=0)
    _, shares = jax.lax.scan(move, born, life.mobility)
    return recruits * shares.T * alive * jnp.append(0, jnp.exp(given.first_cohorts))


def project(given: Parameters, life: Life, selection: Selection, gears: Gears, recruits: Recruits) -> History:
    """Each catch is taken from the mean stock of its quarter, as in Pope's (1972) approximation."""
    ceiling, half = recruitment_curve(given, life)
    survival, is_recruit = jnp.exp(-life.mortality), jnp.arange(len(life.present)) == 0
    counted = jnp.where(gears.in_fish[:, None], selection.at_age, selection.tonnes) * life.present

    def quarter(numbers: Array, now: tuple[Array, Array]) -> tuple[Array, History]:
        catch, born = now
        if recruits.follow_the_curve:
            spawners = (numbers * life.mature_tonnes).sum()
            born *= ceiling * spawners / (half + spawners)
        numbers += is_recruit * born[:, None]
        rates = catch / ((gears.in_zone.T @ numbers * counted).sum(axis=1) + TINY)
        harvest = gears.in_zone @ (rates[:, None] * selection.at_age)
        return a_quarter_on(numbers * survival * (1 - removed_by(harvest, life)), life), History(numbers, rates)

    return jax.lax.scan(quarter, first_numbers(given, life, selection, gears), (gears.catch, recruits.values))[1]


def harvest_of(rates: Array, selection: Selection, gears: Gears) -> Array:
    """By (quarter, zone, class)."""
    return (rates[:, None] * gears.in_zone) @ selection.at_age
