"""The objective of M3 (Carruthers et al., eq. 19-20 and 23-38), and its gradient."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.m3.inputs import USUAL_LOGIT_DOME, Array, Observations, Parameters, Series, Structure
from schoolsim.assessment.m3.model import Predictions, predict, product, shares

SERIES = ("biomass", "spawning_biomass", "recruitment", "depletion", "spawning_area_share")
VAGUE_SD = 5.0
"""Of a penalty on the logits of movement and dome, which keeps them finite when the best value is a chance of 0."""
_TINY = 1e-30


class Value(NamedTuple):
    total: float
    gradient: Floats
    terms: dict[str, float]
    """Before their weights."""
    log_series: Array
    """By (one of SERIES, year, stock)."""
    spawning_index: Array
    """As predicted, on the scale of the data."""


def on_scale_of(series: Series, predicted: Array, axes: tuple[int, ...]) -> Array:
    """Eq. 19-20 give both the data and the predictions a mean of 1. Here it is the data's mean, to the same effect."""
    mean = (predicted * series.seen).sum(axis=axes)
    return predicted * (series.values * series.seen).sum(axis=axes) / jnp.where(mean > 0, mean, 1)


def lognormal(series: Series, predicted: Array) -> Array:
    """Eq. 23-25."""
    return normal(jnp.log(predicted / series.values + _TINY), series.sd, series.seen)


def normal(misses: Array, sd: Array, counted: Array = 1.0) -> Array:
    return (counted * (jnp.log(sd) + misses**2 / (2 * sd**2))).sum()


def multinomial(counts: Array, chances: Array) -> Array:
    """Eq. 26, 28 and 33."""
    return -(counts * jnp.log(chances + _TINY)).sum()


def recapture_chances(movement: Array, longest: int) -> Array:
    """Eq. 29-30, by (seasons taken - 1, season of the first position, zone, zone to, stock)."""

    def a_season_later(chances: Array, next_moves: Array) -> tuple[Array, Array]:
        chances = product(chances, next_moves)
        return chances, chances

    n_seasons, n_zones = movement.shape[1:3]
    seasons = (np.arange(1, longest + 1)[:, None] + np.arange(n_seasons)) % n_seasons
    start = jnp.broadcast_to(jnp.eye(n_zones), movement.shape)
    return jax.lax.scan(a_season_later, start, movement[:, seasons].swapaxes(0, 1))[1].transpose(0, 2, 3, 4, 1)


def unknown_tags(seen: Observations, numbers: Array, chances: Array) -> Array:
    """Eq. 31-32. A tag's weights add up to 1 over the stocks that could have made its track."""
    n_stocks = chances.shape[-1]
    present = shares(numbers.sum(axis=-1)).reshape(-1, n_stocks)
    log_odds = jnp.log(present + _TINY) - jnp.log(present @ (1 - jnp.eye(n_stocks)) + _TINY)
    chances = jnp.concatenate([chances.reshape(-1, n_stocks), jnp.ones((1, n_stocks))])  # the last is for no move
    by_tag = partial(jax.ops.segment_sum, segment_ids=seen.unknown_tag, num_segments=len(seen.unknown_tag))
    weights = jax.nn.softmax(by_tag(log_odds[seen.unknown_place] - 1e4 * (chances == 0)[seen.unknown_move]))
    return -(weights * by_tag(jnp.log(chances + _TINY)[seen.unknown_move])).sum()


def terms_of(parameters: Parameters, model: Predictions, seen: Observations) -> dict[str, Array]:
    chances, sd = recapture_chances(model.movement, len(seen.known_moves)), seen.prior_sd
    vague = jnp.concatenate([parameters.movement.ravel(), parameters.logit_dome - USUAL_LOGIT_DOME])
    return {
        "catch": lognormal(seen.catch, model.catch),
        "index": lognormal(seen.vulnerable_index, on_scale_of(seen.vulnerable_index, model.vulnerable, (0, 1, 2))),
        "spawning_index": lognormal(seen.spawning_index, on_scale_of(seen.spawning_index, model.spawners, (0,))),
        "lengths": multinomial(seen.lengths, model.length_shares),
        "known_tags": multinomial(seen.known_moves, chances),
        "unknown_tags": unknown_tags(seen, model.numbers, chances),
        "origin": multinomial(seen.origins, model.origin_shares),
        "mortality": normal(parameters.log_mortality_factor, sd["mortality"]),  # eq. 35
        "steepness": normal(parameters.logit_steepness - seen.told_logit_steepness, sd["steepness"]),  # eq. 37
        "recruitment": normal(parameters.log_deviations, sd["recruitment"]),
        "vague": (vague**2).sum() / (2 * VAGUE_SD**2),
    }


@partial(jax.jit, static_argnames="birthday")
def evaluate(values: Array, like: Parameters, known: Structure, seen: Observations, birthday: int) -> Value:
    """Eq. 38. The data are arguments, so this is compiled once in a process for each size of model."""

    def objective(values: Array) -> tuple[Array, tuple[dict[str, Array], Predictions]]:
        parameters = like.filled(values)
        model = predict(parameters, known, birthday)
        terms = terms_of(parameters, model, seen)
        return sum(seen.weights.get(name, 1.0) * term for name, term in terms.items()), (terms, model)

    (total, (terms, model)), gradient = jax.value_and_grad(objective, has_aux=True)(values)
    tonnes = model.numbers[:, 0].sum(axis=1) * known.weight_tonnes
    series = [
        tonnes.sum(axis=-1),
        (tonnes * known.maturity).sum(axis=-1),
        model.recruits,
        model.spawners / model.unfished_spawners,
        model.spawners / model.mature_tonnes.sum(axis=1),
    ]
    index = on_scale_of(seen.spawning_index, model.spawners, (0,))
    return Value(total, gradient, terms, jnp.log(jnp.stack(series)), index)


class Objective:
    """Of one set of data, as a function of ``Parameters.flat``."""

    def __init__(self, like: Parameters, known: Structure, seen: Observations, birthday: int) -> None:
        self._arguments, self._birthday = jax.device_put((like, known, seen)), birthday

    def __call__(self, values: Floats) -> Value:
        value = evaluate(values, *self._arguments, birthday=self._birthday)
        return value._replace(total=float(value.total), gradient=np.asarray(value.gradient))
