"""From catches to numbers, backwards along cohorts."""

import numpy as np
from scipy.special import exprel

from schoolsim.arrays import Floats
from schoolsim.compiled import inline, kernel

_MOST_PASSES = 500
_CLOSE_ENOUGH = 1e-13


def mean_alive(z: Floats, start: Floats | float = 0.0, end: Floats | float = 1.0) -> Floats:
    """The mean share of fish that are still alive, between two fractions of the year."""
    return np.exp(-start * z) * exprel((start - end) * z)


def numbers_given_f(catch: Floats, f: Floats, m: Floats) -> Floats:
    """At the start of the year, by Baranov's equation; 0 where there is no fishing."""
    return catch / (np.where(f > 0, f, np.inf) * mean_alive(f + m))


def never_zero(catch: Floats) -> Floats:
    """A cohort cannot be raised from no catch. So a zero becomes half of the smallest catch at that age."""
    smallest = np.where(catch > 0, catch, np.inf).min(axis=0)
    return np.where(catch > 0, catch, np.where(np.isfinite(smallest), smallest, smallest.min()) / 2)


@inline
def _survivors_per_catch(f: float, m: float) -> float:
    return (f + m) / (f * np.expm1(f + m))


@inline
def _f_given_survivors(catch: float, survivors: float, m: float, exact: bool) -> float:
    """Pope's approximation. If ``exact``, it is then substituted into Baranov's equation until it settles."""
    f = np.log1p(catch * np.exp(-m / 2) / survivors)
    for _ in range(_MOST_PASSES if exact and f > 0 else 0):
        before, f = f, np.log1p(np.expm1(f) * catch * _survivors_per_catch(f, m) / survivors)
        if not abs(f - before) > _CLOSE_ENOUGH * f:
            break
    return f


@kernel
def back_calculate(survivors: Floats, catch: Floats, m: Floats, exact: bool) -> tuple[Floats, Floats]:
    """N and F of true ages. ``survivors`` are those after each cohort's last catch, the oldest cohort first."""
    years, ages = catch.shape
    n, f = np.empty((years, ages)), np.empty((years, ages))
    for year in range(years - 1, -1, -1):
        for age in range(ages):
            last = year == years - 1 or age == ages - 1
            left = survivors[year - age + ages - 1] if last else n[year + 1, age + 1]
            f[year, age] = _f_given_survivors(catch[year, age], left, m[year, age], exact)
            n[year, age] = left * np.exp(f[year, age] + m[year, age])
    return n, f


@kernel
def plus_group(survivors: float, catch: Floats, m: Floats, f_ratio: float) -> tuple[Floats, Floats]:
    """N and F of the oldest true age and the plus group, whose survivors together are the next year's plus group.

    ``catch`` and ``m`` have those two columns. The plus group's F is ``f_ratio`` times the other's.
    """
    n, f = np.empty(catch.shape), np.empty(catch.shape)
    young, old = min(1.0, 1 / f_ratio), min(1.0, f_ratio)
    for year in range(len(catch) - 1, -1, -1):
        larger_f = np.log1p((catch[year, 0] + catch[year, 1]) / survivors)
        for _ in range(_MOST_PASSES):
            young_left = catch[year, 0] * _survivors_per_catch(young * larger_f, m[year, 0])
            old_left = catch[year, 1] * _survivors_per_catch(old * larger_f, m[year, 1])
            before, larger_f = larger_f, np.log1p(np.expm1(larger_f) * (young_left + old_left) / survivors)
            if not abs(larger_f - before) > _CLOSE_ENOUGH * larger_f:
                break
        f[year, 0], f[year, 1] = young * larger_f, old * larger_f
        n[year, 0] = young_left * np.exp(f[year, 0] + m[year, 0])
        n[year, 1] = survivors = old_left * np.exp(f[year, 1] + m[year, 1])
    return n, f
