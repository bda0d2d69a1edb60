"""Fits the delay-difference model of Restrepo and Pallarés, on bare arrays.

It follows Restrepo and Pallarés, with ρ = exp(-`growth_k_per_year`), ℓ = exp(-`mortality_per_year`) and S = B - catch:

    R[t] = α B[t-r] / (1 + β B[t-r]) exp(ε[t])
    B[t] = (1+ρ) ℓ S[t-1] - ρ ℓ² S[t-1] S[t-2] / B[t-1] + R[t]

The stock is unfished before the first year. Each year with an index value has a process error ε. B holds only
recruited fish, but is scored against the total biomass. MSY is the top of the equilibrium yield curve. As recruits
come from the biomass *before* the catch, a productive stock may yield most when all of it is taken; a note then says
so.

For tables, growth and mortality default to the paper's bigeye values, K = 0.11 and ℓ = 0.6. From observed.nc, ρ is the
slope of a Ford plot of the told lengths, and M is the told rates' mean by unfished biomass, both over recruited ages.
Steepness is estimated, not told, as it refers to another biomass than the truth's.

| Departure from the paper | Reason |
|---|---|
| It minimises Σω² + Σε²/ratio + Σξ²/ratio, with stated ratios of the variances | The paper's objective grows without bound as the process errors go to 0. `objective=paper` climbs it from the default fit, and reports `failed` when it collapses |
| Predicted CPUE is q Y / -ln(1 - Y/B): the paper's yield equation, solved for effort | The paper puts observed effort, and so its error, into the prediction. This form also takes indices that have no effort. Without error the two are equal |
| Several abundance indices, with one σ | The paper has one |

`nll` and `sigma` describe the abundance residuals alone, after the process errors have taken their part, so they
cannot be compared with a production model's. For the same reason the bootstrap does not resample residuals: it adds
normal errors to the log indices and to the centres of the process errors. The paper prints no estimates to check
against. The tests hold the model to a stock that is simulated age by age.
"""  # noqa: E501

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.assessment.biomass.convergence import Evidence, verdict
from schoolsim.assessment.biomass.data import checked, checked_logs, for_each_index
from schoolsim.assessment.biomass.deriso import Stock, log_fished_biomass, project
from schoolsim.assessment.biomass.likelihood import LEAST_VARIANCE, log_residuals, negative_log_likelihood, weights
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.biomass.search import IMPOSSIBLE, WALL, Optimum, least_squares
from schoolsim.assessment.biomass.settings import DelayDifference
from schoolsim.errors import InputError

BIGEYE = {"growth_k_per_year": 0.11, "mortality_per_year": -math.log(0.6)}
"""The paper's values (section 2.2)."""
NAMES = ("K", "steepness")
BOUNDS = np.log([(1, 1000), (0.02, 400)])
"""Of K over the largest catch, and of the compensation less 1: a steepness from 0.203 to 0.99."""
STARTS = (np.log(np.geomspace(1.5, 600, 30)), np.log([0.5, 3, 20]))
COLLAPSED = 1e-4
"""The paper's objective has collapsed if one variance is less than this share of another."""


