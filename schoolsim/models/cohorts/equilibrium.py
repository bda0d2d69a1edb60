"""The steady state of the cohort model itself, with its areas and seasons."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats, Ints
from schoolsim.biology.msy import best_multiplier
from schoolsim.models.cohorts.kernel import Life

HIGHEST_F_PER_YEAR = 60.0
"""The search for MSY ends where the most fished age and area has this rate."""


class Steady(NamedTuple):
    """In tonnes, for each multiplier. Biomasses are by season, at its start."""

    yield_per_year: Floats
    biomass: Floats
    spawning_biomass: Floats


class PerRecruit(NamedTuple):
    """Numbers are by (multiplier, season, age, area)."""

    at_start: Floats
    at_end: Floats
    caught: Floats
    spawning_tonnes: Floats


@dataclass(frozen=True, eq=False)
class Equilibrium:
    life: Life
    fishing: Floats
    """Mortality over each season, by (season, age, area)."""

    @classmethod
    def unfished(cls, life: Life) -> "Equilibrium":
        return cls(life, np.zeros(life.movement.shape[:3]))

    @classmethod
    def of_fisheries(cls, life: Life, fishing: Floats, fishery_area: Ints) -> "Equilibrium":
        """From mortality by (season, fishery, age)."""
        return cls(life, fishing.transpose(0, 2, 1) @ np.eye(len(life.exposure))[fishery_area])

    def per_recruit(self, multiplier: ArrayLike) -> PerRecruit:
        """Follows one recruit through life. The plus group is the sum of a geometric series of matrices."""
        life = self.life
        n_seasons, n_ages, n_areas = self.fishing.shape
        fishing = np.multiply.outer(np.atleast_1d(multiplier), self.fishing)
        total = np.outer(life.season_years, life.mortality_per_year)[..., None] + fishing @ life.exposure.T
        survival = np.exp(-total)
        to_start, through = np.empty((*total.shape, n_areas)), np.eye(n_areas)
        for season in np.roll(np.arange(n_seasons), -life.recruit_season):  # from each birthday to the next
            to_start[:, season] = through @ life.movement[season]
            through = to_start[:, season] * survival[:, season, :, None, :]
        birthday = np.empty((len(total), n_ages, 1, n_areas))
        birthday[:, 0] = life.recruit_shares
        for age in range(1, n_ages):
            birthday[:, age] = birthday[:, age - 1] @ through[:, age - 1]
        birthday[:, -1] = birthday[:, -1] @ np.linalg.inv(np.eye(n_areas) - through[:, -1])
        at_start = (birthday[:, None] @ to_start)[..., 0, :]
        at_end = at_start * survival
        spawners = (at_end if life.spawns_at_end else at_start)[:, life.spawning_season] @ life.spawning_areas
        caught = (at_start - at_end) * fishing / total
        return PerRecruit(at_start, at_end, caught, spawners @ (life.maturity * life.weight_kg) / 1000)

    def recruits(self, spawning_tonnes_per_recruit: Floats) -> Floats:
        life = self.life
        return np.maximum(
            life.ceiling_fish - life.half_saturation_tonnes / np.maximum(spawning_tonnes_per_recruit, 1e-200), 0
        )

    def at(self, multiplier: ArrayLike) -> Steady:
        """The steady state under each multiple of the fishing mortality."""
        one = self.per_recruit(multiplier)
        recruits, weight_tonnes = self.recruits(one.spawning_tonnes), self.life.weight_kg / 1000
        numbers = recruits[:, None, None] * one.at_start.sum(axis=-1)
        return Steady(
            recruits * (one.caught.sum(axis=(1, 3)) @ weight_tonnes),
            numbers @ weight_tonnes,
            numbers @ (weight_tonnes * self.life.maturity),
        )

    @property
    def highest_multiplier(self) -> float:
        return HIGHEST_F_PER_YEAR / float(self.fishing.sum(axis=0).max(initial=1e-300))

    def msy_multiplier(self) -> float:
        """NaN with no fishing or no yield."""
        if not self.fishing.max() > 1e-12:
            return np.nan
        return best_multiplier(lambda x: self.at(x).yield_per_year.reshape(np.shape(x)), self.highest_multiplier)


def steepness(life: Life) -> float:
    """Recruitment at 20% of unfished spawning biomass, over unfished recruitment."""
    per_recruit = Equilibrium.unfished(life).per_recruit(0.0).spawning_tonnes[0]
    return float(1 / (1 + 4 * life.half_saturation_tonnes / (life.ceiling_fish * per_recruit)))


def with_curve(life: Life, unfished_recruits: float, steepness: float) -> Life:
    """The stock with the Beverton-Holt curve that has these two properties."""
    spawners = unfished_recruits * Equilibrium.unfished(life).per_recruit(0.0).spawning_tonnes[0]
    return life._replace(
        ceiling_fish=float(4 * steepness * unfished_recruits / (5 * steepness - 1)),
        half_saturation_tonnes=float(spawners * (1 - steepness) / (5 * steepness - 1)),
    )
