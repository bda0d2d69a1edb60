"""Observation-error fits of the Schaefer, Fox and Pella-Tomlinson models, on bare arrays.

    B[t+1] = B[t] + (r/p) B[t] (1 - (B[t]/K)^p) - C[t]        index[t] = q B[t] exp(e[t])

p is 1 for Schaefer, and Fox is the limit at 0. B is the biomass at the start of the year. Bmsy is K (1+p)^(-1/p), and
Fmsy is the harvest ratio r / (1+p). Each index has its own q and σ, and adds n/2 (ln 2π + 2 ln σ + 1) to `nll`. The
bootstrap resamples each index's log residuals. Real data seldom determine p, so expect to fix `shape`.

ASPIC's continuous-time model is not offered.
"""

import math
from functools import cache, lru_cache
from itertools import product

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.convergence import Evidence, verdict
from schoolsim.assessment.biomass.data import checked, for_each_index
from schoolsim.assessment.biomass.likelihood import log_residuals, negative_log_likelihood
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.biomass.search import IMPOSSIBLE, Optimum, least_squares
from schoolsim.assessment.biomass.settings import ProductionSettings
from schoolsim.assessment.biomass.surplus import (
    CAPACITY,
    RATE,
    SHAPE,
    Problem,
    best_of,
    misfit,
    project,
    reference_points,
)

NAMES = ("r", "K", "initial_biomass", "shape")
BOUNDS = np.log([(0.005, 2), (0.5, 1000), (0.01, 10), (0.1, 10)])
"""Of r, K over the largest catch, the first biomass over K, and 1 + p."""
STARTS = ((0.05, 0.25, 0.9), np.geomspace(1.5, 600, 20), (0.3, 0.6, 1.0), (1.0, 2.0))
"""Of the same. The search sets out from the best K for each set of the others."""


def fit_production(catch: Floats, indices: Floats, settings: ProductionSettings) -> BiomassFit:
    """``catch`` is by year. ``indices`` is by year or (index, year), with NaN where a value is missing.

    The class of ``settings`` chooses the model. This runs no bootstrap: see ``bootstrap.intervals``.
    """
    problem, unit = _problem(catch, indices, settings)
    optimum = _optimum(problem)
    return _result(problem, optimum, unit) if optimum.squares < IMPOSSIBLE**2 else BiomassFit.impossible()


def _optimum(problem: Problem) -> Optimum:
    @lru_cache(maxsize=1)  # the search asks for the slopes where it last asked for the residuals
    def rows(point: bytes) -> Floats:
        return misfit(np.frombuffer(point), problem, True)

    return least_squares(
        lambda point: rows(point.tobytes())[0].copy(),
        [best_of(points, problem) for points in _scans(tuple(problem.free))],
        lambda point: rows(point.tobytes())[1:],
    )


def _problem(catch: Floats, indices: Floats, settings: ProductionSettings) -> tuple[Problem, float]:
    """Scaled by the largest catch, which is returned too, so that the search is the same in any unit."""
    first = settings.initial_biomass
    given = (
        settings.r,
        settings.K,
        {"K": 1.0, "free": None}[first] if isinstance(first, str) else first,
        None if settings.shape is None else 1 + settings.shape,
    )
    free = np.array([place for place, value in enumerate(given) if value is None], dtype=np.int64)
    catch, log_indices = checked(catch, indices, len(free))
    unit, first_is_relative = float(catch.max()), isinstance(first, str)
    logs = np.log([value or 1.0 for value in given]) - np.log([1, unit, 1 if first_is_relative else unit, 1])
    log_q = np.log(unit * for_each_index("q", settings.q, len(log_indices)))
    variances = for_each_index("sigma", settings.sigma, len(log_indices)) ** 2
    counts = np.isfinite(log_indices).sum(axis=1)
    problem = Problem(catch / unit, log_indices, counts, log_q, variances, logs, free, BOUNDS[free], first_is_relative)
    return problem, unit


