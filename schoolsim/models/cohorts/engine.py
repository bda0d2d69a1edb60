"""The cohort model as an engine."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schoolsim.models.cohorts.settings.needs import NEEDS
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.engine import Conditioned, Description, Engine, Observing, Prepared


class CohortEngine(Engine[CohortScenario]):
    settings = CohortScenario
    needs = NEEDS

    def prepare(self, scenario: CohortScenario) -> Prepared:
        from schoolsim.models.cohorts.prepared import prepare

        return prepare(scenario)

    def observer(self, scenario: CohortScenario) -> Observing:
        from schoolsim.models.cohorts.observation import Observer

        return Observer(scenario)

    def describe(self, scenario: CohortScenario) -> Description:
        from schoolsim.models.cohorts.describe import describe

        return describe(scenario)

    def condition(
        self, scenario: CohortScenario, files: Mapping[str, Path], settings: Mapping[str, Any]
    ) -> Conditioned:
        from schoolsim.models.cohorts.conditioning.condition import condition_on_files

        return condition_on_files(scenario, files["catch"], files.get("index"), settings)


ENGINE = CohortEngine()
