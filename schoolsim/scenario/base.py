"""What the scenarios of all operating models share."""

from typing import Any, ClassVar, Literal

from pydantic import Field

from schoolsim.scenario.assessing import Assessment
from schoolsim.scenario.managing import Management
from schoolsim.scenario.section import Name, Section


class Scenario(Section):
    """Every setting of a run. Make one with ``load_scenario``."""

    OBSERVING_KEYS: ClassVar[tuple[str, ...]] = ("assessment.*",)
    """Patterns of the dotted keys that leave the truth as it is."""

    format_version: Literal[1] = 1
    """Version of this file's layout."""
    model: str
    """The operating model."""
    name: Name = "scenario"
    """A label for outputs."""
    description: str = ""
    """What the scenario is for."""
    seed: int = Field(1, ge=0, lt=2**63)
    """With the realisation's number, this fixes every random draw."""
    assessment: Assessment = Assessment()
    mse: Management = Management()
    sweep: dict[str, list[Any]] = {}
