"""The school model in the loop."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.models.schools.kernel import future
from schoolsim.models.schools.kernel.model import planned_effort, start, step
from schoolsim.models.schools.observation.observer import Observer
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.truth.pooling import pool_fishing, pool_truth
from schoolsim.models.world import Plan, drawn_years


class SchoolWorld:
    def __init__(self, simulator: Simulator, observer: Observer, fields: dict[str, Floats], realisation: int) -> None:
        past = simulator.model
        scenario, n_years = past.scenario, past.months // 12
        if scenario.samples_as_it_runs or scenario.output.schools:
            raise InputError(
                "The closed loop has no output.schools, grid.simulated_zones, or sampling.fish_per_school, by_cell, "
                "otoliths or kin. Remove them."
            )
        ocean = drawn_years(scenario, realisation, "ocean", n_years, n_years)
        effort = drawn_years(scenario, realisation, "effort", n_years, scenario.mse.effort_years)
        self._observer, self._model = observer, future.with_future(past, ocean, effort, fields)
        self._state = start(self._model, simulator.first_schools(realisation), realisation)
        self._projected = simulator.projected
        self.n_years, self.reported_stocks = n_years, list[str]()

    @cached_property
    def history(self) -> xr.Dataset:
        step(self._state, 12 * self.n_years)
        return self.truth()

    def mark(self) -> future.Mark:
        return future.mark(self._state)

    def restore(self, mark: future.Mark) -> None:
        future.restore(self._state, mark)

    def plan(self) -> Plan:
        model, month = self._model, self._state.month
        effort, grid, year = model.inputs.effort, model.inputs.grid, slice(*model.first_entry[[month, month + 12]])
        cell = effort.cell[year]
        return Plan(
            names=[(name, name) for name in model.scenario.fisheries],
            n_zones=model.zoning.n_zones,
            fishery=effort.fishery[year],
            month=effort.month[year] % 12 + 1,
            zone=model.zoning.zone[cell] + 1,
            effort=planned_effort(self._state, year),
            position=(grid.lat[cell], grid.lon[cell]),
        )

    def fish(self, effort: Floats) -> Floats:
        step(self._state, 12, entry_effort=effort)
        quarter = self._state.month // 3
        caught = self._state.records.catch_at_length[quarter - 4 : quarter].sum(axis=(0, 1))
        return np.array([caught @ self._model.life.weight_at_length_kg / 1000])

    def observed(self, samples: bool) -> xr.Dataset:
        state, table = future.so_far(self._state), self._observer.size_table
        if table is not None:  # the last year's sample sizes go on
            table = np.concatenate([table, np.tile(table[-4:], (state.month // 12 - len(table) // 4, 1))])
        observer = replace(self._observer, scenario=state.model.scenario, size_table=table)
        return observer.observe(pool_fishing(state, self.history), samples=samples)

    def truth(self) -> xr.Dataset:
        return pool_truth(future.so_far(self._state), self._projected)
