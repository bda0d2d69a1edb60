"""What the model writes down as it runs."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.ocean.inputs import Inputs
from schoolsim.models.schools.ocean.zoning import Zoning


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


def blank_records(life: LifeTable, inputs: Inputs, zoning: Zoning, n_tag_groups: int) -> Records:
    months, n_cells = inputs.sst.shape
    quarters, n_zones, n_parts = -(-months // 3), zoning.n_zones, len(zoning.source)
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
    )


@kernel
def take_census(schools: Schools, zone_of_cell: Ints, weight_kg: Floats, records: Records, quarter: int) -> None:
    """Counts the stock by zone and cell, and the fish that have changed zone."""
    in_zone, unfished = records.zone_numbers[quarter], records.zone_unfished_recruits[quarter]
    tonnes, transfers = records.cell_tonnes[quarter], records.transfers[quarter]
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row]):
            cell, males, females = (
                schools.cell[row, i],
                schools.numbers[row, 0, i],
                schools.numbers[row, 1, i],
            )
            zone = zone_of_cell[cell]
            in_zone[zone, 0, age] += males
            in_zone[zone, 1, age] += females
            unfished[zone, age] += schools.unfished_recruits[row, i]
            tonnes[cell] += (males * weight_kg[0, age] + females * weight_kg[1, age]) / 1000
            if schools.last_zone[row, i] >= 0:
                transfers[schools.last_zone[row, i], zone] += males + females
            schools.last_zone[row, i] = zone
