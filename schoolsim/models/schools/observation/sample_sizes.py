"""A table of given sample sizes.

`sampling.size_table` is a table of `year, quarter, fishery, size`: the whole number of fish to measure. `fishery` is a
name or a number, as for effort. A quarter and fishery that is left out has no sample, and one that is repeated is an
error. Rows outside the run's years are skipped; a table with no row inside them is an error.
"""

import math

import numpy as np

from schoolsim.arrays import Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.effort_files import fishery_numbers
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.streams import stream
from schoolsim.tables.read import read_table


def sample_size_table(scenario: SchoolScenario) -> Ints | None:
    """Fish to measure by (quarter, fishery), unless one rule holds for all. It is the same in every realisation."""
    rule, fisheries = scenario.sampling, scenario.fisheries
    if rule.size_table:
        return read_sample_sizes(rule.size_table, scenario)
    if not rule.size or not any(one.sampled or one.sample_multiplier != 1 for one in fisheries.values()):
        return None
    years, sizes = np.repeat(scenario.time.years, 4), []
    for name, one in fisheries.items():
        chance = np.interp(years, *np.transpose(one.sampled)) if one.sampled else 1
        is_sampled = stream(0, 0, f"samples of {name}").random(len(years)) < chance
        sizes.append(is_sampled * min(math.ceil(round(rule.size * one.sample_multiplier, 6)), 10**9))
    return np.transpose(sizes)


def read_sample_sizes(path: str, scenario: SchoolScenario) -> Ints:
    """Fish to measure by (quarter, fishery). The table may run beyond the scenario's years."""
    names, years = list(scenario.fisheries), scenario.time.years
    table = read_table(path, ("year", "quarter", "fishery", "size"), words=names).in_years(years)
    quarter = 4 * (table.years() - years[0]) + table.integers("quarter", 1, 4) - 1
    fishery, size = fishery_numbers(table, names), table.integers("size", 0, 10**9)
    table.refuse_repeats([quarter, fishery], "quarter and fishery")
    in_run = (quarter >= 0) & (quarter < 4 * len(years))
    if not in_run.any() and not scenario.imitates_a_fit:
        raise InputError(f"{path}: no row is in {years[0]}-{years[-1]}. Change the table or the run's years.")
    sizes = np.zeros((4 * len(years), len(names)), np.int64)
    sizes[quarter[in_run], fishery[in_run]] = size[in_run]
    return sizes
