"""The bluefin simulation as an engine."""

from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.engine import Description, Engine, Observing, Prepared


class BluefinEngine(Engine[BluefinScenario]):
    settings = BluefinScenario

    def prepare(self, scenario: BluefinScenario) -> Prepared:
        from schoolsim.models.bluefin.prepared import prepare

        return prepare(scenario)

    def observer(self, scenario: BluefinScenario) -> Observing:
        from schoolsim.models.bluefin.observation import Observer

        return Observer(scenario)

    def describe(self, scenario: BluefinScenario) -> Description:
        from schoolsim.models.bluefin.describe import describe

        return describe(scenario)


ENGINE = BluefinEngine()