@dataclass(frozen=True, eq=False)
class _Problem:
    """In units of the largest catch. A point has the stock's free parameters, then the process errors."""

    settings: DelayDifference
    catch: Floats
    log_indices: Floats
    log_recruitment_index: Floats
    """By (index, year), with one index or none."""
    fixed_log_q: Floats
    logs: Floats
    """Those of the stock's parameters; NaN if free."""
    has_error: Bools
    expected_errors: Floats

    @cached_property
    def free(self) -> Ints:
        return np.flatnonzero(np.isnan(self.logs))

    @cached_property
    def counts(self) -> Ints:
        """Of the abundance residuals, the process errors and the recruitment residuals."""
        parts = (np.isfinite(self.log_indices), self.has_error, np.isfinite(self.log_recruitment_index))
        return np.array([part.sum() for part in parts])

    def stock(self, point: Floats) -> Stock:
        logs, rule = self.logs.copy(), self.settings
        logs[self.free] = point[: len(self.free)]
        rho = math.exp(-(rule.growth_k_per_year or BIGEYE["growth_k_per_year"]))
        survival = math.exp(-(rule.mortality_per_year or BIGEYE["mortality_per_year"]))
        return Stock(math.exp(logs[0]), 1 + math.exp(logs[1]), rho, survival, rule.recruitment_age)

    def errors(self, point: Floats) -> Floats:
        errors = np.zeros(len(self.catch))
        errors[self.has_error] = point[len(self.free) :]
        return errors

    def parts(self, point: Floats) -> list[Floats]:
        """The paper's omega, epsilon and xi; none if the stock cannot supply the catch."""
        biomass, recruits = project(self.stock(point), self.catch, self.errors(point))
        if not 0 < biomass[-1] < np.inf:
            return []
        omega = log_residuals(self.log_indices, log_fished_biomass(biomass, self.catch), self.fixed_log_q)[0]
        xi = log_residuals(self.log_recruitment_index, np.log(recruits), np.full(1, np.nan))[0]
        return [omega.ravel(), point[len(self.free) :] - self.expected_errors[self.has_error], xi.ravel()]

    def mean_squares(self, parts: list[Floats]) -> Floats:
        """1 for a part that is absent."""
        return np.array([p @ p / n + LEAST_VARIANCE if n else 1 for p, n in zip(parts, self.counts, strict=True)])

    def residuals(self, point: Floats, *, ratios_are_stated: bool = True) -> Floats:
        if not (abs(point).max(initial=0) < 100 and (parts := self.parts(point))):
            return np.full(self.log_indices.size + self.log_recruitment_index.size + len(point), IMPOSSIBLE)
        rule, own, bounds = self.settings, point[: len(self.free)], BOUNDS[self.free]
        stated = (1, (rule.process_variance_ratio or 1) ** -0.5, rule.recruitment_variance_ratio**-0.5)
        weight = stated if ratios_are_stated else weights(self.mean_squares(parts), self.counts)
        excess = own - np.minimum(np.maximum(own, bounds[:, 0]), bounds[:, 1])
        return np.concatenate([*(w * part for w, part in zip(weight, parts, strict=True)), WALL * excess])

    def starts(self) -> list[Floats]:
        """The best K for each of a few steepnesses, with no process errors."""
        sizes, compensations = (STARTS[place] if place in self.free else [np.nan] for place in (0, 1))
        points = [
            np.append(np.array(pair)[self.free], np.zeros(self.counts[1])) for pair in product(sizes, compensations)
        ]
        scans = (points[place :: len(compensations)] for place in range(len(compensations)))
        return [min(scan, key=lambda point: np.square(self.residuals(point)).sum()) for scan in scans]


def fit_delay_difference(
    catch: Floats,
    indices: Floats,
    settings: DelayDifference,
    recruitment_index: Floats | None = None,
    *,
    expected_errors: Floats | None = None,
) -> BiomassFit:
    """Takes arrays as ``fit_production`` does. A recruitment index is the last in the result's q, sigma and predicted.

    The bootstrap centres the process errors on ``expected_errors``, by year, in place of 0.
    """
    given = np.array([settings.K, settings.steepness], dtype=float)
    catch, log_indices = checked(catch, indices, int(np.isnan(given).sum()))
    log_recruits = log_indices[:0] if recruitment_index is None else checked_logs(recruitment_index, catch)
    if recruitment_index is None and not settings.is_default("recruitment_variance_ratio"):
        raise InputError("recruitment_variance_ratio has no effect without a recruitment index. Remove it.")
    unit = float(catch.max())
    problem = _Problem(
        settings,
        catch / unit,
        log_indices,
        log_recruits,
        fixed_log_q=np.log(unit * for_each_index("q", settings.q, len(log_indices))),
        logs=np.log([given[0] / unit, (5 * given[1] - 1) / (1 - given[1])]),
        has_error=(np.isfinite([*log_indices, *log_recruits]).sum(axis=0) > 0) & (settings.process_variance_ratio > 0),
        expected_errors=np.zeros(len(catch)) if expected_errors is None else expected_errors,
    )
    optimum = least_squares(problem.residuals, problem.starts())
    if not optimum.squares < IMPOSSIBLE**2:
        return BiomassFit.impossible()
    fit = _result(problem, optimum, unit)
    return _by_the_papers_objective(problem, optimum, unit) if settings.objective == "paper" and fit.converged else fit


