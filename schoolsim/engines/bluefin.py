"""The bluefin simulation as an engine."""

from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from schoolsim.bluefin.build import build_model
from schoolsim.bluefin.observe import Observer
from schoolsim.bluefin.truth import pool_truth
from schoolsim.cohorts.model import Model, run
from schoolsim.engines.engine import Engine
from schoolsim.scenario.bluefin import BluefinScenario


@dataclass(frozen=True, eq=False)
class PreparedBluefin:
    scenario: BluefinScenario
    observer: Observer
    sources: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def model(self, realisation: int) -> Model:
        return build_model(self.scenario, realisation)

    def truth(self, realisation: int, folder: Path | None = None) -> xr.Dataset:
        return pool_truth(self.scenario, run(self.model(realisation), self.scenario.seed, realisation))


def prepare(scenario: BluefinScenario) -> PreparedBluefin:
    build_model(scenario, 1)  # depletions that are out of reach are found before a folder is made
    return PreparedBluefin(scenario, Observer(scenario))


ENGINE = Engine(prepare, Observer)
