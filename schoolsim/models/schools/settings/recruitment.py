"""Settings of spawning and recruitment, and of the stock at the start."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schoolsim.scenario.section import ByYear, NonNegative, Positive, Section


class Spawning(Section):
    """Where and when a cell is fit for spawning."""

    band_degrees: float = Field(10.0, ge=0, le=90)
    """Cells this near the equator are always fit."""
    sst_celsius: float = 24.5
    """Other cells are fit when warmer than this and than last month."""


class Recruitment(Section):
    """Beverton-Holt recruitment in each cell and month (eq. 15), or in the whole stock."""

    curve: Literal["cell", "stock"] = "cell"
    """Whose spawners and recruits the curve is of. The stock's recruits are shared among zones, and then cells."""
    ceiling_fish: Positive = 550_000.0
    """Most recruits in a month, on average (alpha)."""
    half_saturation_tonnes: NonNegative = 2300.0
    """Spawning biomass that gives half of the ceiling (beta)."""
    zone_shares: list[NonNegative] = []
    """Of the stock's recruits, in any unit. Empty to share them by the cells that are fit for spawning."""
    quarter_shares: list[NonNegative] = Field([1.0, 1.0, 1.0, 1.0], min_length=4, max_length=4)
    """Of the stock's recruits in a year, in any unit."""
    trend: ByYear = []
    """Rows of year and a multiplier of the stock's recruits. They are joined linearly, and level beyond."""
    sd: float = Field(1.8, ge=0, le=5)
    """Log-scale SD, drawn per cell and month. It keeps the mean, and under the stock's curve each zone's total."""
    deviations: Literal["drawn", "given"] = "drawn"
    """'given' takes the history's from inputs.recruitment, in place of those that ocean_sd and zone_sd draw."""
    unknown_last_years: int = Field(0, ge=0, le=1000)
    """The history's last years, this many, recruit as the future does, and not by the given deviations or the trend."""
    replicate_sd: float = Field(0.0, ge=0, le=2)
    """Log-scale SD by which recruits vary about the given ones. A draw that cannot give the catches is made again."""
    ocean_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of a further deviation that all cells share."""
    zone_sd: float = Field(0.0, ge=0, le=5)
    """Likewise of one that the cells of a zone share. Under the stock's curve it only moves recruits between zones."""
    deviation_months: Literal[1, 3, 6, 12] = 12
    """Each shared deviation lasts this long."""
    autocorrelation: float = Field(0.0, gt=-1, lt=1)
    """Of the shared deviations, from one to the next."""
    level_years: int = Field(0, ge=0, le=1000)
    """If above 0, the history's drawn ocean or replicate deviations average 1 in each span of this many years."""

    @model_validator(mode="after")
    def _shares_can_be_used(self) -> Self:
        for name in ("zone_shares", "quarter_shares", "trend", "deviations"):
            if self.curve == "cell" and not self.is_default(name):
                raise ValueError(f"{name} has no effect unless curve = 'stock'. Set that, or remove it")
        if not any(self.quarter_shares) or not any(self.zone_shares or [1]):
            raise ValueError("zone_shares and quarter_shares each need a share above 0")
        return self


class Start(Section):
    """The stock as the first year begins, if it is not the run-in's. That still gives the schools their places."""

    year: int = Field(0, ge=0)
    """The year that these fish begin, which must be the run's first; 0 for any."""
    fish: list[NonNegative] = []
    """Fish that recruited in the last quarter, the one before, and so on. Older ones are scaled as the last are."""
    unfished_fish: list[NonNegative] = []
    """Likewise in the unexploited twin."""

    @model_validator(mode="after")
    def _both_stocks(self) -> Self:
        if len(self.fish) != len(self.unfished_fish):
            raise ValueError("fish and unfished_fish must be equally long")
        if any(fish and not twin for fish, twin in zip(self.fish, self.unfished_fish, strict=True)):
            raise ValueError("unfished_fish is 0 at an age that has fish. Raise it")
        return self
