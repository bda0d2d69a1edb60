"""A realisation month by month, cut down to what a moving map can hold."""

from dataclasses import dataclass, field

import numpy as np

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import of_schools
from schoolsim.models.schools.kernel.tagging import ALONE

MOST_CELL_VALUES, MOST_SCHOOL_SIGHTINGS, MOST_TAG_SIGHTINGS = 900_000, 380_000, 15_000
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(eq=False)
class Film:
    """A watcher. It keeps every cell, and follows a sample of the schools and of the tagged fish all their lives."""

    months: Ints
    """Of the frames: all, unless the ocean is too large."""
    gears: list[str]
    tonnes: Floats
    """By (frame, cell), before the month's deaths."""
    effort: Floats
    """By (gear, frame, cell)."""
    schools: Floats
    """By (frame, age, school followed): y and x in cells, and tonnes, which are 0 where there is no school."""
    tags: list[Floats] = field(default_factory=list)
    """For each frame, by fish: its number, y, x, and 1 if it was caught in that month."""

    @classmethod
    def blank(cls, model: Model) -> "Film":
        gears, n_cells, n_ages = list(dict.fromkeys(model.zoning.gears)), model.inputs.grid.n_cells, model.life.n_ages
        least = -(-model.months * n_cells * (2 + len(gears)) // MOST_CELL_VALUES)
        months = np.arange(0, model.months, next((one for one in (1, 3, 6) if one >= least), -(-least // 12) * 12))
        followed = int(np.clip(MOST_SCHOOL_SIGHTINGS // (len(months) * n_ages), 1, min(n_cells, 12)))
        by_cell = np.zeros((1 + len(gears), len(months), n_cells))
        return cls(months, gears, by_cell[0], by_cell[1:], np.zeros((len(months), n_ages, followed, 3)))

    def __call__(self, state: State, _: Harvest) -> None:
        if (frame := len(self.tags)) == len(self.months) or state.month != self.months[frame]:
            return
        model, schools, tonnes = state.model, state.schools, _tonnes(state)
        self.tonnes[frame] = np.bincount(schools.cell.ravel(), tonnes.ravel(), self.tonnes.shape[1])
        now = slice(model.first_entry[state.month], model.first_entry[state.month + 1])
        gear = np.array([self.gears.index(one) for one in model.zoning.gears])
        entries = gear[model.zoning.fishery[model.entry_part[now]]], model.inputs.effort.cell[now]
        self.effort[:, frame] = total_by(state.records.entry_effort[now], entries, self.effort[:, frame].shape)

        row, followed = schools.row_of_age[:, None], self.schools.shape[2]
        offset, filled = (state.month - np.arange(len(row))[:, None]) * _GOLDEN % 1, schools.filled[row]
        place = ((np.arange(followed) + offset) * np.maximum(filled, followed) / followed).astype(int)
        self.schools[frame] = np.stack([one[row, place] for one in (schools.y, schools.x, tonnes)], axis=-1)
        self.tags.append(_tagged_fish(state))

    def thinned_tags(self) -> tuple[list[Floats], int]:
        """The frames of every nth tagged fish, and n."""
        every = max(1, -(-sum(map(len, self.tags)) // MOST_TAG_SIGHTINGS))
        return [one[one[:, 0] % every == 0, 1:] for one in self.tags], every


def _tonnes(state: State) -> Floats:
    """By (row, place)."""
    schools, weight_kg = state.schools, state.model.bodies.weight_kg
    if len(schools.growth_age):
        (_, row, place), kg = schools.live(), np.zeros(schools.cell.shape)
        kg[row, place] = (schools.numbers[row, :, place] * of_schools(weight_kg, schools)).sum(axis=1)
        return kg / 1000
    by_row = weight_kg.T[np.argsort(schools.row_of_age), None] / 1000
    return (by_row @ schools.numbers)[:, 0] * (np.arange(schools.cell.shape[1]) < schools.filled[:, None])


def _tagged_fish(state: State) -> Floats:
    tags, schools = state.tags, state.schools
    alive, caught = tags.at_large[: tags.n_at_large[0]], np.flatnonzero(tags.caught_month == state.month)
    fish = np.concatenate([alive, caught])
    y, x, is_caught = tags.y[fish], tags.x[fish], np.arange(len(fish)) >= len(alive)
    schooling = ~is_caught & (tags.place[fish] != ALONE)
    where = schools.row_of_age[tags.age[fish[schooling]] - 1], tags.place[fish[schooling]]  # they have aged already
    y[schooling], x[schooling] = schools.y[where], schools.x[where]
    return np.array([fish, y, x, is_caught], np.float32).T
