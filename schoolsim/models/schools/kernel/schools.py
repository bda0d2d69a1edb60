"""The schools, as flat arrays."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints


class Schools(NamedTuple):
    """A ring with one row per birth month. The first ``filled`` places of a row hold its schools.

    Ageing moves no data: ``row_of_age`` turns by one, and the newborn take the row of the oldest.
    """

    row_of_age: Ints
    filled: Ints
    birth_cell: Ints
    cell: Ints
    y: Floats
    """Position north of the grid's south edge, in cells."""
    x: Floats
    """Position east of the grid's west edge, in cells."""
    numbers: Floats
    """By (row, sex, place)."""
    unfished_recruits: Floats
    """The school's first size in the unexploited twin. With its age, that gives its size there now."""
    last_zone: Ints
    """Its zone at the last quarterly census, or -1."""
    growth_age: Floats
    """See sizes.py. This and the rest have no rows if all schools of an age are alike."""
    vigour: Floats
    """What multiplies its speed of growth."""
    unfished_share: Floats
    """By (row, sex, place): the share of its recruits that are left in the twin."""

    def copy(self) -> "Schools":
        return Schools._make(array.copy() for array in self)

    def grow_older(self) -> None:
        """Ages every school by a month. The oldest leave."""
        oldest = self.row_of_age[-1]
        self.row_of_age[1:] = self.row_of_age[:-1]
        self.row_of_age[0] = oldest
        self.filled[oldest] = 0

    def live(self) -> tuple[Ints, Ints, Ints]:
        """The age index, row and place of every school, youngest first."""
        age, place = np.nonzero(np.arange(self.cell.shape[1]) < self.filled[self.row_of_age, None])
        return age, self.row_of_age[age], place


def no_schools(n_ages: int, n_cells: int, differ: bool = False) -> Schools:
    shape, rows = (n_ages, n_cells), n_ages * differ
    return Schools(
        row_of_age=np.arange(n_ages),
        filled=np.zeros(n_ages, np.int64),
        birth_cell=np.zeros(shape, np.uint32),
        cell=np.zeros(shape, np.uint32),
        y=np.zeros(shape),
        x=np.zeros(shape),
        numbers=np.zeros((n_ages, 2, n_cells)),
        unfished_recruits=np.zeros(shape),
        last_zone=np.zeros(shape, np.int32),
        growth_age=np.zeros((rows, n_cells)),
        vigour=np.ones((rows, n_cells)),
        unfished_share=np.zeros((rows, 2, n_cells)),
    )
