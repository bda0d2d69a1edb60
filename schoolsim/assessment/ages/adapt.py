"""ADAPT: an exact VPA whose last survivors are fitted to the indices by least squares on logs.

The plus group and the pooled indices follow the manual of VPA-2BOX (Porch 2018).

The parameters are the last year's survivors, with the two oldest ages as one. Each age of each index has its own
catchability, and all share one log-scale SD. As in VPA-2BOX (Porch 2018), the plus group accumulates survivors, and a
pooled index takes its selectivity from the file or from its partial catches. Its values are weighted by their CVs
unless `index_weights` is "equal", and are always taken as lognormal.

The constraint on selectivity sets the cohorts that no index has seen. The search starts from both a light and a heavy
F. In `adapt` and `vpa`, a zero catch from which a cohort must be raised counts as half the smallest catch at that age.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import OptimizeResult, approx_fprime, least_squares

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.ages.catch_equation import back_calculate, mean_alive, never_zero, plus_group
from schoolsim.assessment.ages.data import Cohorts, Index, PooledIndex, Series, Stock
from schoolsim.assessment.ages.identifiability import nothing_learned, nothing_to_fit
from schoolsim.assessment.ages.index_values import Readings
from schoolsim.assessment.ages.settings import AdaptSettings

LARGEST_LOG_SE = 1.0
"""Of the last year's stock. Beyond this the data are uninformative."""
RECENT_YEARS = 3
_STARTING_F = (0.005, 0.3)
_STARTING_SIGMA = 0.3
_SMALLEST_SIGMA = 1e-6
_SEARCH_RANGE = 12.0
_MOST_ROUNDS = 8


def fit_adapt(stock: Stock, indices: Sequence[Index | PooledIndex], settings: AdaptSettings) -> Cohorts:
    stock.check()
    if reason := nothing_to_fit(stock, indices):
        return Cohorts.without_numbers(stock, reason)
    model = _Model(stock, indices, settings)
    start = model.cohorts(model.log_catch)
    count = len(model.index_residuals(*start))
    freedom = count - len(model.series(*start)) - len(model.log_catch)
    if freedom < 1:
        return Cohorts.without_numbers(stock, f"{count} index values are too few for the survivors and catchabilities")
    searches = [model.search(starting_f, freedom) for starting_f in _STARTING_F]
    solution, sigma = min(searches, key=lambda one: one[0].cost + freedom * np.log(one[1]))
    log_survivors = solution.x
    n, f = model.cohorts(log_survivors)
    series = model.series(n, f)
    gradient = approx_fprime(log_survivors, model.log_last_stock, 1e-6)
    _, strengths, directions = np.linalg.svd(solution.jac, full_matrices=False)
    log_se = float(np.linalg.norm(directions @ gradient / np.maximum(strengths, 1e-9)))
    reason = nothing_learned(stock, n, series)
    if not reason and log_se > LARGEST_LOG_SE:
        reason = f"the last year's stock has a log-scale standard error of {log_se:.2g}, so its size is not known"
    unused = sorted({index.name for index in indices} - {one.name for one in series})
    diagnostics = {"sigma": float(sigma), "last_stock_log_se": log_se, "unused_indices": unused}
    if not solution.success or solution.active_mask.any():
        stalled = "a survivor ran to the end of the search" if solution.success else "the search did not settle"
        return Cohorts(n, f, "not converged", stalled, series, diagnostics).doubted(reason)
    return Cohorts(n, f, series=series, diagnostics=diagnostics).doubted(reason)


