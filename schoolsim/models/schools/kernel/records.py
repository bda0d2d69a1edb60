"""What the model writes down as it runs."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import lean_kernel
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.inputs.grid.zoning import Zoning
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.schools import Schools


class Records(NamedTuple):
    """Stocks are counted at the start of a period, after movement and recruitment. Ages are monthly."""

    numbers: Floats
    """By (month, sex, age)."""
    survivors: Floats
    """By (month, sex, age), at the end of the month."""
    natural_deaths: Floats
    """By month."""
    spawning_tonnes: Floats
    """By (month, FISHED or UNFISHED)."""
    expected_recruits: Floats
    """By (month, FISHED or UNFISHED), before noise."""
    entry_effort: Floats
    """By entry of the inputs' effort, after any multiplier."""
    entry_catch: Floats
    """Likewise, in fish."""
    catch_at_length: Floats
    """By (quarter, part of a fishery, length), in fish."""
    catch_at_age: Floats
    """By (quarter, part of a fishery, sex, age), in fish."""
    zone_numbers: Floats
    """By (quarter, zone, sex, age)."""
    zone_unfished_recruits: Floats
    """By (quarter, zone, age): how many recruits the twin's schools there began with."""
    cell_tonnes: Floats
    """By (quarter, cell)."""
    transfers: Floats
    """By (quarter, zone a quarter ago, zone now), in surviving fish."""
    tag_harvest: Floats
    """By (quarter, tag group, 2): the fish that fishing is expected to take, and would if they were mixed."""
    left_by_nature: Floats
    """Like ``survivors``, without that month's fishing. This and the rest are empty if all schools are alike."""
    zone_sizes: Floats
    """Fish by (quarter, zone, sex, size)."""
    zone_lengths: Floats
    """By (quarter, zone, age): the sum of the fish's lengths."""
    zone_tonnes: Floats
    """By (quarter, zone, 4): biomass and spawning biomass, and then the twin's."""
    zone_exposed: Floats
    """By (quarter, zone, age at its start, 2), over its months: the fish, and those left by nature."""
    sizes_at_age: Floats
    """Fish by (year, sex, age, size), over its censuses."""


def blank_records(life: LifeTable, inputs: Inputs, zoning: Zoning, n_tag_groups: int, n_sizes: int) -> Records:
    months, n_cells = inputs.sst.shape
    quarters, n_zones, n_parts = -(-months // 3), zoning.n_zones, len(zoning.source)
    differ = n_sizes > life.n_ages
    return Records(
        numbers=np.zeros((months, 2, life.n_ages)),
        survivors=np.zeros((months, 2, life.n_ages)),
        natural_deaths=np.zeros(months),
        spawning_tonnes=np.zeros((months, 2)),
        expected_recruits=np.zeros((months, 2)),
        entry_effort=np.zeros(len(inputs.effort.amount)),
        entry_catch=np.zeros(len(inputs.effort.amount)),
        catch_at_length=np.zeros((quarters, n_parts, len(life.length_cm))),
        catch_at_age=np.zeros((quarters, n_parts, 2, life.n_ages)),
        zone_numbers=np.zeros((quarters, n_zones, 2, life.n_ages)),
        zone_unfished_recruits=np.zeros((quarters, n_zones, life.n_ages)),
        cell_tonnes=np.zeros((quarters, n_cells)),
        transfers=np.zeros((quarters, n_zones, n_zones)),
        tag_harvest=np.zeros((quarters, n_tag_groups, 2)),
        left_by_nature=np.zeros((differ * months, 2, life.n_ages)),
        zone_sizes=np.zeros((differ * quarters, n_zones, 2, n_sizes)),
        zone_lengths=np.zeros((differ * quarters, n_zones, life.n_ages)),
        zone_tonnes=np.zeros((differ * quarters, n_zones, 4)),
        zone_exposed=np.zeros((differ * quarters, n_zones, life.n_ages, 2)),
        sizes_at_age=np.zeros((differ * -(-months // 12), 2, life.n_ages, n_sizes)),
    )


@lean_kernel
def take_census(schools: Schools, zone_of_cell: Ints, weight_kg: Floats, records: Records, quarter: int) -> None:
    """Counts the stock by zone and cell, and the fish that have changed zone."""
    in_zone, unfished = records.zone_numbers[quarter], records.zone_unfished_recruits[quarter]
    tonnes, transfers = records.cell_tonnes[quarter], records.transfers[quarter]
    for age, row in enumerate(schools.row_of_age):
        cell, numbers, last_zone = schools.cell[row], schools.numbers[row], schools.last_zone[row]
        recruits, per_male, per_female = (
            schools.unfished_recruits[row],
            weight_kg[0, age] / 1000,
            weight_kg[1, age] / 1000,
        )
        for i in range(np.uint64(schools.filled[row])):
            zone, before, males, females = np.uint32(zone_of_cell[cell[i]]), last_zone[i], numbers[0, i], numbers[1, i]
            in_zone[zone, 0, age] += males
            in_zone[zone, 1, age] += females
            unfished[zone, age] += recruits[i]
            tonnes[cell[i]] += males * per_male + females * per_female
            if before >= 0:
                transfers[np.uint32(before), zone] += males + females
            last_zone[i] = zone
