"""The dynamics of M3 and the data that they predict (Carruthers et al., eq. 1-22), in JAX.

Numbers are by (zone, stock, age). A season starts with any ageing and recruitment, then movement; mortality follows.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp

from schoolsim.assessment.autodiff import start_jax
from schoolsim.assessment.m3.inputs import Array, Parameters, Structure

start_jax()

DOUBLINGS = 12
"""The plus group is filled by 2 ** 12 unfished years."""


class Predictions(NamedTuple):
    """A stratum is a (year, season, zone, fleet)."""

    movement: Array
    """By (stock, season, zone, zone to)."""
    numbers: Array
    """By (year, season, zone, stock, age), after movement."""
    mature_tonnes: Array
    """By (year, zone, stock), at spawning."""
    spawners: Array
    """Those in the spawning zone, by (year, stock)."""
    unfished_spawners: Array
    recruits: Array
    catch: Array
    """Tonnes by stratum, as is the next."""
    vulnerable: Array
    length_shares: Array
    """By (stratum, length)."""
    origin_shares: Array
    """By (stratum, stock)."""


def thompson(length_cm: Array, inflection_cm: Array, precision_per_cm: Array, logit_dome: Array, flat: Array) -> Array:
    """Eq. 5, by (fleet, length). Worked in logs, it goes smoothly to the logistic as the dome goes to 0."""
    rise = precision_per_cm[:, None] * (length_cm - inflection_cm[:, None])
    dome = jnp.where(flat, 0, jax.nn.sigmoid(logit_dome))[:, None]
    log_peak = jnp.where(flat, 0, jax.nn.log_sigmoid(-logit_dome))[:, None] + dome * logit_dome[:, None]
    return jnp.exp(jax.nn.log_sigmoid(rise) - dome * rise - log_peak)


def steepness(parameters: Parameters) -> Array:
    """Eq. 36."""
    return 0.2 + 0.8 * jax.nn.sigmoid(parameters.logit_steepness)


def product(left: Array, right: Array) -> Array:
    """Of stacks of small matrices. Written out, it compiles to one loop and not to many library calls."""
    return (left[..., None] * right[..., None, :, :]).sum(axis=-2)


def shares(amounts: Array) -> Array:
    """Of the total along the last axis; 0 where there is none."""
    total = amounts.sum(axis=-1, keepdims=True)
    return amounts / jnp.where(total > 1e-100, total, 1)


def unfished(known: Structure, movement: Array, mortality: Array, birthday: int) -> tuple[Array, Array]:
    """For one recruit a year: numbers as a year ends, and as spawning starts (section 2.3).

    The transitions are iterated from a recruit to the plus group, and there by doubling the years already iterated.
    """
    seasons = movement.shape[1]
    to_end = through_year = movement[:, birthday]
    for season in range(birthday + 1, birthday + seasons):
        through_year = product(through_year, movement[:, season % seasons])
        to_end = through_year if season < seasons else to_end
    yearly = jnp.exp(-mortality).T[:, :, None, None] * through_year

    def a_year_older(numbers: Array, transition: Array) -> tuple[Array, Array]:
        return product(numbers, transition), numbers

    def doubled(carry: tuple[Array, Array], _: None) -> tuple[tuple[Array, Array], None]:
        numbers, transition = carry
        return (numbers + product(numbers, transition), product(transition, transition)), None

    entering, younger = jax.lax.scan(a_year_older, known.home.T[:, None], yearly[:-1])
    (oldest, _), _ = jax.lax.scan(doubled, (entering, yearly[-1]), length=DOUBLINGS)
    on_birthday = jnp.concatenate([younger, oldest[None]])
    at_end = product(on_birthday, to_end)[:, :, 0].T * jnp.exp(-mortality * known.season_years[birthday:].sum())
    return at_end, product(on_birthday, yearly)[:, :, 0].T


@partial(jax.jit, static_argnames="birthday")
def predict(parameters: Parameters, known: Structure, birthday: int) -> Predictions:
    """``birthday`` is the spawning season, from 0."""
    n_ages, mature_tonnes = known.maturity.shape[1], known.maturity * known.weight_tonnes
    movement = jax.nn.softmax(jnp.where(known.moves, parameters.movement, -1e10))  # eq. 13-14
    mortality = known.natural_mortality * jnp.exp(parameters.log_mortality_factor)[:, None]  # eq. 34
    inflection, precision = jnp.exp(parameters.log_inflection_cm), jnp.exp(parameters.log_precision_per_cm)
    at_length = thompson(known.length_cm, inflection, precision, parameters.logit_dome, known.flat_topped)
    selectivity = jnp.einsum("fl,sal->fsa", at_length, known.length_given_age)  # eq. 3
    full_f = known.effort * jnp.exp(parameters.log_catchability)  # eq. 4
    natural = known.season_years[:, None, None, None] * mortality
    total = natural + jnp.einsum("ymrf,fsa->ymrsa", full_f, selectivity)  # eq. 2
    survival, deviations = jnp.exp(-total), jnp.exp(parameters.log_deviations)

    r0, h = jnp.exp(parameters.log_unfished_recruits), steepness(parameters)
    at_end, at_spawning = (r0[:, None] * one for one in unfished(known, movement, mortality, birthday))
    ssb0 = ((at_spawning * mature_tonnes).sum(axis=-1) * known.home).sum(axis=0)
    first = at_end * jnp.pad(deviations[: n_ages - 1][::-1].T, ((0, 0), (0, 1)), constant_values=1)
    arrivals = movement.transpose(1, 2, 3, 0)[..., None]

    def one_year(numbers: Array, year: tuple[Array, Array]) -> tuple[Array, tuple[Array, ...]]:
        surviving, deviation = year
        moved = []
        for season in range(len(surviving)):
            if season == birthday:
                mature = (numbers * mature_tonnes).sum(axis=-1)
                ssb = (mature * known.home).sum(axis=0)  # eq. 8
                recruits = deviation * 0.8 * r0 * h * ssb / (0.2 * ssb0 * (1 - h) + (h - 0.2) * ssb)  # eq. 7
                older = [numbers[..., :-2], numbers[..., -2:-1] + numbers[..., -1:]]
                numbers = jnp.concatenate([(recruits * known.home)[..., None], *older], axis=-1)  # eq. 6
            moved.append((numbers[:, None] * arrivals[season]).sum(axis=0))  # eq. 12
            numbers = moved[-1] * surviving[season]  # eq. 1 and 11
        return numbers, (jnp.stack(moved), mature, ssb, recruits)

    _, (numbers, mature, spawners, recruits) = jax.lax.scan(one_year, first, (survival, deviations[n_ages - 1 :]))
    average, selected_tonnes = numbers * (1 - survival) / total, selectivity * known.weight_tonnes
    by_stock = selectivity[..., None] * jnp.eye(len(r0))[:, None]
    return Predictions(
        movement,
        numbers,
        mature,
        spawners,
        ssb0,
        recruits,
        catch=full_f * jnp.einsum("ymrsa,fsa->ymrf", average, selected_tonnes),  # eq. 16
        vulnerable=jnp.einsum("ymrsa,fsa->ymrf", numbers, selected_tonnes),  # eq. 21
        length_shares=shares(  # eq. 17-18 and 27
            jnp.einsum("ymrsa,fsal->ymrfl", average, selectivity[..., None] * known.length_given_age)
        ),
        origin_shares=shares(jnp.einsum("ymrsa,fsak->ymrfk", average, by_stock)),  # eq. 22
    )
