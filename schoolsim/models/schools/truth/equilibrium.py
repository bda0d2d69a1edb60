"""Equilibrium yield, by the yield analysis of Labelle (2003), with the catch weighed at the lengths that are caught."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats
from schoolsim.biology.msy import YIELD_CURVE_POINTS, best_multiplier
from schoolsim.compiled import kernel
from schoolsim.models.schools.biology.life_table import LifeTable, per_recruit

HIGHEST_F_PER_MONTH = 5.0
"""The search for MSY ends where the most fished age has this rate."""
_RARE = 1e-9  # a length that is less likely than this at an age is passed over


class Steady(NamedTuple):
    """In tonnes."""

    yield_per_year: Floats
    biomass: Floats
    spawning_biomass: Floats


class Curve(NamedTuple):
    """A yield curve. It is NaN if there is no fishing or no yield."""

    msy_multiplier: float
    at_limit: bool
    """Whether yield was still rising where the search ended."""
    at_msy: Steady
    points: Steady
    """At YIELD_CURVE_POINTS."""


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A stock without space."""

    life: LifeTable
    fishing: Floats
    """Mortality per month, by (sex, monthly age, length)."""
    ceiling_fish: float
    half_saturation_tonnes: float

    def at(self, multiplier: ArrayLike) -> Steady:
        """The steady state under each multiple of the fishing mortality."""
        life, multiples = self.life, np.asarray(multiplier, float)
        fates = _fates(
            multiples.ravel(), self.fishing, life.natural_mortality, life.length_given_age, life.weight_at_length_kg
        )
        survival, caught_kg = fates.reshape(2, *multiples.shape, *life.survival.shape)
        fish = per_recruit(survival)

        def tonnes(kg: Floats) -> Floats:
            return (fish * kg).sum(axis=(-2, -1)) / 1000

        spawning = tonnes(life.mature_weight_kg)
        recruits = np.maximum(self.ceiling_fish - self.half_saturation_tonnes / np.maximum(spawning, 1e-200), 0)
        return Steady(12 * recruits * tonnes(caught_kg), recruits * tonnes(life.weight_kg), recruits * spawning)

    def curve(self) -> Curve:
        heaviest = float((self.fishing * self.life.length_given_age).sum(axis=-1).max())
        highest = HIGHEST_F_PER_MONTH / max(heaviest, 1e-12)
        best = best_multiplier(lambda x: self.at(x).yield_per_year, highest) if heaviest > 1e-12 else np.nan
        return Curve(best, best > 0.999 * highest, self.at(best), self.at(best * YIELD_CURVE_POINTS))


def recent_months(months: int) -> slice:
    """The 36 months before the last year, or as many of them as there are. A run of one year uses that year."""
    return slice(max(months - 48, 0), months - 12) if months > 12 else slice(0, months)


@kernel
def _fates(multiples: Floats, fishing: Floats, natural: Floats, length_given_age: Floats, weight_kg: Floats) -> Floats:
    """Of one fish in one month: its chance to live, and the kg caught of it, each by (multiple, sex, age)."""
    fates = np.zeros((2, len(multiples), 2, fishing.shape[1]))
    for sex, age, length in np.ndindex(2, fishing.shape[1], fishing.shape[2]):
        share = length_given_age[sex, age, length]
        if share > _RARE:
            for i in range(len(multiples)):
                rate = multiples[i] * fishing[sex, age, length]
                total = rate + natural[sex, age, length]
                alive = np.exp(-total)
                fates[0, i, sex, age] += share * alive
                fates[1, i, sex, age] += share * rate / total * (1 - alive) * weight_kg[length]
    return fates


def fishing_that_takes(life: LifeTable, caught: Floats) -> Floats:
    """The mortality by (sex, age, length) with which one pool loses these shares by (fishery, sex, age) in a month.

    Each fishery keeps its selectivity by length, so it takes the larger or smaller fish of an age as it really does.
    """
    shares, natural = caught.transpose(1, 2, 0), life.natural_mortality
    rates, fishing = shares.copy(), np.zeros(life.length_given_age.shape)
    for _ in range(200):  # the usual iteration on Baranov's equation
        total = fishing + natural
        per_unit = (life.length_given_age * -np.expm1(-total) / total) @ life.selectivity.T
        last, rates = rates, np.divide(shares, per_unit, out=np.zeros_like(shares), where=per_unit > 0)
        fishing = rates @ life.selectivity
        if np.allclose(rates, last, rtol=1e-6, atol=0):
            break
    return fishing
