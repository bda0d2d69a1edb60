"""The bluefin simulation as an engine."""

from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.engine import Description, Engine, Observing, Prepared
from schoolsim.scenario.idle import OF_TAGS, Need


class BluefinEngine(Engine[BluefinScenario]):
    settings = BluefinScenario
    needs = (
        *OF_TAGS,
        Need("assessment", "layout shared_catchability recruit_shares", "another model", lambda *_: False),
    )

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
