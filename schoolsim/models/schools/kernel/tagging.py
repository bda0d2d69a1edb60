"""Tagged fish, one by one. They follow schools, or swim as those do, and change nothing in the stock."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.compiled import inline, kernel, lean_kernel
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.ready import TagReleases
from schoolsim.models.schools.inputs.tags.releases import RELEASE_SEED
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.movement import Conditions, Room, Walk, random_bits, swim
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.sizes import Survival, between, natural_survival, size_at, size_of, survival
from schoolsim.streams import stream

ALONE = -1
_PLAUSIBLE = 1e-3  # a school takes a fish only if the length is this likely, relative to the likeliest age


class Tags(NamedTuple):
    """By tagged fish, in order of release."""

    release_cell: Ints
    release_bin: Ints
    release_y: Floats
    """This and the next two are empty if the fish join schools."""
    release_x: Floats
    party: Ints
    """The release that it still travels with, or ALONE."""
    sex: Ints
    age: Ints
    place: Ints
    """Of its school in the ring's row for its age, or ALONE."""
    y: Floats
    """This and the next three are of a fish that is alone."""
    x: Floats
    cell: Ints
    growth_age: Floats
    caught_month: Ints
    """-1 unless it has been caught."""
    caught_by: Ints
    at_large: Ints
    """The fish that are alive, in the first ``n_at_large[0]`` places."""
    n_at_large: Ints
    n_released: Ints


def release_places(releases: TagReleases, grid: Grid) -> tuple[Floats, Floats, Ints]:
    """Each fish's y and x, and the number of its release. One with only a cell has a point drawn for the month."""
    events, event = np.unique(releases.month.astype(np.int64) * grid.n_cells + releases.cell, return_inverse=True)
    drawn = np.reshape([stream(RELEASE_SEED, int(one), "place in its cell").random(2) for one in events], (-1, 2))[
        event
    ]
    y, x = grid.within(releases.cell, releases.lat, releases.lon, drawn.T)
    return (
        y,
        x,
        pd.DataFrame({"event": event, "y": y, "x": x}).groupby(["event", "y", "x"], sort=False).ngroup().to_numpy(),
    )


def untagged_fish(releases: TagReleases, life: LifeTable, places: tuple[Floats, Floats, Ints] | None) -> Tags:
    y, x, party = places or (np.zeros(0), np.zeros(0), np.zeros(0, np.int64))

    def ints(value: int = 0) -> Ints:
        return np.full(len(releases.cell), value, np.int64)

    return Tags(
        release_cell=releases.cell.astype(np.int64),
        release_bin=np.searchsorted(life.length_edges_cm[1:-1], releases.length_cm, side="right"),
        release_y=y,
        release_x=x,
        party=party.copy(),
        sex=ints(),
        age=ints(),
        place=ints(),
        y=np.zeros(len(releases.cell)),
        x=np.zeros(len(releases.cell)),
        cell=ints(),
        growth_age=np.zeros(len(releases.cell)),
        caught_month=ints(-1),
        caught_by=ints(-1),
        at_large=ints(),
        n_at_large=np.zeros(1, np.int64),
        n_released=np.zeros(1, np.int64),
    )


def age_likelihoods(life: LifeTable, n_ages: int) -> tuple[Floats, Floats]:
    """By (sex, length, size): P(length given size) where it is plausible, and P(age given length) with no school.

    A length that no age reaches goes to the age with the nearest mean.
    """
    likelihood = life.length_given_age.transpose(0, 2, 1).copy()
    nearest = np.abs(life.mean_length_cm[:, None, :] - life.length_cm[:, None]).argmin(axis=-1, keepdims=True)
    likelihood += (likelihood.max(axis=-1, keepdims=True) == 0) * (np.arange(life.n_ages) == nearest)
    likelihood[likelihood < _PLAUSIBLE * likelihood.max(axis=-1, keepdims=True)] = 0
    of_ages = likelihood[..., :n_ages].copy()
    of_ages[..., -1] += ~of_ages.any(axis=-1)
    return likelihood, np.cumsum(of_ages * life.unfished_per_recruit[:, None, :n_ages], axis=-1)


@inline
def uniform(bits: np.uint64) -> float:
    return float(bits >> np.uint64(11)) * 2.0**-53


