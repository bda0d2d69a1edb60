"""What ``--set`` may change in an integrated fit."""

from typing import Literal

from pydantic import Field

from schoolsim.scenario.section import NonNegative, Section


class Weights(Section):
    """Multipliers of each kind of data's log-likelihood. With 0, it is left out."""

    index: NonNegative = 1.0
    sizes: NonNegative = 1.0
    ages: NonNegative = 1.0
    tags: NonNegative = 1.0


class IntegratedSettings(Section):
    """The scenario's assessment section says what it is told, and which data it gets."""

    recruitment_sd: float = Field(0.4, gt=0, le=5)
    """Log-scale SD of each quarter's recruits about the curve (assumed)."""
    zone_sd: float = Field(0.3, ge=0, le=5)
    """Likewise of each year's share of the recruits in a zone (assumed)."""
    start: Literal["unfished", "fished"] = "unfished"
    """'fished' estimates a fishing mortality before the first year. Either way, the first cohorts have deviations."""
    selectivity: dict[str, str] = {}
    """By fishery: 'logistic', 'spline', or another fishery, to share its curve. Longlines are otherwise logistic."""
    knots: int = Field(7, ge=3, le=30)
    """Of a spline. They lie at quantiles of the fishery's sizes."""
    tag_quarters: int = Field(12, ge=2, le=60)
    """A tag group is followed for so many. Later returns are not used."""
    max_rounds: int = Field(6, ge=1, le=1000)
    """Of the search. Each round takes a new Hessian."""
    weights: Weights = Weights()
