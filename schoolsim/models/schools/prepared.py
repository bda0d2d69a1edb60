"""A school scenario with all that its realisations share."""

from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import xarray as xr

from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.observation.observer import Observer, Watched
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.size import load_inputs_within_limits
from schoolsim.models.schools.truth.planned import planned_truths
from schoolsim.models.schools.truth.tracks import track_writer
from schoolsim.models.schools.world import SchoolWorld, inputs_with_future


@dataclass(frozen=True, eq=False)
class PreparedSchools:
    simulator: Simulator
    observer: Observer

    @property
    def sources(self) -> dict[str, str]:
        return self.simulator.model.inputs.sources

    @property
    def notes(self) -> tuple[str, ...]:
        return self.simulator.model.inputs.notes

    def truth(self, realisation: int, folder: Path | None = None) -> xr.Dataset:
        return self.run(realisation, folder)[0]

    def run(self, realisation: int, folder: Path | None = None) -> tuple[xr.Dataset, Watched | None]:
        model = self.simulator.model
        fieldwork = self.observer.fieldwork(model, realisation)
        tracks = track_writer(folder / "schools.h5", model) if folder and model.scenario.output.schools else None
        with tracks or nullcontext() as tracker:
            state = self.simulator.run(realisation, [one for one in (tracker, fieldwork) if one])
        extras = fieldwork.truths(state) if fieldwork else {}
        if self.observer.plan and not model.zoning.is_new:
            extras |= planned_truths(state, self.observer.plan)
        truth = self.simulator.pooled(state, extras)
        return truth, Watched(state, fieldwork) if fieldwork else None

    @cached_property
    def _inputs_with_future(self) -> Inputs:
        return inputs_with_future(self.simulator.model)

    def world(self, realisation: int) -> SchoolWorld:
        return SchoolWorld(self.simulator, self.observer, self._inputs_with_future, realisation)


def prepare(scenario: SchoolScenario, inputs: Inputs | None = None) -> PreparedSchools:
    simulator = Simulator.prepare(scenario, inputs or load_inputs_within_limits(scenario))
    return PreparedSchools(simulator, Observer.prepare(scenario, simulator.model))
