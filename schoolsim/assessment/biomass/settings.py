"""What ``--set`` may change in each biomass model. A parameter that is given a value is fixed at it."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from schoolsim.scenario.section import Positive, Section


class BiomassSettings(Section):
    """What all biomass models share."""

    K: Positive | None = None
    """Unfished biomass, in the unit of the catch."""
    q: Positive | list[Positive] | None = None
    """Catchability: one number for every abundance index, or a list with one for each."""
    bootstrap: int = Field(0, ge=0, le=100_000)
    """How many replicates give the intervals. With 0 there are none."""
    seed: int = Field(1, ge=0)
    """Of the bootstrap."""

    @model_validator(mode="after")
    def _bootstrap_is_usable(self) -> Self:
        if not self.bootstrap and not self.is_default("seed"):
            raise ValueError("seed has no effect without a bootstrap. Set bootstrap too, or remove it")
        if 0 < self.bootstrap < 20:
            raise ValueError("bootstrap needs 20 replicates or more to give a 90% interval. Raise it")
        return self


class Production(BiomassSettings):
    """What the production models share."""

    r: Annotated[float, Field(gt=0, le=2)] | None = None
    """The rate in the production (r / p) B (1 - (B / K)^p), per year."""
    initial_biomass: Literal["K", "free"] | Positive = "K"
    """Biomass at the start of the first year: 'K', 'free' to estimate it, or a number in the unit of the catch."""
    sigma: Positive | list[Positive] | None = None
    """Log-scale SD of the indices: one number for all, or a list with one for each."""

    @field_validator("initial_biomass", mode="before")
    @classmethod
    def _biomass_is_positive(cls, value: object) -> object:
        if isinstance(value, int | float) and not value > 0:
            raise ValueError(f"must be 'K', 'free' or a biomass above 0, not {value}")
        return value


class Schaefer(Production):
    """Production r B (1 - B / K)."""

    shape: ClassVar[float] = 1.0


class Fox(Production):
    """Production r B ln(K / B)."""

    shape: ClassVar[float] = 0.0


class PellaTomlinson(Production):
    """Production (r / p) B (1 - (B / K)^p)."""

    shape: Annotated[float, Field(gt=-1, le=20)] | None = None
    """The power p: 1 gives Schaefer's model and 0 Fox's."""


ProductionSettings = Schaefer | Fox | PellaTomlinson


class DelayDifference(BiomassSettings):
    """The model of Restrepo and Pallarés."""

    steepness: Annotated[float, Field(gt=0.2, lt=1)] | None = None
    """Share of unfished recruitment at 20% of unfished biomass. With K, it gives the paper's alpha and beta."""
    sigma: Positive | None = None
    """Log-scale SD of all abundance indices."""
    growth_k_per_year: Positive | None = None
    """Von Bertalanffy's K, for rho = exp(-K). By default what observed.nc tells, or for tables the paper's 0.11."""
    mortality_per_year: Annotated[float, Field(gt=0, le=10)] | None = None
    """Natural mortality. By default what observed.nc tells, or for tables the paper's survival of 0.6."""
    recruitment_age: int = Field(1, ge=1, le=50)
    """Years from spawning to recruitment."""
    objective: Literal["ratio", "paper"] = "ratio"
    """'ratio' holds the variances at stated ratios. 'paper' estimates each, and usually collapses."""
    process_variance_ratio: float = Field(1.0, ge=0, le=1000)
    """Variance of the process errors over that of the abundance indices. With 0 there are no process errors."""
    recruitment_variance_ratio: Positive = 1.0
    """Variance of the recruitment index over that of the abundance indices."""

    @model_validator(mode="after")
    def _variances_are_used(self) -> Self:
        for name in ("sigma", "process_variance_ratio", "recruitment_variance_ratio", "bootstrap"):
            if self.objective == "paper" and not self.is_default(name):
                raise ValueError(f"{name} needs objective = 'ratio'. Set that, or remove it")
        return self
