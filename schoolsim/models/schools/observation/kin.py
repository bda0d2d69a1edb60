"""Close kin among sampled fish.

Each sampled fish draws a mother and a father from the spawners that made its school. A school's fish of one sex are
numbered so that the highest numbers die first: while N are left, they are those below N. So a parent is a school and a
number below its size at spawning, a caught fish has a number among that month's deaths, and kin are equal numbers.
Nothing is ever worked out for a pair that is not kin.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import inline, kernel
from schoolsim.datasets.kin import Kinship
from schoolsim.errors import InputError
from schoolsim.models.schools.kernel.model import State, survival_now
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import Bodies, Survival, between, size_of, survival
from schoolsim.models.schools.observation.fish import Fish, FishSampler, fish_table, joined
from schoolsim.models.schools.observation.haul import Haul, list_schools
from schoolsim.sampling.errors import Streams

MOST_PAIRS = 5_000_000
UNKNOWN = -1
_MOST_FISH = 2**31 - 1  # of one sex in a school; the rest share the last number


class Spawners(NamedTuple):
    """The mature schools of each of the last months, pool by pool. A month's row is its number modulo the rows."""

    first: Ints
    """By (row, pool): where the pool's schools begin, and where the last ends."""
    school: Ints
    fish: Floats
    """By (row, sex, school)."""
    output: Floats
    """Likewise: spawning biomass, cumulative within the pool."""


class KinSampler:
    def __init__(self, model: Model, streams: Streams) -> None:
        scenario, grid, rule = model.scenario, model.inputs.grid, model.scenario.sampling
        self._sampler = FishSampler.of("kin", scenario, streams, rule.kin, rule.kin_years, rule.kin_fisheries)
        self._random, self._fish = streams("kin pedigree"), list[Fish]()
        self._names: list[Ints] = [np.zeros((3, 0), np.int64)]
        # Under the stock's curve a cell's recruits owe nothing to its own spawners, and a zone's are pooled.
        self._pool = (grid.zone if scenario.recruitment.curve == "stock" else np.arange(grid.n_cells)).astype(np.int64)
        rows, room = model.life.n_ages, model.life.n_ages * grid.n_cells
        self._spawners = Spawners(
            np.zeros((rows, self._pool.max() + 2), np.int64),
            np.zeros((rows, room), np.int32),
            *np.zeros((2, rows, 2, room), np.float32),
        )
        first, last = np.subtract(rule.kin_years or [0, 99_999], scenario.time.first_year)
        self._months_needed = range(12 * first - rows, 12 * last + 12)

    def __call__(self, haul: Haul) -> None:
        state, harvest = haul.state, haul.harvest
        if state.month not in self._months_needed:
            return
        _note_spawners(state.schools, state.month, self._pool, state.model.bodies, self._spawners)
        fish = self._sampler.draw(haul)
        if len(fish.month):
            uniforms = self._random.random((len(fish.month), 5))
            self._names.append(
                _name(fish, survival_now(state, harvest), state.schools, self._pool, self._spawners, uniforms)
            )
            self._fish.append(fish)

    def tables(self, state: State) -> dict[str, Any]:
        names = np.concatenate(self._names, axis=1)
        while (twice := pd.Index(names[0]).duplicated()).any():
            names[0, twice] += 1  # no fish is caught twice: this is the schoolmate that was to die just before it
        first, second, kind = _pairs(*names)
        pairs = {"kin_pair_first": first + 1, "kin_pair_second": second + 1, "kin_pair_kind": kind}
        fish = joined(self._fish)
        return fish_table("kin", fish, state) | {name: values.astype(np.int32) for name, values in pairs.items()}


