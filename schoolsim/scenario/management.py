"""Settings of the closed loop. Only ``schoolsim mse`` uses them."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from schoolsim.scenario.section import Name, NonNegative, Positive, Section


class Closure(Section):
    """No fishing where all of these hold. An empty list stands for all."""

    model_config = ConfigDict(strict=False)  # Python callers may give tuples, ranges or arrays

    fisheries: list[Name] = []
    """Names of fisheries, or of the cohort model's fleets."""
    months: list[Annotated[int, Field(ge=1, le=12)]] = []
    """From 1 to 12."""
    zones: list[Annotated[int, Field(ge=1)]] = []
    """Zone numbers."""
    boxes: list[Annotated[list[float], Field(min_length=4, max_length=4)]] = []
    """The cells whose centres lie in any [south, north, west, east], in degrees."""
    displace: bool = False
    """Whether the effort goes to where the fleet may still fish, or is removed."""


class IndexTarget(Section):
    """The catch limit is the recent catch x (index / target) ^ gain."""

    target: Positive = 1.0
    """As a multiple of the index when management begins."""
    gain: Positive = 1.0
    """How strongly the catch follows the index."""
    years: int = Field(3, ge=1)
    """The index and the catch are means of this many years."""


class HockeyStick(Section):
    """The catch limit is a harvest rate x the estimated biomass. The rate falls in a line from trigger to limit."""

    model: Name = "fox"
    """Any built-in assessment. The procedure's name may also give it, as in hockey-stick/xsa."""
    model_settings: dict[str, Any] = {}
    """As for schoolsim assess --set."""
    harvest: NonNegative = 0.8
    """The full rate, as a share of the estimated Fmsy."""
    trigger: Positive = 1.0
    """B / Bmsy above which the rate is full."""
    limit: NonNegative = 0.4
    """B / Bmsy below which it is 0."""
    proxy_depletion: float = Field(0.4, gt=0, lt=1)
    """For a model that gives no MSY: Bmsy over the first year's biomass."""
    proxy_harvest_over_m: Positive = 0.4
    """Likewise: Fmsy over the mean natural mortality that it is told."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.limit >= self.trigger:
            raise ValueError("limit must be below trigger")
        return self


class Management(Section):
    """The years after the history, for schoolsim mse."""

    years: int = Field(30, ge=1, le=1000)
    """How many are projected."""
    interval_years: int = Field(3, ge=1)
    """New advice comes this often."""
    lag_years: int = Field(1, ge=0)
    """The latest years, this many, are not yet in the data when advice is given."""
    effort_years: int = Field(3, ge=1)
    """Each future year has the effort of one of the last so many, drawn at random. This is the status quo."""
    effort_multipliers: dict[Name, NonNegative] = {}
    """By fishery or fleet: changes the mix of that effort, under every procedure."""
    implementation_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of the yearly error with which an effort or a catch limit is met. It keeps the mean."""
    largest_effort: Positive = 5.0
    """To take a catch limit, effort rises to this multiple of the status quo at most."""
    largest_change: Positive = 0.2
    """A built-in procedure changes its catch limit by this share at most."""
    stock: str = ""
    """Of several that are reported apart, the one that is managed; empty for the first."""
    closures: list[Closure] = []
    """These hold under every procedure."""
    index_target: IndexTarget = IndexTarget()
    hockey_stick: HockeyStick = HockeyStick()
