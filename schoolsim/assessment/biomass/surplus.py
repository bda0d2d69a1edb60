"""The dynamics of a surplus-production model, and the compiled residuals of its fit.

    B[t+1] = B[t] + (r / p) B[t] (1 - (B[t] / K)^p) - C[t]

The kernels take ``logs``: those of r, K, the first biomass and 1 + p.
"""

import math
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.biomass.likelihood import log_residuals, weights
from schoolsim.assessment.biomass.search import IMPOSSIBLE, WALL
from schoolsim.compiled import inline, kernel

RATE, CAPACITY, FIRST, SHAPE = range(4)


class Problem(NamedTuple):
    """In units of the largest catch."""

    catch: Floats
    log_indices: Floats
    counts: Ints
    fixed_log_q: Floats
    fixed_variances: Floats
    """NaN if estimated, as in ``fixed_log_q``."""
    logs: Floats
    """The fixed ones among them; the rest are replaced."""
    free: Ints
    bounds: Floats
    """Of the free ones."""
    first_is_relative: bool
    """Whether the first biomass is given as a share of K."""


def reference_points(r: float, capacity: float, shape: float) -> tuple[float, float]:
    """MSY and the biomass that gives it."""
    b_msy = capacity * math.exp(-math.log1p(shape) / shape if shape else -1)
    return b_msy * r / (1 + shape), b_msy


def equilibrium_yield(biomass: Floats, r: float, capacity: float, shape: float) -> Floats:
    """The production of each biomass above 0."""
    log_depletion = np.log(biomass / capacity)
    return -r * biomass * (np.expm1(shape * log_depletion) / shape if shape else log_depletion)


@inline
def _room(log_depletion: float, shape: float) -> tuple[float, float, float]:
    """(1 - (B / K)^p) / p, with its slopes in ln(B / K) and in p."""
    if abs(shape) < 1e-6:
        by_shape = -(log_depletion**2) / 2
        return shape * by_shape - log_depletion, -1 - shape * log_depletion, by_shape
    power = math.exp(shape * log_depletion)
    room = (1 - power) / shape
    return room, -power, -(log_depletion * power + room) / shape


@kernel
def project(logs: Floats, catch: Floats, first_is_relative: bool) -> tuple[Floats, Floats]:
    """Log biomass by year, with one more at the end, and its slopes by (parameter, year). NaN after a collapse."""
    r, shape = math.exp(logs[RATE]), math.expm1(logs[SHAPE])
    log_biomass, slopes = np.full(len(catch) + 1, np.nan), np.zeros((4, len(catch) + 1))
    log_biomass[0] = logs[FIRST] + first_is_relative * logs[CAPACITY]
    slopes[FIRST, 0], slopes[CAPACITY, 0] = 1, first_is_relative
    biomass = math.exp(log_biomass[0])
    for year in range(len(catch)):
        room, by_depletion, by_shape = _room(log_biomass[year] - logs[CAPACITY], shape)
        harvest = catch[year] / biomass
        growth = 1 + r * room - harvest
        if not 0 < growth < np.inf:
            break
        biomass *= growth
        log_biomass[year + 1] = math.log(biomass)
        for parameter in range(4):
            slopes[parameter, year + 1] = slopes[parameter, year] * (1 + (r * by_depletion + harvest) / growth)
        slopes[RATE, year + 1] += r * room / growth
        slopes[CAPACITY, year + 1] -= r * by_depletion / growth
        slopes[SHAPE, year + 1] += r * by_shape * (1 + shape) / growth
    return log_biomass, slopes


@kernel
def misfit(point: Floats, problem: Problem, with_slopes: bool) -> Floats:
    """The first row has the weighted residuals, and then one for each bound. Any others have their slopes."""
    logs, (indices, years) = problem.logs.copy(), problem.log_indices.shape
    for place, parameter in enumerate(problem.free):
        logs[parameter] = point[place]
    rows = np.zeros((1 + with_slopes * len(point), indices * years + len(point)))
    log_biomass, slopes = project(logs, problem.catch, problem.first_is_relative)
    if not np.isfinite(log_biomass[-1]):
        rows[0] = IMPOSSIBLE
        return rows
    residuals, _, mean_square = log_residuals(problem.log_indices, log_biomass, problem.fixed_log_q)
    weight = weights(mean_square if np.isnan(problem.fixed_variances[0]) else problem.fixed_variances, problem.counts)
    for index in range(indices):
        for year in range(years):
            rows[0, index * years + year] = weight[index] * residuals[index, year]
        for place in range(len(rows) - 1):
            into = rows[1 + place, index * years : (index + 1) * years]
            _residual_slopes(problem, index, slopes[problem.free[place]], weight[index], into)
    for place, value in enumerate(point):
        excess = value - min(max(value, problem.bounds[place, 0]), problem.bounds[place, 1])
        rows[0, indices * years + place] = WALL * excess
        if with_slopes and excess:
            rows[1 + place, indices * years + place] = WALL
    return rows


@inline
def _residual_slopes(problem: Problem, index: int, biomass_slopes: Floats, weight: float, into: Floats) -> None:
    """An estimated q takes up the mean change in log biomass."""
    taken_up = 0.0
    for year in range(len(into)):
        if np.isnan(problem.fixed_log_q[index]) and not np.isnan(problem.log_indices[index, year]):
            taken_up += biomass_slopes[year] / problem.counts[index]
    for year in range(len(into)):
        if not np.isnan(problem.log_indices[index, year]):
            into[year] = weight * (taken_up - biomass_slopes[year])


@kernel
def best_of(points: Floats, problem: Problem) -> Floats:
    """The row of ``points`` that fits best."""
    best, least = 0, np.inf
    for row in range(len(points)):
        squares = 0.0
        for residual in misfit(points[row], problem, False)[0]:
            squares += residual**2
        if squares < least:
            best, least = row, squares
    return points[best].copy()
