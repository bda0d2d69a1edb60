"""Equilibrium yield, by the yield analysis of Labelle (2003) with Baranov's catch equation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.biology.life_table import per_recruit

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


def best_multiplier(yield_at: Callable[[ArrayLike], Floats], highest: float) -> float:
    """Where yield is greatest, or NaN if there is none. A coarse scan comes first, as the curve may have two tops."""
    scan = highest * np.geomspace(1e-4, 1, 33)
    yields = yield_at(scan)
    best = int(yields.argmax())
    if not yields[best] > 0:
        return np.nan
    bounds = scan[best - 1] if best else 0, scan[min(best + 1, len(scan) - 1)]
    return float(minimize_scalar(lambda x: -yield_at(x), bounds=bounds, options={"xatol": 1e-6 * scan[best]}).x)
