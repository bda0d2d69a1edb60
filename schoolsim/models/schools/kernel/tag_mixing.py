"""Tagged fish that mix faster than their schools, or that the fleet finds more easily than other fish."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel, lean_kernel
from schoolsim.models.schools.kernel.movement import random_bits
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.sizes import between
from schoolsim.models.schools.kernel.tagging import Tags, note_capture, uniform, whereabouts


@kernel
def mix(tags: Tags, schools: Schools, zone: Ints, key: np.uint64) -> None:
    """Each fish joins any school of its age in its zone, by that school's fish of its sex."""
    n_ages, n_zones = len(schools.row_of_age), zone.max() + 1
    first, places = np.zeros((n_ages, n_zones + 1), np.int64), np.empty(schools.cell.shape, np.int64)
    below = np.zeros((n_ages, 2, schools.cell.shape[1] + 1))
    for age, row in enumerate(schools.row_of_age):
        n = schools.filled[row]
        zones = zone[schools.cell[row, :n]]
        places[age, :n] = np.argsort(zones, kind="mergesort")
        first[age, 1:] = np.cumsum(np.bincount(zones, minlength=n_zones))
        for sex in range(2):
            below[age, sex, 1 : n + 1] = np.cumsum(schools.numbers[row, sex][places[age, :n]])
    for tag in tags.at_large[: tags.n_at_large[0]]:
        age, there = tags.age[tag], zone[whereabouts(tags, tag, schools)[0]]
        own = below[age, tags.sex[tag], first[age, there] : first[age, there + 1] + 1]
        if own[-1] > own[0]:
            chosen = np.searchsorted(own[1:-1], own[0] + uniform(random_bits(key, tag)) * (own[-1] - own[0]), "right")
            tags.place[tag] = places[age, first[age, there] + chosen]


@lean_kernel
def catch_early(
    tags: Tags,
    schools: Schools,
    entries: tuple[Ints, Ints, Floats],
    selected: Floats,
    releases: tuple[Ints, Ints],
    excess: Floats,
    month: int,
    key: np.uint64,
    harvested: Floats,
) -> None:
    """Before its usual fate, each fish meets its cell's fishing mortality times the ``excess`` of its months at large.

    ``selected`` is by (fishery, sex, size), and ``releases`` holds each fish's month and group.
    """
    (entry_cell, entry_fishery, entry_mortality), (released, group), still_at_large = entries, releases, 0
    for tag in tags.at_large[: tags.n_at_large[0]]:
        if month - released[tag] < len(excess):
            (cell, size, beyond), fishing = whereabouts(tags, tag, schools), 0.0
            needed, entry = -np.log1p(-uniform(random_bits(key, tag))), np.searchsorted(entry_cell, cell)
            own, times = entry, excess[month - released[tag]]
            while entry < len(entry_cell) and entry_cell[entry] == cell:
                fishing += entry_mortality[entry] * between(selected[entry_fishery[entry], tags.sex[tag]], size, beyond)
                entry += 1
            harvested[group[tag], 0] -= np.expm1(-times * fishing)
            if needed < times * fishing:
                share = np.expm1(-needed) / np.expm1(-times * fishing) * fishing  # it is uniform again
                while own < entry - 1:
                    share -= entry_mortality[own] * between(selected[entry_fishery[own], tags.sex[tag]], size, beyond)
                    if share < 0:
                        break
                    own += 1
                note_capture(tags, tag, schools, month, entry_fishery[own])
                continue
        tags.at_large[still_at_large] = tag
        still_at_large += 1
    tags.n_at_large[0] = still_at_large