@cache
def _scans(free: tuple[int, ...]) -> list[Floats]:
    """Sets of points that differ only in K. With K fixed, each point is a set."""
    grid = [np.log(STARTS[place]) for place in free]
    choices = [[axis] if place == CAPACITY else axis[:, None] for place, axis in zip(free, grid, strict=True)]
    return [np.array(list(product(*axes)), dtype=float) for axes in product(*choices)]


def _logs(problem: Problem, point: Floats) -> Floats:
    logs = problem.logs.copy()
    logs[problem.free] = point
    return logs


def _curve(logs: Floats) -> tuple[float, float, float]:
    """r, K and p."""
    return math.exp(logs[RATE]), math.exp(logs[CAPACITY]), math.expm1(logs[SHAPE])


def _index_fit(problem: Problem, log_biomass: Floats) -> tuple[Floats, Floats, float]:
    """Log q, the variances and the negative log-likelihood."""
    _, log_q, mean_square = log_residuals(problem.log_indices, log_biomass, problem.fixed_log_q)
    variances = mean_square if np.isnan(problem.fixed_variances[0]) else problem.fixed_variances
    return log_q, variances, negative_log_likelihood(mean_square, variances, problem.counts)


def _result(problem: Problem, optimum: Optimum, unit: float) -> BiomassFit:
    logs = _logs(problem, optimum.point)
    log_biomass, _ = project(logs, problem.catch, problem.first_is_relative)
    log_q, variances, nll = _index_fit(problem, log_biomass)
    status, reason, caution = verdict(_evidence(problem, optimum, log_biomass, variances, nll))
    (r, capacity, shape), biomass = _curve(logs), unit * np.exp(log_biomass)
    parameters = {"r": r, "K": unit * capacity, "B1": float(biomass[0]), "shape": shape}
    q = np.exp(log_q) / unit
    msy, b_msy = reference_points(r, unit * capacity, shape)
    sigma, predicted = np.sqrt(variances), q[:, None] * biomass[:-1]
    return BiomassFit(status, reason, parameters, q, sigma, nll, biomass, predicted, msy, b_msy, caution=caution)


def _evidence(problem: Problem, optimum: Optimum, log_biomass: Floats, variances: Floats, nll: float) -> Evidence:
    def log_k_and_msy(point: Floats) -> Floats:
        r, capacity, shape = _curve(_logs(problem, point))
        return np.log([capacity, reference_points(r, capacity, shape)[0]])

    def deviance_if_unproductive() -> float:
        logs = np.append(BOUNDS[RATE, 0], problem.logs[1:])
        other = problem._replace(logs=logs, free=problem.free[1:], bounds=problem.bounds[1:])
        mined, _ = project(_logs(other, _optimum(other).point), other.catch, other.first_is_relative)
        return 2 * (_index_fit(other, mined)[2] - nll) if np.isfinite(mined[-1]) else np.inf

    free, values = problem.free.tolist(), problem.counts.sum()
    q_is_free, sigma_is_free = np.isnan(problem.fixed_log_q[0]), np.isnan(problem.fixed_variances[0])
    unspent = 1 - (len(free) + q_is_free * len(variances)) / values if sigma_is_free else 1
    gained = None
    if CAPACITY in free and q_is_free and problem.first_is_relative:
        gained = 2 * unspent * (_index_fit(problem, np.zeros_like(log_biomass))[2] - nll)
    return Evidence(
        optimum,
        [NAMES[place] for place in free],
        problem.bounds,
        problem.log_indices,
        variance=math.exp(problem.counts @ np.log(variances) / values) / unspent,
        deviance_gained=gained,
        least_left=math.exp((log_biomass[1:] - log_biomass[:-1]).min()),
        log_k_and_msy=log_k_and_msy,
        deviance_if_unproductive=deviance_if_unproductive,
    )
