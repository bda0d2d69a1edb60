"""Equilibrium yield, by the yield analysis of Labelle (2003) with Baranov's catch equation."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats
from schoolsim.biology.msy import best_multiplier
from schoolsim.models.schools.biology.life_table import per_recruit

HIGHEST_F_PER_MONTH = 5.0
"""The search for MSY ends where the most fished age has this rate."""


class Steady(NamedTuple):
    """In tonnes."""

    yield_per_year: Floats
    biomass: Floats
    spawning_biomass: Floats


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A stock without space. Arrays are by (sex, monthly age), and rates are per month."""

    natural: Floats
    fishing: Floats
    weight_kg: Floats
    mature_weight_kg: Floats
    ceiling_fish: float
    half_saturation_tonnes: float

    def at(self, multiplier: ArrayLike) -> Steady:
        """The steady state under each multiple of the fishing mortality."""
        fishing = np.multiply.outer(multiplier, self.fishing)
        total = self.natural + fishing
        survival = np.exp(-total)
        fish = per_recruit(survival)

        def tonnes(numbers: Floats, kg: Floats) -> Floats:
            return (numbers * kg).sum(axis=(-2, -1)) / 1000

        spawning = tonnes(fish, self.mature_weight_kg)
        recruits = np.maximum(self.ceiling_fish - self.half_saturation_tonnes / np.maximum(spawning, 1e-200), 0)
        caught = fish * fishing / total * (1 - survival)
        return Steady(
            12 * recruits * tonnes(caught, self.weight_kg), recruits * tonnes(fish, self.weight_kg), recruits * spawning
        )

    @property
    def highest_multiplier(self) -> float:
        return HIGHEST_F_PER_MONTH / self.fishing.max()

    def msy_multiplier(self) -> float:
        """NaN with no fishing or no yield."""
        if not self.fishing.max() > 1e-12:
            return np.nan
        return best_multiplier(lambda x: self.at(x).yield_per_year, self.highest_multiplier)
