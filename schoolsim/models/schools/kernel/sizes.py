"""The sizes of schools that grow and die at their own rates.

Such a school has a *growth age*: the months after recruitment at which a fish of the growth curve is as large. The
curves are tabled at *sizes*: every month of a lifetime, and then a few whole years. A school's fish are shared between
the two sizes nearest to it. If all schools are alike, a size is an age.
"""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import inline
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.settings.life import MaturityByLength
from schoolsim.models.schools.settings.scenario import SchoolScenario

FURTHER_YEARS = 8
_LEAST_TERM = 1e-13


class Bodies(NamedTuple):
    """By (sex, size)."""

    length_cm: Floats
    weight_kg: Floats
    spawning_kg: Floats
    """This times ``spawning_share`` is a fish's spawning biomass."""
    spawning_share: Floats
    """By (sex, age)."""


class Survival(NamedTuple):
    """One month's chances to live."""

    ground_of_cell: Ints
    on_ground: Floats
    """By (sex, size, ground). The last ground is unfished, and holds only if all schools are alike."""
    natural: Floats
    """By (size, power, sex): survival without fishing, as a series in ``excess``. Empty if all schools are alike."""
    excess: Floats
    """By cell: the multiplier of natural mortality, less the middle of its range."""


def size_table(scenario: SchoolScenario, life: LifeTable) -> LifeTable:
    if not scenario.schools_differ:
        return life
    return life_table(scenario, np.append(life.age_months, life.age_months[-1] + 12 * np.arange(1, FURTHER_YEARS + 1)))


def bodies_of(scenario: SchoolScenario, life: LifeTable, sizes: LifeTable) -> Bodies:
    length_cm = sizes.length_given_age @ sizes.length_cm
    if isinstance(scenario.maturity, MaturityByLength):
        return Bodies(length_cm, sizes.weight_kg, sizes.mature_weight_kg, np.ones_like(life.weight_kg))
    return Bodies(length_cm, sizes.weight_kg, sizes.weight_kg, life.mature_weight_kg / life.weight_kg)


def survival_series(sizes: LifeTable, multipliers: Floats | None) -> tuple[Floats, float]:
    """Taylor's series of natural survival in the multiplier of mortality, and the multiplier that it is taken at."""
    least, most = (1.0, 1.0) if multipliers is None else (multipliers.min(), multipliers.max())
    middle, rate = float(least + most) / 2, sizes.mortality_per_month[:, None]
    term, terms = sizes.length_given_age * np.exp(-middle * rate), list[Floats]()
    while np.abs(coefficient := term.sum(axis=-1)).max() * (most - middle) ** len(terms) > _LEAST_TERM:
        terms.append(coefficient)
        term = -term * rate / len(terms)
    return np.ascontiguousarray(np.transpose(terms, (2, 0, 1))), middle


def of_schools(by_size: Floats, schools: Schools) -> Floats:
    """By (live school, sex), from values by (sex, size)."""
    (age, row, place), n_ages = schools.live(), len(schools.row_of_age)
    tabled = np.append(np.arange(n_ages), n_ages - 1 + 12 * np.arange(1, by_size.shape[1] - n_ages + 1))
    growth_age = schools.growth_age[row, place] if len(schools.growth_age) else age
    return np.column_stack([np.interp(growth_age, tabled, of_sex) for of_sex in by_size])


@inline
def size_at(growth_age: float, n_ages: int) -> tuple[int, float]:
    """The size just below, and the share of the fish that are of the next."""
    last = n_ages - 1
    position = growth_age if growth_age < last else last + min((growth_age - last) / 12, FURTHER_YEARS - 1e-9)
    return int(position), position - int(position)


@inline
def size_of(schools: Schools, age: int, place: int) -> tuple[int, float]:
    if not len(schools.growth_age):
        return int(age), 0.0
    return size_at(schools.growth_age[schools.row_of_age[age], place], len(schools.row_of_age))


@inline
def between(by_size: Floats, size: int, beyond: float) -> float:
    return by_size[size] + beyond * (by_size[size + 1] - by_size[size]) if beyond else by_size[size]


@inline
def natural_survival(chances: Survival, sex: int, size: int, beyond: float, cell: int) -> float:
    if not len(chances.natural):
        return chances.on_ground[sex, size, -1]
    series, excess, smaller, larger = chances.natural, chances.excess[cell], 0.0, 0.0
    for power in range(series.shape[1] - 1, -1, -1):
        smaller, larger = smaller * excess + series[size, power, sex], larger * excess + series[size + 1, power, sex]
    return smaller + beyond * (larger - smaller)


@inline
def survival(chances: Survival, sex: int, size: int, beyond: float, cell: int) -> float:
    ground = chances.ground_of_cell[cell]
    if ground == chances.on_ground.shape[2] - 1:
        return natural_survival(chances, sex, size, beyond, cell)
    return between(chances.on_ground[sex, :, ground], size, beyond)
