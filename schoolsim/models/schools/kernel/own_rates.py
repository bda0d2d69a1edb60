"""The loops over schools that grow and die at their own rates. Those over schools that are alike are far simpler."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel, lean_kernel
from schoolsim.models.schools.kernel.records import Records
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.sizes import Bodies, Survival, size_at


def begin_lives(schools: Schools, vigour: Floats | None) -> None:
    """Of the month's new schools. ``vigour`` is by cell."""
    row = schools.row_of_age[0]
    schools.growth_age[row], schools.unfished_share[row] = 0, 0.5
    schools.vigour[row] = 1 if vigour is None else vigour[schools.birth_cell[row]]


@lean_kernel
def count_spawners(schools: Schools, bodies: Bodies, tonnes: Floats) -> None:
    """By (cell, FISHED or UNFISHED)."""
    tonnes[:] = 0
    kg, n_ages = bodies.spawning_kg, len(schools.row_of_age)
    for age, row in enumerate(schools.row_of_age):
        of_males, of_females = bodies.spawning_share[0, age] / 1000, bodies.spawning_share[1, age] / 1000
        cell, numbers, twin = schools.cell[row], schools.numbers[row], schools.unfished_share[row]
        for i in range(schools.filled[row] if of_males or of_females else 0):
            size, beyond = size_at(schools.growth_age[row, i], n_ages)
            low, high = np.uint32(size), np.uint32(size + 1)
            male = of_males * (kg[0, low] + beyond * (kg[0, high] - kg[0, low]))
            female = of_females * (kg[1, low] + beyond * (kg[1, high] - kg[1, low]))
            tonnes[cell[i], 0] += male * numbers[0, i] + female * numbers[1, i]
            tonnes[cell[i], 1] += (male * twin[0, i] + female * twin[1, i]) * schools.unfished_recruits[row, i]


@lean_kernel
def take_census(schools: Schools, zone_of_cell: Ints, bodies: Bodies, records: Records, quarter: int) -> None:
    """What the usual census cannot tell from ages. It goes after that one, and weighs the cells anew."""
    by_size, lengths, tonnes = records.zone_sizes[quarter], records.zone_lengths[quarter], records.zone_tonnes[quarter]
    in_cell, at_age = records.cell_tonnes[quarter], records.sizes_at_age[quarter // 4]
    in_cell[:] = 0
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row]):
            size, beyond = size_at(schools.growth_age[row, i], len(schools.row_of_age))
            low, high, cell, within = np.uint32(size), np.uint32(size + 1), schools.cell[row, i], 1 - beyond
            zone = np.uint32(zone_of_cell[cell])
            for sex in range(2):
                fish = schools.numbers[row, sex, i]
                twin = schools.unfished_recruits[row, i] * schools.unfished_share[row, sex, i]
                weight = (within * bodies.weight_kg[sex, low] + beyond * bodies.weight_kg[sex, high]) / 1000
                mature = (within * bodies.spawning_kg[sex, low] + beyond * bodies.spawning_kg[sex, high]) / 1000
                mature *= bodies.spawning_share[sex, age]
                by_size[zone, sex, low] += within * fish
                by_size[zone, sex, high] += beyond * fish
                at_age[sex, age, low] += within * fish
                at_age[sex, age, high] += beyond * fish
                lengths[zone, age] += fish * (
                    within * bodies.length_cm[sex, low] + beyond * bodies.length_cm[sex, high]
                )
                in_cell[cell] += fish * weight
                tonnes[zone, 0] += fish * weight
                tonnes[zone, 1] += fish * mature
                tonnes[zone, 2] += twin * weight
                tonnes[zone, 3] += twin * mature


@lean_kernel
def pool(schools: Schools, place_of_cell: Ints, n_places: int, pooled: Floats) -> None:
    """Adds up the fish by (sex, size, place). Cells whose place is ``n_places`` or more are left out."""
    pooled.fill(0)
    for row in schools.row_of_age:
        cell, numbers = schools.cell[row], schools.numbers[row]
        for i in range(schools.filled[row]):
            place = place_of_cell[cell[i]]
            if place < n_places:
                size, beyond = size_at(schools.growth_age[row, i], len(schools.row_of_age))
                for sex in range(2):
                    pooled[sex, np.uint32(size), place] += (1 - beyond) * numbers[sex, i]
                    pooled[sex, np.uint32(size + 1), place] += beyond * numbers[sex, i]


@kernel
def add_catch_at_age(
    schools: Schools, ground_of_cell: Ints, ground: Ints, fishery: Ints, chance: Floats, catch: Floats
) -> None:
    """``ground`` and ``fishery`` are by entry, sorted by ground, and ``chance`` is by (sex, entry, size)."""
    first = np.searchsorted(ground, np.arange(ground_of_cell.max() + 2)).astype(np.uint32)
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row]):
            own = ground_of_cell[schools.cell[row, i]]
            for entry in range(first[own], first[own + 1]):
                size, beyond = size_at(schools.growth_age[row, i], len(schools.row_of_age))
                for sex in range(2):
                    low, high = chance[sex, entry, np.uint32(size)], chance[sex, entry, np.uint32(size + 1)]
                    catch[np.uint32(fishery[entry]), sex, age] += schools.numbers[row, sex, i] * (
                        low + beyond * (high - low)
                    )


@lean_kernel
def live_a_month(
    schools: Schools, chances: Survival, growth: Floats, zone_of_cell: Ints, records: Records, month: int
) -> float:
    """Each school and its twin die, and then grow at the rate of their cell. It gives the deaths in unfished cells."""
    series, on_ground, unfished = chances.natural, chances.on_ground, chances.on_ground.shape[2] - 1
    exposed, deaths = records.zone_exposed[month // 3], 0.0
    for age, row in enumerate(schools.row_of_age):
        cell, numbers, twin = schools.cell[row], schools.numbers[row], schools.unfished_share[row]
        growth_age, age_then = schools.growth_age[row], age - month % 3
        before, spared, after = records.numbers[month], records.left_by_nature[month], records.survivors[month]
        before[:, age] = spared[:, age] = after[:, age] = 0
        for i in range(schools.filled[row]):
            size, beyond = size_at(growth_age[i], len(schools.row_of_age))
            low, high, there = np.uint32(size), np.uint32(size + 1), cell[i]
            ground, excess, zone = chances.ground_of_cell[there], chances.excess[there], np.uint32(zone_of_cell[there])
            male = female = 0.0
            for term in range(series.shape[1]):  # as natural_survival does, for both sexes at once
                power = np.uint32(series.shape[1] - 1 - term)
                male = male * excess + series[low, power, 0] + beyond * (series[high, power, 0] - series[low, power, 0])
                female = (
                    female * excess + series[low, power, 1] + beyond * (series[high, power, 1] - series[low, power, 1])
                )
            if age_then >= 0:
                exposed[zone, age_then, 0] += numbers[0, i] + numbers[1, i]
                exposed[zone, age_then, 1] += numbers[0, i] * male + numbers[1, i] * female
            for sex in range(2):
                fish, natural = numbers[sex, i], female if sex else male
                if ground == unfished:
                    numbers[sex, i] = fish * natural
                    deaths += fish * (1 - natural)
                else:
                    smaller = on_ground[sex, low, ground]
                    numbers[sex, i] = fish * (smaller + beyond * (on_ground[sex, high, ground] - smaller))
                twin[sex, i] *= natural
                before[sex, age] += fish
                spared[sex, age] += fish * natural
                after[sex, age] += numbers[sex, i]
            growth_age[i] += schools.vigour[row, i] * growth[there]
    return deaths
