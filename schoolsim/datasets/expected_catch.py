"""The fish that each fishery of a fitted assessment takes, worked out from its numbers at age and selectivity."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery, Life

_LENGTHS = 240


class ExpectedCatch(NamedTuple):
    """By quarter. The means are NaN where the fishery meets no fish."""

    tonnes: Floats
    fish: Floats
    mean_length_cm: Floats
    mean_weight_kg: Floats


def period_of_quarter(fit: FittedAssessment, fishery: FittedFishery) -> Ints:
    """Which of its selectivities is in force."""
    years = fit.first_year + np.arange(len(fit.recruits)) // 4
    return np.searchsorted([one.from_year for one in fishery.selectivities[1:]], years, side="right")


def expected_catch(fit: FittedAssessment, fishery: FittedFishery) -> ExpectedCatch:
    period, sums = period_of_quarter(fit, fishery), np.zeros((len(fit.recruits), 3))
    for (sex, life), months in product(enumerate(fit.sexes), np.unique(fishery.months_older)):
        length_cm, given_age, weight_kg = _sizes_at_age(_grown(life, months))
        for number, (_, at_age, at_length) in enumerate(fishery.selectivities):
            taken = given_age * at_age[sex][:, None]
            if at_length is not None:
                taken = taken * np.interp(length_cm, at_length[0], at_length[1][sex])
            per_fish = np.column_stack([taken.sum(axis=1), taken @ length_cm, (taken * weight_kg).sum(axis=1)])
            quarters = (period == number) & (fishery.months_older == months)
            sums[quarters] += life.fish[quarters, fishery.zone - 1] @ per_fish
    length_cm, kg = ratio(sums[:, 1:], sums[:, :1]).T
    if fishery.unit == "tonnes":
        return ExpectedCatch(fishery.catch, np.nan_to_num(ratio(1000 * fishery.catch, kg)), length_cm, kg)
    return ExpectedCatch(np.nan_to_num(fishery.catch * kg / 1000), fishery.catch, length_cm, kg)


def _grown(life: Life, months: float) -> Life:
    length_cm, sd_cm, weight_kg = (
        np.interp(life.months + months, life.months, sizes) for sizes in (life.length_cm, life.sd_cm, life.weight_kg)
    )
    return life._replace(length_cm=length_cm, sd_cm=sd_cm, weight_kg=weight_kg)


def _sizes_at_age(life: Life) -> tuple[Floats, Floats, Floats]:
    """Lengths, and by (age, length) their chances and weights. Within an age, weight goes as the cube of length."""
    length_cm = (np.arange(_LENGTHS) + 0.5) * (life.length_cm + 4 * life.sd_cm).max() / _LENGTHS
    given_age = softmax(-(((length_cm - life.length_cm[:, None]) / life.sd_cm[:, None]) ** 2) / 2, axis=1)
    return length_cm, given_age, length_cm**3 * (life.weight_kg / (given_age @ length_cm**3))[:, None]
