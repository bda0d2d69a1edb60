"""The school model as an engine."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schoolsim.models.engine import Conditioned, Description, Engine, Mended, Observing, Prepared
from schoolsim.models.schools.settings.needs import NEEDS
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.imitation import Imitation

if TYPE_CHECKING:
    from xarray import Dataset

    from schoolsim.datasets.fitted import FittedAssessment


class SchoolEngine(Engine[SchoolScenario]):
    settings = SchoolScenario
    needs = NEEDS

    def corrected_since(self, format_version: int, scenario: SchoolScenario) -> list[str]:
        shares = scenario.recruitment.quarter_shares
        varies = scenario.schools_differ or bool(scenario.environment.effects) or scenario.environment.warming.is_on
        faults = [
            (2, True, "the old reference points, whose MSY weighs the catch at the mean weight of each age"),
            (3, min(shares) < 0.01 * max(shares), "an F that counts empty age classes"),
            (3, varies, "a told steepness of other years than the told M and growth"),
        ]
        return [fault for version, applies, fault in faults if applies and version > format_version]

    def prepare(self, scenario: SchoolScenario) -> Prepared:
        from schoolsim.models.schools.prepared import prepare

        return prepare(scenario)

    def observer(self, scenario: SchoolScenario) -> Observing:
        from schoolsim.models.schools.observation.observer import Observer

        return Observer.prepare(scenario)

    def realise(self, prepared: Any, realisation: int, folder: Path | None = None) -> tuple["Dataset", "Dataset"]:
        from schoolsim.datasets.variables import checked

        truth, watched = prepared.run(realisation, folder)
        return truth, prepared.observer.observe(checked(truth), watched)

    def without(self, prepared: Any, scenario: SchoolScenario, causes: Collection[str]) -> Mended:
        from schoolsim.models.schools.observation.mended import MendedSchools

        return MendedSchools.of(prepared.simulator, scenario, causes)

    def describe(self, scenario: SchoolScenario) -> Description:
        from schoolsim.models.schools.describe import describe

        return describe(scenario)

    def imitate(
        self, fit: "FittedAssessment", zones: str, rule: Imitation, overrides: Mapping[str, Any], beside: Path
    ) -> Conditioned:
        from schoolsim.models.schools.conditioning.imitate import imitate

        return imitate(fit, zones, rule, overrides, beside)


ENGINE = SchoolEngine()
