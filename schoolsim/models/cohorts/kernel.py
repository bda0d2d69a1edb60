"""One stock through the seasons of one year (Pallarés et al., eq. 1-6 and 18-20)."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel

HIGHEST_F_PER_YEAR = 5.0
"""In taking a catch, no fleet puts more than this on any age in any area."""


class Life(NamedTuple):
    """A stock's biology. A season starts with ageing and recruitment, then movement; mortality follows."""

    season_years: Floats
    """The length of each season."""
    mortality_per_year: Floats
    """By age. The last is a plus group."""
    weight_kg: Floats
    maturity: Floats
    movement: Floats
    """By (season, age, area, area to). Rows add up to 1."""
    exposure: Floats
    """By (area, area visited): where an area's fish spend a season. The identity, unless they mix all the time."""
    recruit_season: int
    recruit_shares: Floats
    """By area."""
    spawning_season: int
    spawns_at_end: bool
    """Spawners are counted at the end of their season, or else at its start."""
    spawning_areas: Floats
    """1 where spawners count, and otherwise 0."""
    ceiling_fish: float
    half_saturation_tonnes: float


@kernel
def advance(
    life: Life,
    numbers: Floats,
    spawners: float,
    deviation: float,
    given_recruits: float,
    first_season: int,
    fishing: Floats,
    fishery_area: Ints,
) -> tuple[Floats, Floats, Floats, float]:
    """Runs the seasons of ``fishing``, which is mortality by (season, fishery, age) over each whole season.

    Returns numbers by (season, age, area) at each start and on average, then the survivors and the latest spawning
    tonnes. Baranov's catch is ``fishing`` times those average numbers. ``given_recruits`` is NaN to use the curve.
    """
    n_ages, n_areas = numbers.shape
    at_start, average = np.zeros((len(fishing), n_ages, n_areas)), np.zeros((len(fishing), n_ages, n_areas))
    numbers, local = numbers.copy(), np.zeros(n_areas)
    for step in range(len(fishing)):
        season = first_season + step
        if season == life.recruit_season:
            expected = life.ceiling_fish * spawners / max(life.half_saturation_tonnes + spawners, 1e-300)
            _age_and_recruit(life, numbers, expected * deviation if np.isnan(given_recruits) else given_recruits)
        for age in range(n_ages):
            local[:] = 0
            for fishery in range(len(fishery_area)):
                local[fishery_area[fishery]] += fishing[step, fishery, age]
            for area in range(n_areas):
                for to in range(n_areas):
                    at_start[step, age, to] += numbers[age, area] * life.movement[season, age, area, to]
            for area in range(n_areas):
                total = life.mortality_per_year[age] * life.season_years[season]
                for visited in range(n_areas):
                    total += life.exposure[area, visited] * local[visited]
                survival = np.exp(-total)
                numbers[age, area] = at_start[step, age, area] * survival
                average[step, age, area] = at_start[step, age, area] * ((1 - survival) / total if total else 1.0)
        if season == life.spawning_season:
            spawners = _spawning_tonnes(life, numbers if life.spawns_at_end else at_start[step])
    return at_start, average, numbers, spawners


@kernel
def _age_and_recruit(life: Life, numbers: Floats, recruits: float) -> None:
    for area in range(numbers.shape[1]):
        oldest = numbers[-1, area]
        for age in range(len(numbers) - 1, 0, -1):
            numbers[age, area] = numbers[age - 1, area]
        numbers[-1, area] += oldest
        numbers[0, area] = recruits * life.recruit_shares[area]


@kernel
def _spawning_tonnes(life: Life, numbers: Floats) -> float:
    kg = 0.0
    for age in range(numbers.shape[0]):
        for area in range(numbers.shape[1]):
            kg += numbers[age, area] * life.spawning_areas[area] * life.maturity[age] * life.weight_kg[age]
    return kg / 1000


@kernel
def scale_to_catch(
    life: Life,
    numbers: Floats,
    spawners: float,
    deviation: float,
    given_recruits: float,
    fishing: Floats,
    fishery_area: Ints,
    group: Ints,
    tonnes: Floats,
) -> Floats:
    """The multiple of a year's ``fishing`` with which each group of fisheries takes its tonnes, if it can.

    This is the usual iteration on Baranov's equation: scale by the catch wanted over the catch taken.
    """
    n_seasons, n_fisheries, n_ages = fishing.shape
    scale, highest, scaled = np.ones(len(tonnes)), np.full(len(tonnes), 1e300), fishing.copy()
    for fishery in range(n_fisheries):
        for age in range(n_ages):
            yearly = fishing[:, fishery, age].sum()
            if yearly > 0:
                highest[group[fishery]] = min(highest[group[fishery]], HIGHEST_F_PER_YEAR / yearly)
    for _ in range(200):
        average = advance(life, numbers, spawners, deviation, given_recruits, 0, scaled, fishery_area)[1]
        taken, change = np.zeros(len(tonnes)), 0.0
        for season, fishery, age in np.ndindex(n_seasons, n_fisheries, n_ages):
            fish = scaled[season, fishery, age] * average[season, age, fishery_area[fishery]]
            taken[group[fishery]] += fish * life.weight_kg[age] / 1000
        for one in range(len(tonnes)):
            if taken[one] > 0:  # a group whose catch is 0 stops at once
                better = min(scale[one] * tonnes[one] / taken[one], max(highest[one], 1.0))
                change = max(change, abs(better / scale[one] - 1))
                scale[one] = better
        if change < 1e-9:
            break
        for season, fishery, age in np.ndindex(n_seasons, n_fisheries, n_ages):
            scaled[season, fishery, age] = fishing[season, fishery, age] * scale[group[fishery]]
    return scale
