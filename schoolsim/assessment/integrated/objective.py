"""The objective with its gradient, and all that is reported of a fit. Each is compiled once for each shape of data."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.integrated import likelihoods, predictions
from schoolsim.assessment.integrated.dynamics import (
    TINY,
    Life,
    Recruits,
    harvest_of,
    life_of,
    project,
    recruit_deviations,
    recruit_multipliers,
    recruitment_curve,
    removed_by,
    selection_of,
)
from schoolsim.assessment.integrated.inputs import Array, Inputs
from schoolsim.assessment.integrated.parameters import Parameters, Prior

_compiled = partial(jax.jit, compiler_options={"xla_cpu_enable_fast_math": True})


class Expected(NamedTuple):
    log_indices: Array
    size_shares: list[Array]
    tag_returns: Array | None
    age_chances: Array | None
    harvest: Array
    recruits_over_curve: Array
    recruit_deviations: Array


class Stocks(NamedTuple):
    life: Life
    curve: tuple[Array, Array]
    numbers: Array
    """By (quarter, zone, class), as is the next."""
    unfished_numbers: Array
    removed: Array
    """By (quarter, class): the share of the whole stock that fishing removes."""
    tonnes_caught: Array
    """Likewise, for each fish."""


def reporting_rates(given: Parameters, told: Array) -> Array:
    odds = jnp.exp(given.reporting)
    return told * odds / (1 - told + told * odds)


def _recruits(given: Parameters) -> Recruits:
    return Recruits(jnp.exp(given.unfished_recruits) * recruit_multipliers(given), follow_the_curve=False)


def expected_of(given: Parameters, inputs: Inputs) -> Expected:
    life, gears = life_of(given, inputs.stock), inputs.gears
    selection = selection_of(given, life, inputs.stock, gears)
    model = project(given, life, selection, gears, _recruits(given)), life, selection
    over_curve, deviations = recruit_deviations(given, life, model[0])
    availability = jnp.exp(given.availability[:, None] + given.group_availability)
    return Expected(
        log_indices=predictions.log_indices(*model, gears, inputs.indices),
        size_shares=[predictions.size_shares(*model, gears, one) for one in inputs.sizes],
        tag_returns=inputs.tags
        and predictions.tag_returns(*model, inputs, reporting_rates(given, inputs.tags.reporting), availability),
        age_chances=inputs.ages and predictions.age_chances(model[0], life, inputs.ages),
        harvest=harvest_of(model[0].rates, selection, gears),
        recruits_over_curve=over_curve.sum(axis=1),
        recruit_deviations=deviations,
    )


def terms_of(given: Parameters, inputs: Inputs, expected: Expected) -> dict[str, Array]:
    sizes = zip(inputs.sizes, expected.size_shares, strict=True)
    terms = {
        "index": likelihoods.lognormal(inputs.indices.logs, expected.log_indices, inputs.indices.precision),
        "sizes": sum(likelihoods.multinomial(one.fish, shares) for one, shares in sizes),
        "recruits": likelihoods.recruitment(
            expected.recruits_over_curve,
            expected.recruit_deviations,
            inputs.recruitment_sd,
            inputs.has_passed,
            inputs.is_fitted,
        ),
        "catch": likelihoods.catch_not_taken(expected.harvest * inputs.is_fitted[:, None, None]),
    }
    if inputs.ages:
        terms["ages"] = likelihoods.categorical(expected.age_chances)
    if tags := inputs.tags:
        clustering, is_fitted = jnp.exp(given.tag_clustering), predictions.is_fitted(tags, inputs)
        terms["tags"] = likelihoods.negative_binomial(tags.returns, expected.tag_returns, clustering, is_fitted)
    return terms


@_compiled
def _with_gradient(values: Array, shapes: Parameters, inputs: Inputs) -> Array:
    def total(values: Array) -> Array:
        given = shapes.filled(values)
        terms = terms_of(given, inputs, expected_of(given, inputs))
        return sum(inputs.weights.get(name, 1) * term for name, term in terms.items())

    return jnp.append(*jax.value_and_grad(total)(values))


@_compiled
def _expected(values: Array, shapes: Parameters, inputs: Inputs) -> tuple[Expected, dict[str, Array]]:
    expected = expected_of(given := shapes.filled(values), inputs)
    return expected, terms_of(given, inputs, expected)


@_compiled
def _stocks(values: Array, shapes: Parameters, inputs: Inputs) -> Stocks:
    life = life_of(given := shapes.filled(values), inputs.stock)
    selection = selection_of(given, life, inputs.stock, gears := inputs.gears)
    fished = project(given, life, selection, gears, _recruits(given))
    same_luck = Recruits(recruit_deviations(given, life, fished)[0], follow_the_curve=True)
    unfished = project(
        given._replace(first_fishing=-50.0), life, selection, gears._replace(catch=0 * gears.catch), same_luck
    )
    fish = fished.numbers.sum(axis=1) + TINY
    removed = (fished.numbers * removed_by(harvest_of(fished.rates, selection, gears), life)).sum(axis=1)
    tonnes = (fished.numbers * ((fished.rates[:, None] * gears.in_zone) @ selection.tonnes)).sum(axis=1) * life.present
    return Stocks(life, recruitment_curve(given, life), fished.numbers, unfished.numbers, removed / fish, tonnes / fish)


class Value(NamedTuple):
    total: float
    gradient: Floats


class Objective:
    """Minus the log of the posterior density."""

    def __init__(self, inputs: Inputs, prior: Prior) -> None:
        self._arguments = jax.device_put((prior.middle, inputs))
        self._middle, self._precision = prior.middle.flat(), ratio(1.0, prior.sd.flat() ** 2, otherwise=0)

    def __call__(self, values: Floats) -> Value:
        both, away = np.asarray(_with_gradient(values, *self._arguments)), values - self._middle
        return Value(float(both[0] + self._precision @ away**2 / 2), both[1:] + self._precision * away)

    def expected(self, values: Floats) -> tuple[Expected, dict[str, Array]]:
        """With each term of the objective, before its weight."""
        return jax.tree.map(np.asarray, _expected(values, *self._arguments))

    def stocks(self, values: Floats) -> Stocks:
        return jax.tree.map(np.asarray, _stocks(values, *self._arguments))
