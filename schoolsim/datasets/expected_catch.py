"""The fish that each fishery of a fitted assessment takes, worked out from its numbers at age and selectivity."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, Life

_LENGTHS = 240


class ExpectedCatch(NamedTuple):
    """By quarter. The means are NaN where the fishery meets no fish."""

    tonnes: Floats
    fish: Floats
    mean_length_cm: Floats
    mean_weight_kg: Floats
    vulnerable_fish: Floats
    """Those of its zone, weighted by its selectivity."""
    vulnerable_tonnes: Floats


class SelectedFish(NamedTuple):
    """Of one of the fit's sexes, in the quarters that have one selectivity."""

    life: Life
    sexes: slice
    """Of males and females. A fit's only sex is both."""
    quarters: Bools
    fish: Floats
    """By (one of those quarters, age)."""
    at_length: Floats
    """By (age, length): the share of the fish of that age."""
    taken: Floats
    """That, times selectivity."""


def period_of_quarter(fit: FittedAssessment, fishery: FittedFishery) -> Ints:
    """Which of its selectivities is in force."""
    years = fit.first_year + np.arange(len(fit.recruits)) // 4
    return np.searchsorted([one.from_year for one in fishery.selectivities[1:]], years, side="right")


def selected_fish(fit: FittedAssessment, fishery: FittedFishery, length_cm: Floats) -> Iterator[SelectedFish]:
    period = period_of_quarter(fit, fishery)
    for (sex, life), months in product(enumerate(fit.sexes), np.unique(fishery.months_older)):
        life, sexes = _grown(life, months), slice(sex, sex + 3 - len(fit.sexes))
        given_age = softmax(-(((length_cm - life.length_cm[:, None]) / life.sd_cm[:, None]) ** 2) / 2, axis=1)
        for number, (_, at_age, at_length) in enumerate(fishery.selectivities):
            taken = given_age * at_age[sex][:, None]
            if at_length is not None:
                taken = taken * np.interp(length_cm, at_length[0], at_length[1][sex])
            quarters = (period == number) & (fishery.months_older == months)
            yield SelectedFish(life, sexes, quarters, life.fish[quarters, fishery.zone - 1], given_age, taken)


def expected_catch(fit: FittedAssessment, fishery: FittedFishery) -> ExpectedCatch:
    """Within an age, weight goes as the cube of length."""
    longest_cm = max((life.length_cm + 4 * life.sd_cm).max() for life in fit.sexes)
    length_cm, sums = (np.arange(_LENGTHS) + 0.5) * longest_cm / _LENGTHS, np.zeros((len(fit.recruits), 3))
    for life, _, quarters, fish, at_length, taken in selected_fish(fit, fishery, length_cm):
        kg = life.weight_kg * (taken @ length_cm**3) / (at_length @ length_cm**3)
        sums[quarters] += fish @ np.column_stack([taken.sum(axis=1), taken @ length_cm, kg])
    mean_cm, mean_kg = ratio(sums[:, 1:], sums[:, :1]).T
    if fishery.unit == "tonnes":
        tonnes, fish = fishery.catch, np.nan_to_num(ratio(1000 * fishery.catch, mean_kg))
    else:
        tonnes, fish = np.nan_to_num(fishery.catch * mean_kg / 1000), fishery.catch
    return ExpectedCatch(tonnes, fish, mean_cm, mean_kg, sums[:, 0], sums[:, 2] / 1000)


def _grown(life: Life, months: float) -> Life:
    length_cm, sd_cm, weight_kg = (
        np.interp(life.months + months, life.months, sizes) for sizes in (life.length_cm, life.sd_cm, life.weight_kg)
    )
    return life._replace(length_cm=length_cm, sd_cm=sd_cm, weight_kg=weight_kg)