def _by_the_papers_objective(problem: _Problem, start: Optimum, unit: float) -> BiomassFit:
    """Climbs from the fit with equal variances. The objective has no maximum, but may have a local one."""
    optimum = least_squares(lambda point: problem.residuals(point, ratios_are_stated=False), [start.point])
    variances = np.where(problem.counts, problem.mean_squares(problem.parts(optimum.point)), np.nan)
    least = int(np.nanargmin(variances))
    if variances[least] > COLLAPSED * np.nanmax(variances):
        # The start has beaten the simpler fits. Under this objective those might collapse, so they are not tried.
        return _result(problem, optimum, unit, compare=False)
    errors = ("abundance index's errors", "process errors", "recruitment index's errors")[least]
    reason = f"the paper's objective collapsed: it grows without bound as the {errors} go to 0. Use objective=ratio"
    return replace(_result(problem, optimum, unit, compare=False), status="failed", reason=reason)


def _result(problem: _Problem, optimum: Optimum, unit: float, *, compare: bool = True) -> BiomassFit:
    stock, errors = problem.stock(optimum.point), problem.errors(optimum.point)
    biomass, recruits = project(stock, problem.catch, errors)
    status, reason, caution = verdict(_evidence(problem, optimum, biomass, compare))

    log_fished, log_recruits = log_fished_biomass(biomass, problem.catch), np.log(recruits[:-1])
    _, log_q, mean_square = log_residuals(problem.log_indices, log_fished, problem.fixed_log_q)
    _, recruit_log_q, recruit_square = log_residuals(problem.log_recruitment_index, log_recruits, np.full(1, np.nan))
    counts = np.isfinite(problem.log_indices).sum(axis=1)
    variances = np.full(len(counts), problem.settings.sigma or math.sqrt(counts @ mean_square / counts.sum())) ** 2
    log_q = np.append(log_q, recruit_log_q[: len(recruit_square)])
    log_stocks = np.array([log_fished] * len(counts) + [log_recruits] * len(recruit_square))

    stock = stock._replace(unfished=unit * stock.unfished)
    parameters = {"K": stock.unfished, "B1": unit * float(biomass[0]), "steepness": stock.steepness}
    parameters |= {"alpha": stock.alpha, "beta": stock.beta, "rho": stock.rho, "survival": stock.survival}
    return BiomassFit(
        status,
        reason,
        parameters,
        np.exp(log_q) / unit,
        np.sqrt(np.append(variances, recruit_square)),
        negative_log_likelihood(mean_square, variances, counts),
        unit * biomass,
        np.exp(log_q[:, None] + log_stocks),
        *stock.reference_points(),
        series={"recruitment_weight": unit * recruits[:-1], "process_error": errors},
        caution=caution,
    )


def _evidence(problem: _Problem, optimum: Optimum, biomass: Floats, compare: bool) -> Evidence:
    def log_k_and_msy(point: Floats) -> Floats:
        stock = problem.stock(point)
        return np.log([stock.unfished, stock.reference_points()[0]])

    rule, stock = problem.settings, problem.stock(optimum.point)
    catchabilities = len(problem.log_indices) * (rule.q is None) + len(problem.log_recruitment_index)
    spare = problem.counts[0] + problem.counts[2] - len(problem.free) - catchabilities
    variance = rule.sigma**2 if rule.sigma else optimum.squares / spare + LEAST_VARIANCE

    def deviance(simpler: _Problem) -> float:
        lost = least_squares(simpler.residuals, simpler.starts()).squares - optimum.squares if compare else np.inf
        return lost / variance if rule.sigma else spare * math.log1p(max(lost, 0) / (spare * variance))

    unfished = replace(problem, catch=0 * problem.catch, logs=np.log([1, stock.compensation - 1]))
    unproductive = replace(problem, logs=np.array([problem.logs[0], BOUNDS[1, 0]]))
    return Evidence(
        optimum,
        [NAMES[place] for place in problem.free],
        BOUNDS[problem.free],
        problem.log_indices,
        variance=variance,
        deviance_gained=deviance(unfished) if rule.K is None and rule.q is None else None,
        least_left=float(1 - (problem.catch / biomass[:-1]).max()),
        log_k_and_msy=log_k_and_msy,
        deviance_if_unproductive=lambda: deviance(unproductive),
    )