@inline
def _choose(cumulative: Floats, share: float) -> int:
    return int(np.searchsorted(cumulative, share * cumulative[-1], side="right"))


@kernel
def release(
    tags: Tags, first: int, stop: int, schools: Schools, walk: Walk, likelihood: Floats, alone: Floats, key: np.uint64
) -> None:
    """Gives each fish a sex, then a school of its cell, by the school's numbers of that sex and length.

    One that travels with its release takes only the school's age and size.
    """
    ages, places = np.empty(schools.cell.size, np.int64), np.empty(schools.cell.size, np.int64)
    cumulative, n = np.empty((2, schools.cell.size)), 0
    for tag in range(first, stop):
        cell, length = tags.release_cell[tag], tags.release_bin[tag]
        new_cell = tag == first or cell != tags.release_cell[tag - 1]
        if new_cell:
            n = _schools_in(schools, cell, ages, places)
        if new_cell or length != tags.release_bin[tag - 1]:
            for sex in range(2):
                total = 0.0
                for i in range(n):
                    size, beyond = size_of(schools, ages[i], places[i])
                    fish = schools.numbers[schools.row_of_age[ages[i]], sex, places[i]]
                    total += fish * between(likelihood[sex, length], size, beyond)
                    cumulative[sex, i] = total
        bits = random_bits(key, tag)
        sex = tags.sex[tag] = int(bits & np.uint64(1))
        if n and cumulative[sex, n - 1] > 0:
            i = _choose(cumulative[sex, :n], uniform(bits))
            tags.age[tag], tags.place[tag] = ages[i], places[i]
        else:
            tags.age[tag], tags.place[tag] = _choose(alone[sex, length], uniform(bits)), ALONE
            tags.y[tag], tags.x[tag], tags.cell[tag] = walk.row[cell] + 0.5, walk.column[cell] + 0.5, cell
            tags.growth_age[tag] = tags.age[tag]
        if len(tags.party):
            if tags.place[tag] != ALONE:
                age, has_own = tags.age[tag], len(schools.growth_age) > 0
                tags.growth_age[tag] = schools.growth_age[schools.row_of_age[age], tags.place[tag]] if has_own else age
            tags.place[tag], tags.y[tag], tags.x[tag], tags.cell[tag] = (
                ALONE,
                tags.release_y[tag],
                tags.release_x[tag],
                cell,
            )
        tags.at_large[tags.n_at_large[0]] = tag
        tags.n_at_large[0] += 1
        tags.n_released[0] += 1


@inline
def _schools_in(schools: Schools, cell: int, ages: Ints, places: Ints) -> int:
    n = 0
    for age, row in enumerate(schools.row_of_age):
        cells = schools.cell[row]
        for place in range(schools.filled[row]):
            if cells[place] == cell:
                ages[n], places[n] = age, place
                n += 1
    return n


@lean_kernel
def move_loners(tags: Tags, walk: Walk, conditions: Conditions, key: np.uint64, room: Room, parting: float) -> None:
    """A fish with no school walks as one. Until it parts from its release, it has the random numbers of that."""
    for tag in tags.at_large[: tags.n_at_large[0]]:
        if tags.place[tag] == ALONE:
            room.bits[0], own = random_bits(key, tag), slice(tag, tag + 1)
            if len(tags.party) and tags.party[tag] != ALONE:
                if uniform(random_bits(room.bits[0], 1)) < parting:
                    tags.party[tag] = ALONE
                else:
                    room.bits[0] = random_bits(key, -2 - tags.party[tag])
            swim(tags.y[own], tags.x[own], tags.cell[own], walk.step_sd[tags.age[tag]], walk, conditions, room)


@inline
def whereabouts(tags: Tags, tag: int, schools: Schools) -> tuple[int, int, float]:
    """A fish's cell and size."""
    age, place = tags.age[tag], tags.place[tag]
    if place != ALONE:
        size, beyond = size_of(schools, age, place)
        return np.int64(schools.cell[schools.row_of_age[age], place]), size, beyond  # type: ignore[return-value]
    size, beyond = size_at(tags.growth_age[tag], len(schools.row_of_age))
    return tags.cell[tag], size, beyond


@inline
def note_capture(tags: Tags, tag: int, schools: Schools, month: int, fishery: int) -> None:
    tags.caught_month[tag], tags.caught_by[tag] = month, fishery
    if tags.place[tag] != ALONE:
        row, place = schools.row_of_age[tags.age[tag]], tags.place[tag]
        tags.y[tag], tags.x[tag] = schools.y[row, place], schools.x[row, place]


