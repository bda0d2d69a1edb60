"""Settings of the cohort model's fleets, and of the errors in what they report."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schoolsim.sampling import settings as shared
from schoolsim.scenario.section import Name, NonNegative, Section, Share, Year

Series = Annotated[list[NonNegative], Field(min_length=1)]
AtAge = Annotated[list[Share], Field(min_length=1)]


class Period(Section):
    """Selectivity from some year on."""

    first_year: Year
    """It holds until the next period."""
    selectivity: AtAge
    """By age, from 0."""


class Catching(Section):
    """How a fleet catches one stock."""

    selectivity: AtAge
    """At age, from 0."""
    periods: list[Period] = []
    """Later selectivities, as in [{first_year = 1991, selectivity = [1.0, 0.5]}]."""
    catchability: NonNegative = 1.0
    """Fishing mortality of a fully selected age, per unit of effort."""
    availability: Series = [1.0]
    """Multiplies catchability in each year from time.series_from. The standardised index is free of it."""


class Ground(Section):
    """A zone that a fleet fishes."""

    zone: Name
    """Its name."""
    seasons: list[NonNegative]
    """Effort there in each season, per unit of the year's effort."""


class Fleet(Section):
    """A fleet. In the outputs, each zone that it fishes makes one fishery."""

    gear: Literal["longline", "purse_seine", "baitboat", "other"]
    """A column of this name in a catch table belongs to the fleets of this gear."""
    effort: Series
    """For each year from time.series_from. The last value holds after that."""
    pattern: list[Ground]
    """The zones that it fishes, with the effort there in each season, per unit of the year's effort."""
    trend_per_year: float = Field(0.0, gt=-1, le=1)
    """Catchability grows by this share each year."""
    stocks: dict[Name, Catching] = Field(min_length=1)

    @model_validator(mode="after")
    def _fishes_somewhere(self) -> Self:
        if len({ground.zone for ground in self.pattern}) < len(self.pattern):
            raise ValueError("pattern names a zone twice. Remove one")
        if not any(any(ground.seasons) for ground in self.pattern):
            raise ValueError("pattern is 0 everywhere. Give it a zone and season to fish, or remove the fleet")
        return self


class Fishing(Section):
    """What all fleets share."""

    effort_multiplier: float = Field(1.0, ge=0, le=1e6)
    """Scales all effort."""


class UnderReporting(shared.UnderReporting):
    """Catch that goes unreported over a period."""

    up_to: float = Field(0.0, ge=0, lt=1)
    """If above 0, each realisation draws its share evenly between share and this."""
    stocks: list[Name] = []
    """Those that are under-reported; empty for all."""

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if 0 < self.up_to < self.share:
            raise ValueError(f"up_to ({self.up_to}) is below share ({self.share}). Raise it")
        return self


class Confusion(Section):
    """Small fish of one stock and the fish of another are told apart with error. Their sum is known."""

    cv: float = Field(0.0, ge=0, le=1)
    """CV of each year's reported share of the small fish in that sum."""
    small: Name = "bigeye"
    """The stock whose small fish are mistaken."""
    oldest_age: int = Field(1, ge=0)
    """The last age that counts as small."""
    other: Name = "skipjack"
    """The stock that they are confused with."""


class Errors(shared.Errors):
    """Errors that are applied to the reports. What an assessment is told of them is in [assessment]."""

    mortality_cv: float = Field(0.0, ge=0, le=5)
    """CV of lognormal error in told_mortality_matrix, by year and age."""
    weight_cv: float = Field(0.0, ge=0, le=5)
    """Likewise in told_weight_matrix."""
    ageing: Literal["exact", "growth", "second_growth", "either"] = "exact"
    """Catch at age is exact, or sliced by one of the stock's curves. 'either' is a coin toss between them."""
    under_reporting: UnderReporting = UnderReporting()
    confusion: Confusion = Confusion()
