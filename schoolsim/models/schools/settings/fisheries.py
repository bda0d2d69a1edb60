"""Settings of the fisheries."""

import tomllib
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schoolsim.errors import suggest
from schoolsim.resources import DATA
from schoolsim.scenario.section import ByYear, NonNegative, Positive, Section, Share, Year, one_of, require_table

Gear = Literal[
    "longline",
    "purse_seine",
    "pole_and_line",
    "philippine_small_scale",
    "philippine_handline",
    "indonesian_small_scale",
    "other",
]
SetType = Literal["log", "fad", "free_school", "other"]


class LogisticSelectivity(Section):
    """Selectivity that rises with length (eq. 21)."""

    kind: Literal["logistic"] = "logistic"
    """'logistic', 'domes' or 'table'."""
    midpoint_cm: float
    """Length at which half are selected."""
    width_cm: Positive
    """Scale of the rise."""


class DomeSelectivity(Section):
    """A sum of bells in log length, scaled to peak at 1."""

    kind: Literal["domes"] = "domes"
    """'logistic', 'domes' or 'table'."""
    peaks_cm: list[Positive] = Field(min_length=1)
    """Length at the top of each bell."""
    log_widths: list[Positive]
    """SD of each bell in log length."""
    heights: list[Positive]
    """Relative height of each bell."""

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if not len(self.peaks_cm) == len(self.log_widths) == len(self.heights):
            raise ValueError("peaks_cm, log_widths and heights must be equally long")
        return self


