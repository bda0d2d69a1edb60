"""Settings of how the fish depend on place and climate."""

from typing import Self

from pydantic import Field, model_validator

from schoolsim.models.schools.settings.sampling import Period
from schoolsim.scenario.section import NonNegative, Section, require_table

SST, MEAN_SST = "sst", "mean_sst"
PROCESSES = ("growth", "mortality", "recruitment", "habitat")


class Effect(Section):
    """A multiplier in each cell and month: that of a field, times that of the zone, times a trend."""

    field: str = ""
    """'sst', 'mean_sst' (each cell's over the history), or a netCDF file or table of your own."""
    slope: float = 1.0
    """The field's multiplier is 1 + slope x (value - reference). By default, a file holds the multipliers."""
    reference: float = 1.0
    """See slope."""
    values: list[float] = []
    """Or a curve: rising values of the field, joined linearly and level beyond."""
    multipliers: list[NonNegative] = []
    """The multiplier at each of those values."""
    by_zone: list[NonNegative] = []
    """A multiplier for each zone."""
    trend_per_year: float = 0.0
    """The trend is 1 + this x the years since trend_from_year."""
    trend_from_year: int = Field(0, ge=0)
    """It begins in January of this year; 0 for the run's first."""

    @property
    def is_on(self) -> bool:
        return bool(self.field or self.by_zone or self.trend_per_year)

    @model_validator(mode="after")
    def _field_has_one_response(self) -> Self:
        require_table(values=self.values, multipliers=self.multipliers)
        is_linear = not (self.is_default("slope") and self.is_default("reference"))
        if self.values and is_linear:
            raise ValueError("values and slope each say how the field acts. Give only one")
        if self.field in (SST, MEAN_SST) and not self.values and self.is_default("reference"):
            raise ValueError("SST is no multiplier. Give slope and reference, or values and multipliers")
        return self


class Warming(Section):
    """Degrees that are added to the SST in use, in the history and in the closed loop's future."""

    celsius_per_decade: float = Field(0.0, ge=-10, le=10)
    """The same in every cell."""
    file: str = ""
    """A climate model's SST in netCDF. Each cell gains its change from the mean of that month in baseline_years."""
    from_year: int = Field(0, ge=0)
    """Nothing is added before January of this year; 0 for the run's first."""
    baseline_years: Period = []
    """The first and the last; empty for the ten that begin with from_year."""

    @property
    def is_on(self) -> bool:
        return bool(self.celsius_per_decade or self.file)


class Environment(Section):
    """The speed of growth, natural mortality, recruits and habitat may each depend on place and time."""

    growth: Effect = Effect()
    mortality: Effect = Effect()
    recruitment: Effect = Effect()
    habitat: Effect = Effect()
    warming: Warming = Warming()

    @property
    def effects(self) -> dict[str, Effect]:
        """Those that are on."""
        return {name: effect for name in PROCESSES if (effect := getattr(self, name)).is_on}
