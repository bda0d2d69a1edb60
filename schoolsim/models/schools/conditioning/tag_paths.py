"""The returns that are expected of some releases, through the fishing of a whole run.

A sample of the fish swims as the kernel's do, on the same random numbers in every trial. None is caught: each month
counts by the chance that the fish is alive, caught and reported then.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.conditioning.trial import FITTING_SEED
from schoolsim.models.schools.kernel import movement
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.movement import Conditions, Room, Walk, random_bits, set_conditions, swim
from schoolsim.models.schools.settings.life import Movement
from schoolsim.models.schools.settings.sampling import Tagging
from schoolsim.sphere import great_circle_km
from schoolsim.streams import stream

FISH, MONTHS = 12_000, 36


class Paths(NamedTuple):
    """By (fish, months since release)."""

    km: Floats
    fishing: Floats
    """The mortality that it meets; 0 once it is no longer followed."""
    reported: Floats
    """The part of that which gives returns."""


class _Fish(NamedTuple):
    month: Ints
    followed: Ints
    """For so many months."""
    age: Ints
    y: Floats
    x: Floats
    cell: Ints


class _Fishing(NamedTuple):
    first_entry: Ints
    """By month x cells + cell."""
    fishery: Ints
    mortality: Floats
    selected: Floats
    """By (year, fishery, age)."""
    reporting: Floats


def in_the_run(months: Ints, first_year: int, run_months: int) -> Ints:
    """Months since the run began, of months since year 0. Those outside it take the same month of its nearest year."""
    year, month = np.divmod(months - 12 * first_year, 12)
    last = run_months // 12 - 1
    return 12 * np.where(year > last, max(last - 2, 0), year.clip(0)) + month


def followed_months(months: Ints, last_month: int, first_year: int, run_months: int) -> Ints:
    """For how long the returns of each release count: until the real ones or the run end."""
    return np.minimum(last_month + 1 - months, run_months - in_the_run(months, first_year, run_months)).clip(0, MONTHS)


@dataclass(frozen=True, eq=False)
class Followed:
    run: State
    releases: pd.DataFrame
    """As in TagRecords, with every length known. A position may be NaN."""
    last_month: int
    errors_km: Floats
    """Of a position. Each fish takes one of these, in any direction."""

    @cached_property
    def sample(self) -> pd.DataFrame:
        rows = self.releases.sort_values(["month", "cell", "length_cm"])
        running = rows["count"].cumsum().to_numpy()
        return rows.iloc[running.searchsorted((np.arange(FISH) + 0.5) / FISH * running[-1])]

    @cached_property
    def _fish(self) -> _Fish:
        model, rows = self.run.model, self.sample
        grid, cell, month = model.inputs.grid, rows["cell"].to_numpy(), rows["month"].to_numpy()
        drawn = stream(FITTING_SEED, 0, "places of release").random((2, FISH))
        y, x = grid.within(cell, rows["lat"].to_numpy(), rows["lon"].to_numpy(), drawn)
        age = np.abs(model.life.mean_length_cm.mean(axis=0) - rows["length_cm"].to_numpy()[:, None]).argmin(axis=1)
        run = model.scenario.time.first_year, model.months
        followed = np.minimum(followed_months(month, self.last_month, *run), model.life.n_ages - age)
        return _Fish(in_the_run(month, *run), followed, age, y, x, cell.astype(np.uint32))

    @cached_property
    def _fishing(self) -> _Fishing:
        run, model = self.run, self.run.model
        effort, cells = model.inputs.effort, model.inputs.grid.n_cells
        curves = model.life.selectivity[None] if model.selectivity is None else model.selectivity
        selected = curves @ model.life.length_given_age.mean(axis=0).T
        return _Fishing(
            np.searchsorted(effort.month.astype(np.int64) * cells + effort.cell, np.arange(model.months * cells + 1)),
            effort.fishery.astype(np.int64),
            run.records.entry_effort * run.catchability[effort.month, effort.fishery],
            np.ascontiguousarray(np.broadcast_to(selected, (model.months // 12, *selected.shape[1:]))),
            np.array([one.reporting_rate for one in model.scenario.fisheries.values()]),
        )

    @cached_property
    def _natural(self) -> Floats:
        model = self.run.model
        by_age = -np.log(model.life.survival.mean(axis=0))
        return by_age.take(self._fish.age[:, None] + np.arange(MONTHS), mode="clip")

    def paths(self, rule: Movement) -> Paths:
        model, fish = self.run.model, self._fish
        grid, (y, x, fishing, reported) = model.inputs.grid, np.zeros((4, FISH, MONTHS))
        walk = movement.plan_walk(rule, grid, model.life.mean_length_cm.mean(axis=0), model.inputs.habitat)
        now = fish._replace(y=fish.y.copy(), x=fish.x.copy(), cell=fish.cell.copy())
        ocean = movement.blank_conditions(walk), movement.room_for(1), model.ocean.sst, model.chance_west
        _follow(now, walk, ocean, self._fishing, (y, x, fishing, reported))
        random = stream(FITTING_SEED, 0, "errors of position")
        off, angle = random.choice(self.errors_km, FISH) / grid.cell_km, random.uniform(0, 2 * np.pi, FISH)
        places = (fish.y + off * np.sin(angle))[:, None], (fish.x + off * np.cos(angle))[:, None], y, x
        degrees = [
            start + grid.size_degrees * one.astype(np.float32)
            for start, one in zip((grid.lat_south, grid.lon_west) * 2, places, strict=True)
        ]
        return Paths(great_circle_km(*degrees), fishing, reported)

    def returns(self, paths: Paths, rule: Tagging) -> Floats:
        """For each fish that is released, by (fish, months since release)."""
        excess = np.append(rule.early_excess, np.zeros(MONTHS))[:MONTHS]
        early, usual = excess * paths.fishing, paths.fishing + self._natural
        lost = early + usual + rule.shedding_per_year / 12
        escaped = np.exp(-early)
        caught = (1 - escaped) / (paths.fishing + 1e-300) - escaped * np.expm1(-usual) / usual
        return np.exp(lost - np.cumsum(lost, axis=1)) * caught * paths.reported


@kernel
def _follow(
    fish: _Fish,
    walk: Walk,
    ocean: tuple[Conditions, Room, Floats, Floats],
    fleet: _Fishing,
    found: tuple[Floats, Floats, Floats, Floats],
) -> None:
    (conditions, room, sst, chance_west), (y, x, fishing, reported) = ocean, found
    for month in range(fish.month.min(), (fish.month + fish.followed).max()):
        set_conditions(conditions, walk, sst[month], chance_west[month], month)
        for one in np.flatnonzero((fish.month <= month) & (month < fish.month + fish.followed)):
            since, own = month - fish.month[one], slice(one, one + 1)
            if since:
                room.bits[0] = random_bits(np.uint64(FITTING_SEED), one * MONTHS + since)
                swim(
                    fish.y[own],
                    fish.x[own],
                    fish.cell[own],
                    walk.step_sd[fish.age[one] + since],
                    walk,
                    conditions,
                    room,
                )
            y[one, since], x[one, since], place = fish.y[one], fish.x[one], month * len(walk.row) + fish.cell[one]
            for entry in range(fleet.first_entry[place], fleet.first_entry[place + 1]):
                rate = fleet.mortality[entry] * fleet.selected[month // 12, fleet.fishery[entry], fish.age[one] + since]
                fishing[one, since] += rate
                reported[one, since] += rate * fleet.reporting[fleet.fishery[entry]]
