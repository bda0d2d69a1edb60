"""A month's catch and schools, in the forms that the samplers share."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.schools import Schools


class Listed(NamedTuple):
    """Schools, pool by pool. A pool is a set of cells."""

    first: Ints
    """Where each pool begins, and where the last ends."""
    age: Ints
    place: Ints


@dataclass(eq=False)
class Haul:
    """The schools still have their numbers from before it."""

    state: State
    harvest: Harvest

    @cached_property
    def catch(self) -> Floats:
        """Fish by (entry, length)."""
        return self.harvest.catch_by_entry()

    @cached_property
    def by_cell(self) -> Listed:
        n_ages, n_cells = self.state.schools.cell.shape
        return Listed(*list_schools(self.state.schools, np.arange(n_cells), np.ones(n_ages, bool)))


@kernel
def list_schools(schools: Schools, pool_of_cell: Ints, wanted: Bools) -> tuple[Ints, Ints, Ints]:
    """Those of the ``wanted`` ages."""
    first = np.zeros(pool_of_cell.max() + 2, np.int64)
    for age, row in enumerate(schools.row_of_age):
        for cell in schools.cell[row, : schools.filled[row] * wanted[age]]:
            first[pool_of_cell[cell] + 1] += 1
    first = np.cumsum(first)
    free, ages, places = first.copy(), np.empty(first[-1], np.uint16), np.empty(first[-1], np.uint32)
    for age, row in enumerate(schools.row_of_age):
        for place, cell in enumerate(schools.cell[row, : schools.filled[row] * wanted[age]]):
            slot = free[pool_of_cell[cell]]
            ages[slot], places[slot], free[pool_of_cell[cell]] = age, place, slot + 1
    return first, ages, places