def compare_with_untagged(
    tags: Tags, group: Ints, schools: Schools, zone: Ints, chances: Survival, harvest: Floats
) -> None:
    """Adds up, by group, the share of each tagged fish that fishing takes, and that of its zone's fish of its size.

    That share is of the fish that natural mortality alone would have left.
    """
    spared = np.zeros((chances.on_ground.shape[1] + 1, zone.max() + 1, 2))
    wanted = np.full(len(schools.row_of_age), len(schools.growth_age) > 0)
    _compare(tags, group, schools, zone, chances, (wanted, spared, np.zeros_like(spared)), harvest)


@lean_kernel
def _compare(
    tags: Tags,
    group: Ints,
    schools: Schools,
    zone: Ints,
    chances: Survival,
    room: tuple[Bools, Floats, Floats],
    harvest: Floats,
) -> None:
    wanted, spared, left = room
    for tag in tags.at_large[: tags.n_at_large[0]]:
        wanted[tags.age[tag]] = True
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row] * wanted[age]):
            (size, beyond), cell = size_of(schools, age, i), schools.cell[row, i]
            for sex in range(2):
                stratum, fish = (size + (beyond > 0.5), zone[cell], sex), schools.numbers[row, sex, i]
                spared[stratum] += fish * natural_survival(chances, sex, size, beyond, cell)
                left[stratum] += fish * survival(chances, sex, size, beyond, cell)
    for tag in tags.at_large[: tags.n_at_large[0]]:
        (there, size, beyond), sex = whereabouts(tags, tag, schools), tags.sex[tag]
        like = size + (beyond > 0.5), zone[there], sex
        if spared[like] > 0:
            own = survival(chances, sex, size, beyond, there) / natural_survival(chances, sex, size, beyond, there)
            harvest[group[tag], 0] += 1 - own
            harvest[group[tag], 1] += 1 - left[like] / spared[like]


def meet_fates(
    tags: Tags,
    schools: Schools,
    harvest: Harvest,
    chances: Survival,
    sizes: LifeTable,
    growth: Floats,
    month: int,
    key: np.uint64,
) -> None:
    """Each fish lives, dies, or is caught by one of its cell's fisheries, with the chances of eq. 26-28."""
    entries = harvest.entry_cell, harvest.entry_fishery, harvest.entry_mortality
    curves = sizes.length_given_age, harvest.selectivity, harvest.exposure
    _meet_fates(tags, schools, entries, chances, curves, growth, month, key)


@lean_kernel
def _meet_fates(
    tags: Tags,
    schools: Schools,
    entries: tuple[Ints, Ints, Floats],
    chances: Survival,
    curves: tuple[Floats, Floats, Floats],
    growth: Floats,
    month: int,
    key: np.uint64,
) -> None:
    (entry_cell, entry_fishery, entry_mortality), (length_given_size, selectivity, exposure) = entries, curves
    still_at_large = 0
    for tag in tags.at_large[: tags.n_at_large[0]]:
        (cell, size, beyond), sex, age = whereabouts(tags, tag, schools), tags.sex[tag], tags.age[tag]
        ground, chance = chances.ground_of_cell[cell], uniform(random_bits(key, tag))
        if chance >= 1 - survival(chances, sex, size, beyond, cell):
            if age + 1 < len(schools.row_of_age):
                tags.age[tag] += 1
                tags.growth_age[tag] += growth[cell]
                tags.at_large[still_at_large] = tag
                still_at_large += 1
            continue
        entry = np.searchsorted(entry_cell, cell)
        smaller, larger = length_given_size[sex, size], length_given_size[sex, size + (beyond > 0)]
        while entry < len(entry_cell) and entry_cell[entry] == cell:
            fishery, exposed = entry_fishery[entry], 0.0
            for length in range(selectivity.shape[1]):
                share = smaller[length] + beyond * (larger[length] - smaller[length])
                exposed += share * selectivity[fishery, length] * exposure[sex, ground, length]
            chance -= entry_mortality[entry] * exposed
            if chance < 0:
                note_capture(tags, tag, schools, month, fishery)
                break
            entry += 1
    tags.n_at_large[0] = still_at_large
