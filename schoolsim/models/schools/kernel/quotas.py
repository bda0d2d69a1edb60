"""Fishing by catch: each month, the fishing mortality that takes each quota is solved for.

A catch that is spread by the fish gives every cell of a zone the same mortality. Such cells are one ground, which is
worked out once, through the entries of its first cell: the *leads*.
"""

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.compiled import kernel, lean_kernel
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.inputs.ready import Quotas
from schoolsim.models.schools.kernel import own_rates
from schoolsim.models.schools.kernel.exploitation import Harvest, add_up_fishing
from schoolsim.models.schools.kernel.schools import Schools

TOLERANCE = 1e-6
_MOST_ROUNDS = 200


class QuotaHarvest(Harvest):
    """Replaces the mortality of the entries that have a quota, in the array that it is given."""

    def __init__(
        self, life: LifeTable, n_cells: int, quotas: Quotas, multiplier: Floats, in_tonnes: Bools, highest: float
    ) -> None:
        super().__init__(life, n_cells)
        self._quotas, self._highest = quotas, highest
        self._wanted = np.append(quotas.amount * multiplier[quotas.fishery], -1.0)  # the last is for no quota
        self._units = np.where(in_tonnes[:, None], life.weight_at_length_kg / 1000, 1.0)
        self._by_cell, self._everywhere = np.zeros((n_cells, 2, life.n_ages)), np.ones(n_cells)

    def work_out(
        self,
        schools: Schools,
        cell: Ints,
        fishery: Ints,
        mortality: Floats,
        entry_catch: Floats,
        catch_at_length: Floats,
    ) -> None:
        life, quota = self._life, self._quotas.of_entry[self.first_entry : self.first_entry + len(cell)]
        quota = quota if len(quota) else np.full(len(cell), -1, quota.dtype)
        self.entry_cell, self.entry_fishery, self.entry_mortality = cell, fishery, mortality
        self.entry_catch, self._lead = entry_catch, np.empty(len(cell), np.int64)
        scale = self._everywhere if self.mortality_scale is None else self.mortality_scale
        n_grounds, leads = _share_grounds(cell, fishery, quota, mortality, scale, self.ground_of_cell, self._lead)
        vars(self).update(self._views(n_grounds))
        if len(schools.growth_age):
            own_rates.pool(schools, self.ground_of_cell, n_grounds - 1, self.numbers)
            own_rates.pool(
                schools, np.arange(len(scale), dtype=np.uint32), len(scale), self._by_cell.transpose(1, 2, 0)
            )
        else:
            _pool_by_cell(schools, self.ground_of_cell, self._by_cell, self.numbers)
        self._scale_mortality()
        np.matmul(self.numbers.transpose(0, 2, 1), life.length_given_age, out=self._numbers_at_length)
        self._leads = cell[leads], fishery[leads], mortality[leads]
        _solve(
            self.ground_of_cell, *self._leads, *_own_quotas(quota[leads], self._wanted), self._highest,
            self._numbers_at_length, self.selectivity, self.selectivity * self._units, self._natural, self.fishing,
        )  # fmt: skip
        mortality[:] = self._leads[2][self._lead]
        self._fish(*self._leads, np.zeros(len(leads)), catch_at_length)

    def count_ages(self, schools: Schools, catch_at_age: Floats) -> None:
        """This also gives each entry its catch."""
        self._count_ages(schools, *self._leads, catch_at_age)
        _catch_by_cell(self.entry_cell, self._lead, self._by_cell, self._by_entry[1], self.entry_catch)

    def exposed_by_cell(self) -> Floats:
        at_length = self._by_cell.transpose(1, 0, 2) @ self._life.length_given_age
        return (at_length * self.exposure[:, self.ground_of_cell]).sum(axis=0)


@kernel
def _share_grounds(
    cell: Ints, fishery: Ints, quota: Ints, mortality: Floats, natural: Floats, ground_of_cell: Ints, lead: Ints
) -> tuple[int, Ints]:
    """Gives cells with like entries and mortality one ground, and each entry its lead. The last ground is unfished."""
    n_cells = len(ground_of_cell)
    leads, first_lead = np.empty(len(cell), np.int64), np.zeros(n_cells + 1, np.int64)
    ground_of_cell[:] = n_cells
    start = n_grounds = 0
    while start < len(cell):
        size = 1
        while start + size < len(cell) and cell[start + size] == cell[start]:
            size += 1
        ground = n_grounds
        for other in range(n_grounds):
            same = first_lead[other + 1] - first_lead[other] == size
            same = same and natural[cell[start]] == natural[cell[leads[first_lead[other]]]]
            for i in range(size if same else 0):
                ours, theirs = start + i, leads[first_lead[other] + i]
                if (fishery[ours], quota[ours], mortality[ours]) != (fishery[theirs], quota[theirs], mortality[theirs]):
                    same = False
                    break
            if same:
                ground = other
                break
        if ground == n_grounds:
            n_grounds += 1
            first_lead[n_grounds] = first_lead[ground] + size
            for i in range(size):
                leads[first_lead[ground] + i] = start + i
        for i in range(size):
            lead[start + i] = first_lead[ground] + i
        ground_of_cell[cell[start]] = ground
        start += size
    for one in range(n_cells):
        ground_of_cell[one] = min(ground_of_cell[one], n_grounds)
    return n_grounds + 1, leads[: first_lead[n_grounds]]