def _pairs(own: Ints, father: Ints, mother: Ints) -> Ints:
    """Rows of the first fish, the second and the kinship. A parent comes before its offspring."""
    found, index = [np.zeros((3, 0), np.int64)], pd.Index(own)
    for parent, other, direct, half in (
        (mother, father, Kinship.MOTHER_OFFSPRING, Kinship.MATERNAL_HALF_SIBLINGS),
        (father, mother, Kinship.FATHER_OFFSPRING, Kinship.PATERNAL_HALF_SIBLINGS),
    ):
        sampled = index.get_indexer(parent)
        offspring = np.flatnonzero(sampled >= 0)
        found.append(np.array([sampled[offspring], offspring, np.full(len(offspring), direct)]))
        broods = pd.DataFrame({"parent": parent, "fish": np.arange(len(parent))})
        broods = broods[(parent != UNKNOWN) & broods.duplicated("parent", keep=False)]
        if (broods["parent"].value_counts() ** 2).sum() > 2 * MOST_PAIRS:
            raise InputError(f"sampling.kin finds over {MOST_PAIRS:,} pairs in so small a stock. Sample fewer fish.")
        first, second = broods.merge(broods, on="parent")[["fish_x", "fish_y"]].to_numpy().T
        first, second = first[first < second], second[first < second]
        full = (other[first] == other[second]) & (other[first] != UNKNOWN)
        siblings = np.array([first, second, np.where(full, Kinship.FULL_SIBLINGS, half)])
        found.append(siblings if parent is mother else siblings[:, ~full])
    pairs = np.concatenate(found, axis=1)
    return pairs[:, np.lexsort(pairs[::-1])]


@inline
def _school_number(schools: Schools, month: int, age: int, place: int) -> int:
    n_ages, n_cells = schools.cell.shape
    return (month - age + n_ages) * n_cells + int(schools.birth_cell[schools.row_of_age[age], place])


@inline
def _fish_number(school: int, sex: int, rank: float) -> int:
    return (2 * school + sex) * (_MOST_FISH + 1) + int(min(rank, _MOST_FISH))


@kernel
def _note_spawners(schools: Schools, month: int, pool_of_cell: Ints, bodies: Bodies, spawners: Spawners) -> None:
    now = month % len(spawners.first)
    mature = bodies.spawning_share.sum(axis=0) > 0
    mature[0] = False  # they have only just been spawned
    first, ages, places = list_schools(schools, pool_of_cell, mature)
    spawners.first[now] = first
    for pool in range(len(first) - 1):
        males = females = 0.0
        for i in range(first[pool], first[pool + 1]):
            fish = schools.numbers[schools.row_of_age[ages[i]], :, places[i]]
            size, beyond = size_of(schools, ages[i], places[i])
            males += fish[0] * bodies.spawning_share[0, ages[i]] * between(bodies.spawning_kg[0], size, beyond)
            females += fish[1] * bodies.spawning_share[1, ages[i]] * between(bodies.spawning_kg[1], size, beyond)
            spawners.school[now, i] = _school_number(schools, month, ages[i], places[i])
            spawners.fish[now, 0, i], spawners.fish[now, 1, i] = fish[0], fish[1]
            spawners.output[now, 0, i], spawners.output[now, 1, i] = males, females


@kernel
def _name(
    fish: Fish, chances: Survival, schools: Schools, pool_of_cell: Ints, spawners: Spawners, uniforms: Floats
) -> Ints:
    """The numbers of each fish, its father and its mother. Those born before the run have no known parents."""
    names = np.full((3, len(fish.month)), UNKNOWN, np.int64)
    for i in range(len(fish.month)):
        month, age, place = fish.month[i], fish.age[i], fish.place[i]
        row = schools.row_of_age[age]
        size, beyond = size_of(schools, age, place)
        left = survival(chances, fish.sex[i], size, beyond, fish.cell[i])
        rank = schools.numbers[row, fish.sex[i], place] * (left + uniforms[i, 0] * (1 - left))
        names[0, i] = _fish_number(_school_number(schools, month, age, place), fish.sex[i], rank)
        then, pool = (month - age) % len(spawners.first), pool_of_cell[schools.birth_cell[row, place]]
        start, stop = spawners.first[then, pool], spawners.first[then, pool + 1]
        for sex in range(2 if month >= age and stop > start else 0):
            output = spawners.output[then, sex, start:stop]
            if output[-1] > 0:
                j = start + np.searchsorted(output[:-1], uniforms[i, 1 + sex] * output[-1], side="right")
                rank = spawners.fish[then, sex, j] * uniforms[i, 3 + sex]
                names[1 + sex, i] = _fish_number(spawners.school[then, j], sex, rank)
    return names
