"""The school model in the loop."""

from copy import deepcopy
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.fields import load_fields
from schoolsim.models.schools.inputs.ready import Inputs, TagReleases
from schoolsim.models.schools.inputs.tags.load import designed_tags
from schoolsim.models.schools.kernel import future
from schoolsim.models.schools.kernel.model import planned_effort, start, step
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.observation.fieldwork import Fieldwork
from schoolsim.models.schools.observation.observer import Observer, Watched
from schoolsim.models.schools.settings.scenario import STAND_IN
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.truth.pooling import pool_fishing, pool_truth
from schoolsim.models.world import Plan, drawn_years

Mark = tuple[future.Mark, Fieldwork | None]
_RECENT_OCEAN_YEARS = 10


def inputs_with_future(past: Model) -> Inputs:
    """With the fields and the tag releases of the closed loop's years too."""
    scenario, inputs = past.scenario, past.inputs
    years, tags = scenario.time.years_and(scenario.mse.years), inputs.tags
    if scenario.tagging.design.fish_per_year and scenario.tagging.releases != 0:
        later = designed_tags(scenario, inputs.grid, inputs.effort, years[past.months // 12 :], "as-given")
        tags = TagReleases(*map(np.concatenate, zip(vars(tags).values(), vars(later).values(), strict=True)))
    return replace(inputs, fields=load_fields(scenario, inputs.grid, years)[0], tags=tags)


class SchoolWorld:
    def __init__(self, simulator: Simulator, observer: Observer, inputs: Inputs, realisation: int) -> None:
        past = simulator.model
        scenario, n_years = past.scenario, past.months // 12
        if scenario.output.schools:
            raise InputError("The closed loop does not write schools.h5. Remove output.schools.")
        usual = n_years if scenario.inputs.sst == STAND_IN else _RECENT_OCEAN_YEARS
        ocean = drawn_years(scenario, realisation, "ocean", n_years, scenario.mse.ocean_years or usual)
        effort = drawn_years(scenario, realisation, "effort", n_years, scenario.mse.effort_years)
        self._observer, self._model = (
            observer,
            future.with_future(replace(past, inputs=inputs), ocean, effort, inputs.fields),
        )
        self._state = start(
            self._model, simulator.first_schools(realisation), realisation, replicate=simulator.replicate(realisation)
        )
        self._projected, self._fieldwork = simulator.projected, observer.fieldwork(self._model, realisation)
        self.n_years, self.reported_stocks = n_years, list[str]()

    @cached_property
    def history(self) -> xr.Dataset:
        self._step(12 * self.n_years)
        return self.truth()

    def mark(self) -> Mark:
        return future.mark(self._state), deepcopy(self._fieldwork)

    def restore(self, mark: Mark) -> None:
        if mark[0].month != self._state.month:
            future.restore(self._state, mark[0])
            self._fieldwork = deepcopy(mark[1])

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
            recent_rates=self._recent_rates if month else None,
        )

    @cached_property
    def _recent_rates(self) -> Floats:
        model, last = self._model, self.n_years
        first = max(last - model.scenario.mse.effort_years, 0)
        entries = slice(*model.first_entry[[12 * first, 12 * last]])
        spent = self._state.records.entry_effort[entries]
        effort = np.bincount(model.inputs.effort.fishery[entries], spent, len(model.scenario.fisheries))
        return ratio(self._tonnes(first, last), effort, otherwise=0)

    def fish(self, effort: Floats) -> Floats:
        self._step(12, effort)
        year = self._state.month // 12
        return self._tonnes(year - 1, year)[:, None]

    def _tonnes(self, first_year: int, stop_year: int) -> Floats:
        """By fishery."""
        fish = self._state.records.catch_at_length[4 * first_year : 4 * stop_year].sum(axis=0)
        return np.bincount(self._model.zoning.source, fish @ self._model.life.weight_at_length_kg / 1000).astype(float)

    def observed(self, samples: bool, lag_years: int = 0) -> xr.Dataset:
        state, table = future.so_far(self._state), self._observer.size_table
        if table is not None:  # the last year's sample sizes go on
            table = np.concatenate([table, np.tile(table[-4:], (state.month // 12 - len(table) // 4, 1))])
        observer = replace(self._observer, scenario=state.model.scenario, size_table=table)
        watched = Watched(state, self._fieldwork, lag_years) if self._fieldwork else None
        return observer.observe(pool_fishing(state, self.history), watched, samples=samples)

    def truth(self) -> xr.Dataset:
        state = future.so_far(self._state)
        return pool_truth(state, self._projected, self._fieldwork.truths(state) if self._fieldwork else {})

    def _step(self, months: int, effort: Floats | None = None) -> None:
        step(self._state, months, entry_effort=effort, watchers=[self._fieldwork] if self._fieldwork else [])
