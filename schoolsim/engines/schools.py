"""The school model as an engine."""

from dataclasses import dataclass
from pathlib import Path

import xarray as xr

from schoolsim.engines.engine import Engine
from schoolsim.inputs.bundle import Inputs
from schoolsim.observation.observe import Observer
from schoolsim.scenario.settings import SchoolScenario
from schoolsim.schools.size import load_inputs_within_limits
from schoolsim.truth.simulator import Simulator
from schoolsim.truth.tracks import track_writer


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
        model = self.simulator.model
        if folder is None or not model.scenario.output.schools:
            return self.simulator.truth(realisation)
        with track_writer(folder / "schools.h5", model) as watcher:
            return self.simulator.truth(realisation, [watcher])


def prepare(scenario: SchoolScenario, inputs: Inputs | None = None) -> PreparedSchools:
    simulator = Simulator.prepare(scenario, inputs or load_inputs_within_limits(scenario))
    return PreparedSchools(simulator, Observer.prepare(scenario, simulator))


ENGINE = Engine(prepare, Observer.prepare)
