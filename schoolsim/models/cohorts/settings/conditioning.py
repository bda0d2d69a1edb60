"""Settings of ``condition``. They are no part of a scenario, as a run does not use them."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schoolsim.scenario.section import Name, NonNegative, Positive, Section


class Targets(Section):
    """Values that the conditioned stock must have; 0 for none. The curve has two parameters, so give two at most."""

    first_biomass: NonNegative = 0.0
    """Tonnes on 1 January of the first year (eq. 10)."""
    depletion: NonNegative = 0.0
    """Biomass on 1 January of the status year, over that of the first year (eq. 11)."""
    b_over_b_msy: NonNegative = 0.0
    """On 1 January of the status year."""
    b_msy: NonNegative = 0.0
    """Tonnes."""
    msy: NonNegative = 0.0
    """Tonnes a year."""
    f_msy: NonNegative = 0.0
    """msy / b_msy, per year."""

    @property
    def given(self) -> dict[str, float]:
        """Those that best settle the stock's size come first."""
        return {name: value for name, value in self if value}

    @model_validator(mode="after")
    def _two_at_most(self) -> Self:
        if len(self.given) > 2:
            raise ValueError(f"{', '.join(self.given)} are more than the curve's two parameters can meet. Keep two")
        return self


class BackProjection(Section):
    """Numbers at age from an assessment, which set the recruitment up to their year (eq. 13-17)."""

    year: int = Field(0, ge=0)
    """The year that they are for."""
    numbers: list[Positive] = []
    """Fish on 1 January, from age 0 to the plus group."""

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if bool(self.year) != bool(self.numbers):
            raise ValueError("year and numbers go together. Give both")
        return self


class Conditioning(Section):
    """How a scenario is fitted to data."""

    stock: str = ""
    """The stock that the files are of. Needed if there are several."""
    status_year: int = Field(0, ge=0)
    """The year of depletion and b_over_b_msy; 0 for that of the published status, or else the last."""
    index_fisheries: list[Name] = []
    """The fleet of each index column, in order; empty for the stock's index_fishery."""
    index_units: Literal["numbers", "weight"] = "numbers"
    """Whether the indices count fish or weigh them."""
    additional_sd: NonNegative | Literal["estimated"] = "estimated"
    """Log-scale SD of each index beyond its standard errors: lambda of eq. 21."""
    target: Targets = Targets()
    back_projection: BackProjection = BackProjection()


class ConditionSettings(Section):
    conditioning: Conditioning = Conditioning()
