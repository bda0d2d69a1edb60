"""A cohort scenario with all that its realisations share."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import xarray as xr

from schoolsim.models.cohorts.build import Simulator
from schoolsim.models.cohorts.observation import Observer
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.cohorts.truth import pool_truth
from schoolsim.models.cohorts.world import CohortWorld


@dataclass(frozen=True, eq=False)
class PreparedCohorts:
    simulator: Simulator
    observer: Observer

    @property
    def sources(self) -> dict[str, str]:
        return {}

    @property
    def notes(self) -> tuple[str, ...]:
        scenario = self.simulator.scenario
        ends = {name: scenario.time.series_from + len(one.effort) - 1 for name, one in scenario.fisheries.items()}
        held = [f"{name} after {end}" for name, end in ends.items() if end < scenario.time.last_year]
        notes = [f"Effort stays at its last value for {', '.join(held)}."] if held else []
        if not any(stock.recruitment.sd or stock.growth.k_cv for stock in scenario.stocks.values()):
            notes.append("Every realisation has the same history, as stocks.*.recruitment.sd and growth.k_cv are 0.")
        return tuple(notes)

    def truth(self, realisation: int, folder: Path | None = None) -> xr.Dataset:
        return pool_truth(self.simulator.scenario, self.simulator.run(realisation))

    def world(self, realisation: int) -> CohortWorld:
        scenario = self.simulator.scenario
        return CohortWorld(
            scenario,
            self.simulator.run(realisation),
            partial(pool_truth, scenario),
            Observer(scenario, in_loop=True).observe,
        )


def prepare(scenario: CohortScenario) -> PreparedCohorts:
    simulator = Simulator(scenario)
    simulator.model(1)  # works out what realisations share, and finds any fault before a folder is made
    return PreparedCohorts(simulator, Observer(scenario))
