"""Untuned cohort analysis, from a given F in the last year."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.ages.catch_equation import never_zero, numbers_given_f
from schoolsim.assessment.ages.data import Cohorts, Stock
from schoolsim.assessment.ages.settings import VpaSettings
from schoolsim.errors import InputError


def at_each_age(name: str, given: float | list[float], count: int) -> Floats:
    """The last rate that is given holds for all older ages."""
    rates = np.atleast_1d(given).astype(float)
    if len(rates) > count:
        raise InputError(f"{name} has {len(rates)} rates, for {count} ages. Shorten it.")
    return np.pad(rates, (0, count - len(rates)), "edge")


def fit_vpa(stock: Stock, settings: VpaSettings) -> Cohorts:
    """Baranov's equation starts each cohort, and Pope's approximation takes it back. Every age is a true age."""
    stock.check()
    catch, m, ages = stock.catch_n, stock.m, len(stock.ages)
    if settings.oldest_ages >= ages:
        raise InputError(f"{stock.source}: it has {ages} ages, so oldest_ages must be {ages - 1} or less. Lower it.")
    if not catch.any():
        return Cohorts.without_numbers(stock, "there is no catch, so nothing sets the size of the stock")
    last_catch = never_zero(catch)
    n, f = np.empty(catch.shape), np.empty(catch.shape)
    f[-1] = at_each_age("terminal_f", settings.terminal_f, ages)
    n[-1] = numbers_given_f(last_catch[-1], f[-1], m[-1])
    for year in range(len(catch) - 2, -1, -1):
        survivors, half_m = n[year + 1, 1:], np.exp(m[year, :-1] / 2)
        n[year, :-1] = (survivors * half_m + catch[year, :-1]) * half_m
        f[year, :-1] = np.log1p(catch[year, :-1] / half_m / survivors)
        f[year, -1] = f[year, -1 - settings.oldest_ages : -1].mean() or f[year + 1, -1]
        n[year, -1:] = numbers_given_f(last_catch[year, -1:], f[year, -1:], m[year, -1:])
    return Cohorts(n, f)
