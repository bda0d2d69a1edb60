"""Where a cohort's fish are expected to be, as a chain of moves between neighbouring cells, with its gradient."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import expit

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.kernel import movement
from schoolsim.models.schools.kernel.model import State

_SPAWNERS_FOLLOWED = 0.95
_WIDEST_STRETCH = 2.0


class CohortChain:
    """Its fish are born, fished and turned back by cold water as in a whole run, and steer as the kernel's do."""

    def __init__(self, run: State) -> None:
        model, records = run.model, run.records
        life, grid, rule = model.life, model.inputs.grid, model.scenario.movement
        self._zone, (self._start, self._end, north) = grid.zone, _neighbours(grid)
        cells = np.eye(grid.n_cells)
        self.rises = sparse.csr_array(cells[self._end] - cells[self._start])
        slopes = np.array(movement.slopes_by_cell(grid, cells))[
            (north == 0).astype(int)[:, None], :, np.c_[self._start, self._end]
        ]
        forward = np.where(north == 0, grid.column[self._end] - grid.column[self._start], north)
        self._felt = sparse.csr_array(forward[:, None] * slopes.mean(axis=1))
        """By (move, cell): what takes log habitat to the rise that a fish feels on the way."""
        stretch = np.minimum(np.cos(np.radians(grid.lat[self._start])) ** -2, _WIDEST_STRETCH)
        self._ease = np.where(north == 0, stretch, _mean_gradient(run)[self._start, model.walk.reach + north])
        born = (model.nursery * run.recruitment_noise).sum(axis=0)
        self._recruits = np.bincount(grid.zone, born) / born.sum()
        self._nursery = model.nursery.mean(axis=0) / (1 if model.inputs.habitat is None else model.inputs.habitat)
        kg = np.array(
            [(life.unfished_per_recruit * one).sum(axis=0) for one in (life.mature_weight_kg, life.weight_kg)]
        )
        ages = min(int(np.searchsorted(np.cumsum(kg[0]), _SPAWNERS_FOLLOWED * kg[0].sum())) + 1, life.n_ages)
        in_zone = np.eye(grid.n_zones)[[fishery.zone - 1 for fishery in model.scenario.fisheries.values()]]
        caught, present = in_zone.T @ records.catch_at_age.sum(axis=(0, 2)), 3 * records.zone_numbers.sum(axis=(0, 2))
        variance = model.walk.step_sd[1 : ages + 1] ** 2 * (1 + rule.journey_chance * rule.journey_stretch**2)
        parts = max(int(np.ceil(variance.max() * np.bincount(self._start, self._ease).max(initial=0))), 1)
        self._variance, self._kg = np.repeat(variance, parts) / parts, np.repeat(kg[:, : len(variance)], parts, axis=1)
        self._escape = np.repeat(np.exp(-ratio(caught, present, otherwise=0) / parts)[grid.zone].T, parts, axis=0)

    def follow(self, log_habitat: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        """Lifetime kg by (spawners or biomass, cell), and what takes a gradient by those to one by log habitat."""
        start, end, cells = self._start, self._end, len(self._zone)
        room, uphill = self._nursery * np.exp(log_habitat), expit(self._felt @ log_habitat)
        within = room / np.maximum(np.bincount(self._zone, room), 1e-300)[self._zone]
        rate, fish = self._ease * uphill, np.empty((len(self._variance) + 1, cells))
        flows = sparse.csr_array((np.r_[rate, -rate], (np.r_[end, start], np.r_[start, start])), (cells, cells))
        fish[0] = self._recruits[self._zone] * within
        for step, variance in enumerate(self._variance):
            fish[step + 1] = (fish[step] + variance * (flows @ fish[step])) * self._escape[step]

        def backwards(by_kg: Floats) -> Floats:
            worth, after, reverse = np.zeros(cells), np.empty((len(self._variance), cells)), flows.T.tocsr()
            direct = self._kg.T @ by_kg
            for step in range(len(after) - 1, -1, -1):
                after[step] = worth * self._escape[step]
                worth = after[step] + self._variance[step] * (reverse @ after[step]) + direct[step]
            by_rate = self._variance @ ((after[:, end] - after[:, start]) * fish[:-1, start])
            at_birth = fish[0] * (worth - np.bincount(self._zone, within * worth)[self._zone])
            return self._felt.T @ (by_rate * rate * (1 - uphill)) + at_birth

        return self._kg @ fish[:-1], backwards


def _neighbours(grid: Grid) -> tuple[Ints, Ints, Ints]:
    """For each move to an adjoining cell: where it starts, where it ends, and the rows that it goes north."""
    beside, (north, east) = np.pad(grid.cell_index, 1, constant_values=-1), np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
    ends = beside[grid.row[:, None] + 1 + north, grid.column[:, None] + 1 + east]
    start, way = np.nonzero(ends >= 0)
    return start, ends[start, way], north[way]


def _mean_gradient(run: State) -> Floats:
    """That of eq. 20, over the months of a mean year."""
    walk, sst = run.model.walk, run.model.ocean.sst
    conditions, gradients = movement.blank_conditions(walk), []
    for month in sst.reshape(-1, 12, sst.shape[1]).mean(axis=0):
        movement.set_conditions(conditions, walk, month, np.full(len(month), 0.5))
        gradients.append(conditions.gradient.copy())
    return np.mean(gradients, axis=0)