class _Model:
    """Its parameters are the log survivors of the last year at each age, those of the two oldest together."""

    def __init__(self, stock: Stock, indices: Sequence[Index | PooledIndex], settings: AdaptSettings) -> None:
        self.stock, self.settings = stock, settings
        self.young = [np.ascontiguousarray(one[:, :-2], float) for one in (stock.catch_n, stock.m)]
        self.old = [np.ascontiguousarray(one[:, -2:], float) for one in (never_zero(stock.catch_n), stock.m)]
        self.readings = Readings.of(stock, [index for index in indices if isinstance(index, Index)])
        self.counts = self.readings.total(np.ones(len(self.readings.series)))
        self.pooled = [index for index in indices if isinstance(index, PooledIndex) and index.is_usable()]
        if settings.index_weights == "equal":
            self.pooled = [replace(index, log_sd=np.ones(len(index.log_sd))) for index in self.pooled]
        self.always_caught = (stock.catch_n[-RECENT_YEARS - 1 :, :-1] > 0).all(axis=0)
        recent_catch = never_zero(stock.catch_n)[-RECENT_YEARS:].mean(axis=0)
        self.log_catch = np.log(np.append(recent_catch[:-2], recent_catch[-2:].sum()))

    def search(self, starting_f: float, freedom: int) -> tuple[OptimizeResult, float]:
        """Also gives the indices' SD. It weighs them against the constraint on selectivity, so is found in rounds."""
        log_survivors, sigma = self.log_catch - np.log(starting_f), _STARTING_SIGMA
        bounds = self.log_catch - _SEARCH_RANGE, self.log_catch.max() + _SEARCH_RANGE
        for _ in range(_MOST_ROUNDS):
            solution = least_squares(self.residuals, log_survivors, bounds=bounds, args=(sigma,), max_nfev=200)
            log_survivors, misfits = solution.x, self.index_residuals(*self.cohorts(solution.x))
            before, sigma = sigma, float(np.sqrt(misfits @ misfits / freedom)) + _SMALLEST_SIGMA
            if abs(sigma / before - 1) < 0.01:
                break
        return solution, sigma

    def cohorts(self, log_survivors: Floats) -> tuple[Floats, Floats]:
        survivors = np.exp(log_survivors)
        old_n, old_f = plus_group(survivors[-1], self.old[0], self.old[1], self.settings.f_ratio)
        n, f = back_calculate(np.append(old_n[1:, 0], survivors[-2::-1]), self.young[0], self.young[1], True)
        return np.hstack([n, old_n]), np.hstack([f, old_f])

    def log_last_stock(self, log_survivors: Floats) -> float:
        """The geometric mean over ages, weighted by their catches."""
        return np.average(np.log(self.cohorts(log_survivors)[0][-1]), weights=self.stock.catch_n.sum(axis=0))

    def residuals(self, log_survivors: Floats, sigma: float) -> Floats:
        n, f = self.cohorts(log_survivors)
        return np.append(self.index_residuals(n, f) / sigma, self.departures(n, f) / self.settings.selectivity_sd)

    def departures(self, n: Floats, f: Floats) -> Floats:
        """Of the last year's log selectivity from the recent mean; of log numbers, at ages with a zero catch."""
        logs = np.log(np.where(self.always_caught, f[-RECENT_YEARS - 1 :, :-1], n[-RECENT_YEARS - 1 :, :-1]))
        change = logs[-1] - logs[:-1].mean(axis=0)
        return change - self.always_caught * (change @ self.always_caught) / max(self.always_caught.sum(), 1)

    def index_residuals(self, n: Floats, f: Floats) -> Floats:
        log_predicted, _ = self.at_age(n, f)
        residuals = [self.readings.log_value - log_predicted]
        for index in self.pooled:
            fit = self.fit_pooled(index, n, f)
            residuals.append(np.log(fit.observed / fit.predicted) / index.log_sd[fit.years - self.stock.years[0]])
        return np.concatenate(residuals)

    def series(self, n: Floats, f: Floats) -> list[Series]:
        return self.readings.fitted(*self.at_age(n, f)) + [self.fit_pooled(index, n, f) for index in self.pooled]

    def at_age(self, n: Floats, f: Floats) -> tuple[Floats, Floats]:
        """The log prediction and log catchability of each reading."""
        readings = self.readings
        log_seen = np.log(n[readings.year, readings.age]) + readings.log_alive(f)
        log_q = readings.total(readings.log_value - log_seen) / self.counts
        return log_q + log_seen, log_q

    def fit_pooled(self, index: PooledIndex, n: Floats, f: Floats) -> Series:
        """Selectivity is the fleet's part of F: each year's (eq. 3.13) or the sum over years (eq. 3.14)."""
        present = index.values > 0
        selectivity = index.at_age * (index.weight > 0) * present[:, None]
        if index.selectivity != "given":
            selectivity = np.nan_to_num(ratio(selectivity * f, self.stock.catch_n))
            if index.selectivity == "constant":
                selectivity = selectivity.sum(axis=0, keepdims=True)
            selectivity = ratio(selectivity, selectivity.max(axis=1, keepdims=True))
        seen = (selectivity * index.weight * n * mean_alive(f + self.stock.m, index.start, index.end)).sum(axis=1)
        present &= seen > 0
        observed, seen = index.values[present], seen[present]
        q = np.exp(np.average(np.log(observed / seen), weights=index.log_sd[present] ** -2))
        return Series(index.name, None, self.stock.years[present], observed, q * seen, float(q))
