"""A bluefin scenario with all that its realisations share."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import xarray as xr

from schoolsim.models.bluefin.build import build_model
from schoolsim.models.bluefin.observation import Observer
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.bluefin.truth import pool_truth
from schoolsim.models.cohorts.model import Model, State, run
from schoolsim.models.cohorts.world import CohortWorld


@dataclass(frozen=True, eq=False)
class PreparedBluefin:
    scenario: BluefinScenario
    observer: Observer
    sources: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def model(self, realisation: int) -> Model:
        return build_model(self.scenario, realisation)

    def truth(self, realisation: int, folder: Path | None = None) -> xr.Dataset:
        return pool_truth(self.scenario, self._history(realisation))

    def world(self, realisation: int) -> CohortWorld:
        pool = partial(pool_truth, self.scenario)
        return CohortWorld(self.scenario, self._history(realisation), pool, self.observer.observe)

    def _history(self, realisation: int) -> State:
        return run(self.model(realisation), self.scenario.seed, realisation)


def prepare(scenario: BluefinScenario) -> PreparedBluefin:
    build_model(scenario, 1)  # depletions that are out of reach are found before a folder is made
    return PreparedBluefin(scenario, Observer(scenario))
