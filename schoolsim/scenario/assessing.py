"""Settings of what an assessment is told, and of the true reference points that it is held to."""

from typing import Literal

from pydantic import Field

from schoolsim.scenario.section import Section


class ReferencePoints(Section):
    """The equilibrium model behind the true MSY."""

    recruitment: Literal["expected", "realised"] = "expected"
    """Fit the whole-stock curve to recruits before their noise, in the stock and its twin, or to the actual ones."""


class Assessment(Section):
    """What an assessment is told, which need not be true."""

    catch_sd: float = Field(0.01, gt=0, le=5)
    """Log-scale SD of error in catch."""
    effort_sd: float = Field(0.2, gt=0, le=5)
    """Log-scale SD of error in effort, and so in an abundance index."""
