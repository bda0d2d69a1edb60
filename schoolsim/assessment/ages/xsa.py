"""Extended Survivors Analysis, as the FLXSA package defines it.

A cohort's survivors are the weighted geometric mean of what each index value, and each shrinkage mean, implies.
They give a VPA, the VPA gives catchabilities, and these give new survivors, until nothing changes.

The plus group is raised from its own catch at the F of the age before, and its index values are not used. A VPA-2BOX
index is split into ages by its partial catches. These differ from FLXSA:

- `rage = 0` gives age 0 a constant catchability, as the published herring runs need. Reading it as FLXSA's code does
  puts their numbers up to 4.4% off. From 1 up, `rage` is FLXSA's. No published run with such a value has been
  compared.
- `tol` applies to log survivors, not to F, so that a stock that drifts towards no fishing does not count as settled.
- A fleet with no values at `qage` takes its catchability from its next age, where FLXSA drops its older ages.
- Survivors with no index and no shrinkage get the mean F, or else the mean numbers of their age, not zero.
- There is no `window`; `tsrange` limits the years.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.ages.catch_equation import back_calculate, never_zero, numbers_given_f
from schoolsim.assessment.ages.data import Cohorts, Index, Stock
from schoolsim.assessment.ages.identifiability import early_years_unsound, nothing_learned, nothing_to_fit
from schoolsim.assessment.ages.index_values import Readings
from schoolsim.assessment.ages.settings import XsaSettings
from schoolsim.errors import InputError

FLXSA_MAXIT = 30
LARGEST_DRIFT = 0.01
"""A fit that maxit stops has still converged if more iterations would move no year's stock by this share."""
_FEWEST_FOR_POWER = 5
_ITERATIONS_BEFORE_POWER = 5
_SMALLEST_VARIANCE = 1e-12


class Calibration(NamedTuple):
    """For each reading: log index = log_q + power x log numbers, and the variance of the log numbers so implied."""

    log_q: Floats
    power: Floats
    variance: Floats


def fit_xsa(stock: Stock, indices: Sequence[Index], settings: XsaSettings) -> Cohorts:
    stock.check()
    if settings.qage < stock.ages[0] or 0 < settings.rage >= settings.qage:
        raise InputError(f"qage {settings.qage} must be above rage and not below the youngest age. Raise it.")
    if reason := nothing_to_fit(stock, indices):
        return Cohorts.without_numbers(stock, reason)
    analysis = _Analysis(stock, indices, settings)
    if not len(analysis.readings.series):
        reason = f"no index of a true age has two values in the last {settings.tsrange} years (tsrange)"
        return Cohorts.without_numbers(stock, reason)
    with np.errstate(all="ignore"):
        cohorts = analysis.run()
        if cohorts.status == "converged" and (
            reason := early_years_unsound(stock, cohorts.n, indices, settings.tsrange)
        ):
            return replace(cohorts, status="not converged", reason=reason)
    return cohorts


def time_weights(count: int, settings: XsaSettings) -> Floats:
    """The taper, which is 1 in the last year."""
    back = np.arange(count)[::-1] / settings.tsrange
    return np.where(back < 1, (1 - np.minimum(back, 1) ** settings.tspower) ** settings.tspower, 0.0)


