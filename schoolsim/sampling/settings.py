"""Settings of sampling and reporting."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schoolsim.scenario.section import Name, Section, Share

LogSd = Annotated[float, Field(ge=0, le=5)]


class Sampling(Section):
    """Size samples, for each fishery and quarter. Lengths and weights come from separate fish."""

    fraction: Share = 0.02
    """Share of the catch, in fish, that is measured."""
    size: int = Field(0, ge=0, le=1_000_000_000)
    """If above 0, this many fish are measured in place of a fraction."""
    size_table: str = ""
    """Or a table of year, quarter, fishery, size. Strata that it leaves out have no sample."""
    second_stage: float = Field(0.1, gt=0, le=1)
    """This share of the sample is drawn, and its counts are raised to the whole sample again; 1 for none."""
    fish_per_school: int = Field(0, ge=0)
    """If above 0, a sample takes this many fish from each of a few schools, and not each fish by itself."""
    weights: bool = True
    """Sample weights as well as lengths."""
    replicate: int = Field(0, ge=0)
    """Another number gives other samples, errors and tag reports from the same truth."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        given = [name for name in ("fraction", "size", "size_table") if not self.is_default(name)]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} each set the size of a sample. Give only one")
        return self


class UnderReporting(Section):
    """Catch that goes unreported over a period."""

    share: float = Field(0.0, ge=0, lt=1)
    """Share of the catch that is left out."""
    first_year: int = Field(0, ge=0)
    """First year of it; 0 for the start of the run."""
    last_year: int = Field(0, ge=0)
    """Last year of it; 0 for the end of the run."""
    fisheries: list[Name] = []
    """Those that under-report; empty for all."""

    def covers(self, year: int) -> bool:
        return self.first_year <= year <= (self.last_year or year)


class Errors(Section):
    """Errors that are applied to the reports. What an assessment is told of them is in [assessment]."""

    catch_sd: LogSd = 0.0
    """Log-scale SD of error in catch, by fishery and quarter. The error keeps the mean."""
    effort_sd: LogSd = 0.0
    """Likewise for effort, but it keeps the median, as indices are fitted in logs."""
    hyperstability: float = Field(0.0, ge=-2, le=1)
    """Catch rates follow abundance to the power 1 - hyperstability. Below 0 it is hyperdepletion."""
    missing_catch: Share = 0.0
    """Chance that the catch of a fishery and quarter is missing."""
    missing_effort: Share = 0.0
    """Likewise for effort."""
    missing_samples: Share = 0.0
    """Likewise for size samples."""
    first_year: int = Field(0, ge=0)
    """The errors above begin in this year, which may be in the closed loop's future; 0 for the start of the run."""
    under_reporting: UnderReporting = UnderReporting()

    @property
    def change_the_catch(self) -> bool:
        return bool(self.catch_sd or self.missing_catch or self.under_reporting.share)

    @property
    def change_the_indices(self) -> bool:
        return bool(self.effort_sd or self.hyperstability)
