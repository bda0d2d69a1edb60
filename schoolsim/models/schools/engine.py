"""The school model as an engine."""

from schoolsim.models.engine import Description, Engine, Observing, Prepared
from schoolsim.models.schools.settings.scenario import SchoolScenario


class SchoolEngine(Engine[SchoolScenario]):
    settings = SchoolScenario
    corrections = {2: "the old reference points, whose MSY weighs the catch at the mean weight of each age"}

    def prepare(self, scenario: SchoolScenario) -> Prepared:
        from schoolsim.models.schools.prepared import prepare

        return prepare(scenario)

    def observer(self, scenario: SchoolScenario) -> Observing:
        from schoolsim.models.schools.observation.observer import Observer

        return Observer.prepare(scenario)

    def describe(self, scenario: SchoolScenario) -> Description:
        from schoolsim.models.schools.describe import describe

        return describe(scenario)


ENGINE = SchoolEngine()