class _Analysis:
    """Arrays by (year, age) leave out the plus group. Cohorts run from the oldest to the youngest."""

    def __init__(self, stock: Stock, indices: Sequence[Index], settings: XsaSettings) -> None:
        self.stock, self.settings = stock, settings
        self.catch, self.m = (np.ascontiguousarray(one[:, :-1], float) for one in (stock.catch_n, stock.m))
        years, ages = self.catch.shape
        cohorts = np.arange(years + ages - 1)
        self.last_catch = np.minimum(cohorts, years - 1), np.minimum(ages - 1, cohorts[::-1])
        self.year_weights = time_weights(years, settings)
        usable = (self.year_weights > 0)[:, None] & (stock.ages < stock.ages[-1])
        self.readings = readings = Readings.of(stock, indices, usable)
        self.cohort = readings.year - readings.age + ages - 1
        self.taper = self.year_weights[readings.year]
        self.count = readings.total(self.taper)
        m_to_come = self.m.copy()
        for age in range(ages - 2, -1, -1):
            m_to_come[:-1, age] += m_to_come[1:, age + 1]
        self.m_to_come = m_to_come[readings.year, readings.age]
        self.recruiting = (stock.ages <= settings.rage) & (settings.rage > 0)
        enough = readings.total(np.ones(len(self.taper))) >= _FEWEST_FOR_POWER
        self.has_power = self.recruiting[readings.age] & enough
        # A fleet with no values at qage takes its catchability from its next age.
        known, above_qage = np.unique(readings.series), np.maximum(stock.ages[readings.age] - settings.qage, 0)
        self.q_series = known[np.searchsorted(known, readings.series - above_qage)]

    def run(self) -> Cohorts:
        readings, settings = self.readings, self.settings
        survivors = never_zero(self.catch)[self.last_catch]
        changes = [0.0]
        for iteration in range(1, (settings.maxit or FLXSA_MAXIT) + 1):
            n, f = back_calculate(survivors, self.catch, self.m, settings.vpa)
            log_n, log_alive = np.log(n[readings.year, readings.age]), readings.log_alive(f)
            with_power = iteration > _ITERATIONS_BEFORE_POWER and bool(self.has_power.any())
            fit = self.calibrate(readings.log_value - log_alive, log_n, with_power)
            log_predicted = fit.log_q + fit.power * log_n + log_alive
            before, (survivors, index_share) = survivors, self.new_survivors(survivors, n, f, log_predicted, fit)
            step = np.log(survivors / before)
            changes.append(step @ step / len(step))
            if not changes[-1] > settings.tol and iteration > _ITERATIONS_BEFORE_POWER:
                break
        if not np.isfinite(changes[-1]):
            return Cohorts.without_numbers(self.stock, "the survivors ran to zero or infinity")
        drift = self.drift(before, step, min(np.sqrt(changes[-1] / (changes[-2] + 1e-300)), 0.999))
        n, f = self.with_plus_group(n, f)
        series = readings.fitted(log_predicted, fit.log_q, fit.power)
        if reason := nothing_learned(self.stock, n, series):
            return Cohorts(n, f, series=series).doubted(reason)
        youngest_first = slice(None, -self.catch.shape[1] - 1, -1)
        last_year = zip(self.stock.ages, survivors[youngest_first], index_share[youngest_first], strict=False)
        diagnostics = {
            "iterations": iteration,
            "reached_tol": bool(changes[-1] <= settings.tol),
            "drift": drift,
            "unused_indices": sorted(set(readings.names) - {one.name for one in series}),
            "survivors": [{"age": int(a), "n": float(s), "index_share": float(w)} for a, s, w in last_year],
        }
        if changes[-1] > settings.tol and not drift < LARGEST_DRIFT:
            reason = f"after {iteration} iterations the stock has yet to move by about {drift:.1%}; raise maxit"
            return Cohorts(n, f, "not converged", reason, series, diagnostics)
        return Cohorts(n, f, series=series, diagnostics=diagnostics)

    def drift(self, survivors: Floats, step: Floats, rate: float) -> float:
        """The most that any year's stock would yet change, if each step was ``rate`` times the one before."""
        weight = 1.0 if self.stock.weight is None else self.stock.weight
        now, in_the_end = (
            (self.with_plus_group(*back_calculate(one, self.catch, self.m, self.settings.vpa))[0] * weight).sum(axis=1)
            for one in (survivors, survivors * np.exp(np.clip(step / (1 - rate), -5, 5)))
        )
        return float(np.nanmax(np.abs(in_the_end / now - 1)))

    def calibrate(self, log_index: Floats, log_n: Floats, with_power: bool) -> Calibration:
        """``log_index`` is put back to the start of the year."""
        total, taper, count = self.readings.total, self.taper, self.count
        sums = [np.bincount(self.readings.series, one)[self.q_series] for one in (taper * (log_index - log_n), taper)]
        log_q, power = sums[0] / sums[1], np.ones(len(taper))
        variance = total(taper * (log_index - log_q - log_n) ** 2) / (count - 1) * (1 + 1 / count)
        variance[count <= 1] = np.inf
        if not with_power:
            return Calibration(log_q, power, variance)
        # The index is regressed on the numbers, and the line is then read backwards.
        mean_index, mean_n = total(taper * log_index) / count, total(taper * log_n) / count
        index, numbers = log_index - mean_index, log_n - mean_n
        slope = total(taper * index * numbers) / total(taper * numbers**2)
        scatter = total(taper * (index / slope - numbers) ** 2) / (count - 2)
        prediction = scatter * (1 + 1 / count + index**2 / total(taper * index**2))
        use = self.has_power & (count > 2) & np.isfinite(prediction)
        with_slope = Calibration(mean_index - slope * mean_n, slope, prediction)
        return Calibration(*np.where(use, with_slope, (log_q, power, variance)))

    def new_survivors(
        self, survivors: Floats, n: Floats, f: Floats, log_predicted: Floats, fit: Calibration
    ) -> tuple[Floats, Floats]:
        """Also gives the indices' share of each cohort's weight."""
        readings, settings, size = self.readings, self.settings, len(survivors)
        log_survivors = np.log(survivors)[self.cohort]
        implied = log_survivors + (readings.log_value - log_predicted) / fit.power
        f_to_come = np.log(n[readings.year, readings.age]) - log_survivors - self.m_to_come
        variance = np.maximum(fit.variance, max(settings.min_nse**2, _SMALLEST_VARIANCE))
        weight = self.taper * np.exp(-f_to_come) / variance
        by_index = np.bincount(self.cohort, weight, size)
        by_f, weight_f = self.shrunk_to_f(f)
        by_n, weight_n = self.shrunk_to_numbers(n)
        total = by_index + weight_f + weight_n
        mean = (np.bincount(self.cohort, weight * implied, size) + weight_f * by_f + weight_n * by_n) / total
        return np.exp(np.where(total > 0, mean, np.where(by_f != 0, by_f, by_n))), np.nan_to_num(by_index / total)

    def shrunk_to_f(self, f: Floats) -> tuple[Floats, Floats]:
        """Log survivors if the last catch was taken at the mean F of earlier ages or years, and their weight."""
        settings = self.settings
        oldest = _mean_of_fished(f[:, -1 - (settings.shk_ages or 1) : -1].T)
        latest = _mean_of_fished(f[-1 - (settings.shk_years or 1) : -1, :-1])
        mean_f, m = np.concatenate([oldest, latest[::-1]]), self.m[self.last_catch]
        left = numbers_given_f(self.catch[self.last_catch], mean_f, m) * np.exp(-mean_f - m)
        wanted = np.repeat([settings.shk_ages > 0, settings.shk_years > 0], [len(oldest), len(latest)])
        return np.log(np.where(left > 0, left, 1)), (wanted & (left > 0) & settings.shk_f) / settings.fse**2

    def shrunk_to_numbers(self, n: Floats) -> tuple[Floats, Floats]:
        """Log survivors if they are the tapered mean of their age, and their weight, which only recruits have."""
        log_n, count, age = np.log(n), self.year_weights.sum(), self.last_catch[1]
        mean = self.year_weights @ log_n / count
        variance = np.maximum(self.year_weights @ (log_n - mean) ** 2 / (count - 1), _SMALLEST_VARIANCE)
        next_age = np.minimum(age + 1, len(mean) - 1)
        wanted = self.recruiting[age] & (next_age > age) & self.settings.shk_n
        return mean[next_age], wanted / variance[next_age]

    def with_plus_group(self, n: Floats, f: Floats) -> tuple[Floats, Floats]:
        """It is raised from its own catch, at the F of the oldest true age that was fished."""
        plus_f = f[np.arange(len(f)), -1 - (f[:, ::-1] > 0).argmax(axis=1)]
        plus_n = numbers_given_f(self.stock.catch_n[:, -1], plus_f, self.stock.m[:, -1])
        return np.column_stack([n, plus_n]), np.column_stack([f, plus_f])


def _mean_of_fished(f: Floats) -> Floats:
    return f.sum(axis=0) / np.maximum((f > 0).sum(axis=0), 1)