@lean_kernel
def _pool_by_cell(schools: Schools, ground_of_cell: Ints, by_cell: Floats, by_ground: Floats) -> None:
    by_cell.fill(0)
    by_ground.fill(0)
    for age, row in enumerate(schools.row_of_age):
        cell, numbers = schools.cell[row], schools.numbers[row]
        for i in range(schools.filled[row]):
            for sex in range(2):
                by_cell[cell[i], sex, age] += numbers[sex, i]
                by_ground[sex, age, ground_of_cell[cell[i]]] += numbers[sex, i]


@kernel
def _own_quotas(quota: Ints, wanted: Floats) -> tuple[Ints, Floats]:
    """Numbers the month's quotas from 0, and gives what each wants."""
    own = np.unique(quota)
    return np.searchsorted(own, quota), wanted[own]


@lean_kernel
def note_effort(quota: Ints, mortality: Floats, fishery: Ints, catchability: Floats, effort: Floats) -> None:
    """That which took each entry's part of a quota."""
    for entry in range(len(quota)):
        if quota[entry] >= 0:
            effort[entry] = mortality[entry] / catchability[fishery[entry]]


@kernel
def _solve(
    ground_of_cell: Ints,
    cell: Ints,
    fishery: Ints,
    mortality: Floats,
    quota: Ints,
    wanted: Floats,
    highest: float,
    numbers: Floats,
    selectivity: Floats,
    counted: Floats,
    natural: Floats,
    fishing: Floats,
) -> None:
    """The usual iteration on Baranov's equation: each quota's mortality is scaled by its catch wanted over taken.

    An entry whose quota wants -1 keeps its mortality. The others' is at first only in proportion to their effort.
    """
    effort, scale = mortality.copy(), np.zeros(len(wanted))
    at_ceiling, per_unit = np.zeros(len(wanted)), np.zeros(len(wanted))
    mean_numbers, spared = np.empty(fishing.shape), np.exp(-natural)
    for _ in range(_MOST_ROUNDS):
        for entry in range(len(cell)):
            if wanted[quota[entry]] >= 0:
                mortality[entry] = min(scale[quota[entry]] * effort[entry], highest)
        add_up_fishing(ground_of_cell, cell, fishery, mortality, selectivity, fishing)
        for ground, length in np.ndindex(fishing.shape):
            rate, own = fishing[ground, length], min(ground, natural.shape[1] - 1)
            escape, mean_numbers[ground, length] = np.exp(-rate) if rate else 1.0, 0
            for sex in range(2):
                exposed = (1 - escape * spared[sex, own, length]) / (rate + natural[sex, own, length])
                mean_numbers[ground, length] += numbers[sex, ground, length] * exposed
        at_ceiling[:] = per_unit[:] = 0
        for entry in range(len(cell)):
            present, catchable = mean_numbers[ground_of_cell[cell[entry]]], 0.0
            for length in range(len(present)):
                catchable += counted[fishery[entry], length] * present[length]
            if mortality[entry] >= highest:
                at_ceiling[quota[entry]] += highest * catchable
            else:
                per_unit[quota[entry]] += effort[entry] * catchable
        settled = True
        for one in range(len(wanted)):
            taken = at_ceiling[one] + scale[one] * per_unit[one]
            can_change = per_unit[one] > 0 or taken > wanted[one]
            if wanted[one] >= 0 and can_change and abs(taken - wanted[one]) > TOLERANCE * wanted[one]:
                settled = False
                if at_ceiling[one] < wanted[one]:
                    scale[one] = min((wanted[one] - at_ceiling[one]) / per_unit[one], 1e100)
                else:
                    scale[one] = 0  # too many are at the ceiling, so come up to it afresh
        if settled:
            break


@lean_kernel
def _catch_by_cell(cell: Ints, lead: Ints, by_cell: Floats, chance: Floats, entry_catch: Floats) -> None:
    for entry in range(len(cell)):
        total = 0.0
        for sex in range(2):
            present, own = by_cell[cell[entry], sex], chance[sex, lead[entry]]
            for age in range(len(present)):
                total += present[age] * own[age]
        entry_catch[entry] += total
