"""Minus the log-likelihood of each kind of data, apart from constants."""

import jax.numpy as jnp
from jax.scipy.special import gammaln

from schoolsim.assessment.integrated.dynamics import HIGHEST_HARVEST
from schoolsim.assessment.integrated.inputs import Array

STRAY_RETURNS = 1e-3
"""Are expected in any group, quarter and fishery, so that no return is impossible."""


def lognormal(logs: Array, expected_logs: Array, precision: Array) -> Array:
    """For indices."""
    return (precision * (logs - expected_logs) ** 2).sum() / 2


def multinomial(fish: Array, shares: Array) -> Array:
    """For lengths and weights, whose fish add up to the effective size."""
    return -(fish * jnp.log(shares)).sum()


def categorical(chances: Array) -> Array:
    """For the ages of single fish, given their lengths."""
    return -jnp.log(chances).sum()


def negative_binomial(returns: Array, expected: Array, clustering: Array, is_fitted: Array) -> Array:
    """For tag returns, with a variance of expected + clustering x expected squared."""
    size, mean = 1 / clustering, expected + STRAY_RETURNS
    logs = gammaln(returns + size) - gammaln(size) + returns * jnp.log(mean / size)
    return -(is_fitted * (logs - (returns + size) * jnp.log1p(mean / size))).sum()


def recruitment(over_curve: Array, deviations: Array, sd: Array, has_passed: Array, is_fitted: Array) -> Array:
    """Log deviations are normal about their mean. The curve is that of mean recruits, as nearly as a mean is known."""
    quarters = is_fitted.sum()
    level, middle = jnp.log(over_curve @ is_fitted / quarters), deviations @ is_fitted / quarters
    return (has_passed @ (deviations - middle) ** 2 + quarters * level**2) / (2 * sd**2)


def catch_not_taken(harvest: Array) -> Array:
    """No likelihood, but a penalty that keeps the search among stocks that can give the catches."""
    return 100 * (jnp.log(jnp.maximum(harvest / HIGHEST_HARVEST, 1)) ** 3).sum()