class TableSelectivity(Section):
    """Selectivity joined linearly between given lengths, and level beyond them."""

    kind: Literal["table"] = "table"
    """'logistic', 'domes' or 'table'."""
    lengths_cm: list[NonNegative] = Field(min_length=1)
    """Rising lengths."""
    values: list[Share]
    """Selectivity at each."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_table(lengths_cm=self.lengths_cm, values=self.values)
        return self


@cache
def named_selectivities() -> dict[str, Any]:
    """The shipped curves that a fishery may name in place of a table."""
    return tomllib.loads((DATA / "selectivity.toml").read_text(encoding="utf-8"))


def _look_up_name(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value not in named_selectivities():
        raise ValueError(f"no shipped curve is named '{value}'. {suggest(value, named_selectivities())}")
    return named_selectivities()[value]


Selectivity = Annotated[
    LogisticSelectivity | DomeSelectivity | TableSelectivity, one_of(), BeforeValidator(_look_up_name)
]


def _usual_strength(value: Any) -> Any:
    """From scripts/fit_fleets.py."""
    return 0.4 * value if isinstance(value, bool) else value


class SelectivityPeriod(Section):
    """Another curve, which holds until the next period."""

    from_year: Year
    """It begins in January of this year."""
    selectivity: Selectivity


class Fishery(Section):
    """One gear in one zone."""

    gear: Gear
    """Chooses the rows of a commission's file or of the stand-in. 'other' takes effort only from a plain table."""
    zone: int = Field(1, ge=1)
    """The zone that it fishes."""
    other_zones: list[Annotated[int, Field(ge=1)]] = []
    """Further zones, for a fishery that is driven by catch. Assessments are told only of the first."""
    driven_by: Literal["effort", "tonnes", "fish"] = "effort"
    """Or by a catch in that unit, from inputs.catch or yearly_catch. Its effort is then solved for."""
    yearly_catch: ByYear = []
    """Rows of year and catch, joined linearly, with none before or after."""
    grounds: Literal["even", "assumed"] = "even"
    """Where a catch with no known effort is taken: with the same F in every cell, or on lasting, uneven grounds."""
    follows_catch_rates: Annotated[float, BeforeValidator(_usual_strength)] = Field(0.0, ge=0, le=20)
    """Effort shifts among its cells, by their recent catch rates to this power. true is WCPFC's purse seine's, 0.4."""
    index: bool = False
    """Its catch rate is its zone's index. If no fishery's is, that of each zone's first longline is."""
    index_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of a further error in its reported effort, and so in its catch rate."""
    index_autocorrelation: float = Field(0.0, gt=-1, lt=1)
    """Of that error, from one quarter to the next."""
    sampled: ByYear = []
    """Rows of a year and the chance that a quarter has size samples, joined linearly. Empty samples them all."""
    sample_multiplier: float = Field(1.0, ge=0, le=1e6)
    """Its samples have this many times sampling.size."""
    set_types: list[SetType] = []
    """Purse seine only: any of log, fad, free_school, other. Empty takes them all."""
    catchability: NonNegative
    """Fishing mortality per month on fully selected fish, per unit of normalised effort in a cell."""
    trend_per_year: float = Field(0.0, gt=-1, le=1)
    """Compound yearly rise in catchability; 0.01 is 1%."""
    season: Literal["none", "north", "south"] = "none"
    """Catchability peaks in June ('north'), in December ('south'), or is level ('none')."""
    catchability_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of monthly noise in catchability. The noise keeps the mean."""
    catchability_periods: ByYear = []
    """Rows of a year and a multiplier of catchability, which holds from then until the next row."""
    catchability_walk_sd: float = Field(0.0, ge=0, le=1)
    """SD of the yearly steps of a random walk in log catchability."""
    selectivity_periods: list[SelectivityPeriod] = []
    """Tables of from_year and selectivity. Before the first, the fishery's own curve holds."""
    selectivity_cm_per_year: float = Field(0.0, ge=-20, le=20)
    """The curve drifts by this much towards larger fish."""
    smallest_cm: NonNegative = 0.0
    """No fish in a length bin centred below this is caught."""
    reporting_rate: Share = 1.0
    """Share of its recaptured tags that are reported, unless inputs.tag_reporting gives their group its own."""
    selectivity: Selectivity

    @model_validator(mode="before")
    @classmethod
    def _catch_needs_no_catchability(cls, table: Any) -> Any:
        """It then only sets the unit of effort."""
        by_catch = isinstance(table, dict) and table.get("driven_by", "effort") != "effort"
        return {"catchability": 1.0} | table if by_catch else table

    @model_validator(mode="after")
    def _catch_can_be_taken(self) -> Self:
        for name in ("other_zones", "yearly_catch"):
            if getattr(self, name) and not self.by_catch:
                raise ValueError(f"{name} needs driven_by = 'tonnes' or 'fish'. Set that, or remove it")
        if self.by_catch and not self.catchability:
            raise ValueError("with a catchability of 0, no effort takes a catch. Raise it, or remove the fishery")
        return self

    @model_validator(mode="after")
    def _periods_are_in_order(self) -> Self:
        require_table(**{"the years of selectivity_periods": [period.from_year for period in self.selectivity_periods]})
        return self

    @property
    def by_catch(self) -> bool:
        return self.driven_by != "effort"

    @property
    def zones(self) -> list[int]:
        return sorted({self.zone, *self.other_zones})

    @model_validator(mode="after")
    def _only_seines_have_sets(self) -> Self:
        if self.set_types and self.gear != "purse_seine":
            raise ValueError("only a purse_seine fishery has set_types. Remove them")
        return self

    def shares_effort_with(self, other: "Fishery") -> bool:
        """Whether one row of gear, set type and position could belong to both."""
        if (
            self.gear == "other"
            or self.by_catch
            or other.by_catch
            or (self.gear, self.zone) != (other.gear, other.zone)
        ):
            return False
        return not self.set_types or not other.set_types or bool(set(self.set_types) & set(other.set_types))


class Fishing(Section):
    """What applies to all fisheries."""

    effort_multiplier: NonNegative = 1.0
    """Scales all effort, after it is normalised, and all catches that drive a fishery."""
    highest_f_per_month: Positive = 1.0
    """A fishery that is driven by catch stops at this F on its most selected fish in a cell, and falls short."""
    season_amplitude: Share = 0.33
    """Seasonal catchability swings by this share either way."""
