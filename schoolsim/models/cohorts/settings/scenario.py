"""The whole scenario of the cohort model."""

from collections.abc import Collection, Iterable, Sized
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from schoolsim.errors import suggest
from schoolsim.models.cohorts.settings.fisheries import Errors, Fishing, Fleet
from schoolsim.models.cohorts.settings.stocks import Stock
from schoolsim.models.memory import require_memory
from schoolsim.sampling import settings as shared
from schoolsim.scenario.base import Scenario, Years
from schoolsim.scenario.causes import EXACT_REPORTS, TOLD_TRULY, Mends
from schoolsim.scenario.section import Name, Positive, Section, Year

_FOR_SCHOOLS = {
    "sampling": ("size_table", "fish_per_school", "weights"),
    "assessment": ("reporting_rate", "sizes", "tags", "mixing_quarters", "mixing_by_group", "otoliths"),
}


class Time(Years):
    """The years that are fished, and their seasons."""

    first_year: Year = 1950
    """The run starts in January of this year, from an unfished stock."""
    last_year: Year = 2001
    """The run ends in December of this year."""
    series_from: Year = 1950
    """The year of the first value in every yearly list."""
    season_months: list[Annotated[int, Field(ge=1)]] = [3, 6, 3]
    """The length of each season, from January."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.first_year < self.series_from:
            raise ValueError(f"first_year ({self.first_year}) is before the effort starts, in {self.series_from}")
        if sum(self.season_months) != 12:
            raise ValueError(f"season_months add up to {sum(self.season_months)}. Make them add up to 12")
        return self


class Zones(Section):
    """The areas of the model."""

    names: list[Name] = Field(["north", "equatorial", "south"], min_length=1)
    """In the order of their numbers."""
    areas_km2: list[Positive] = [24e6, 10e6, 24e6]
    """Only assessments use them, to weight the zones' indices."""


class Ages(Section):
    """Ages are in years, from 0."""

    plus_age: int = Field(7, ge=1, le=100)
    """The last age, which holds all older fish."""


class Bins(Section):
    """Length bins."""

    length_width_cm: Positive = 4.0
    """Width of a length bin. The first starts at 0."""
    length_count: int = Field(55, ge=2, le=1000)
    """Number of length bins. The last takes all longer fish."""


class Sampling(shared.Sampling):
    """Length samples, for each fishery and season."""

    weights: bool = False
    """The cohort model has no weight samples."""


class AgeAreaScenario(Scenario):
    """What all scenarios that run on the cohort kernel have."""

    if TYPE_CHECKING:  # each declares these for itself, in the order of its file
        time: Any
        zones: Zones
        ages: Ages
        bins: Bins
        stocks: dict[str, Any]
        fisheries: dict[str, Any]

    def array_gigabytes(self) -> float:
        """A rough upper figure for the arrays of one worker, were every fleet to fish every zone in a closed loop."""
        seasons, zones, ages = len(self.time.season_months), len(self.zones.names), self.ages.plus_age + 1
        steps = seasons * (len(self.time.years) + self.mse.years)
        by_step = 10 * zones * ages + len(self.fisheries) * zones * (8 * ages + 4 * self.bins.length_count)
        movement = 4 * seasons * ages * zones**2
        return 8e-9 * len(self.stocks) * (steps * by_step + movement)

    def require_within_limits(self) -> None:
        what = f"{self.name}: {self.time.first_year}-{self.time.last_year} with these settings"
        require_memory(what, self.array_gigabytes(), "years, seasons, zones, fleets, ages or bins")


class CohortScenario(AgeAreaScenario):
    """A scenario of the cohort model."""

    OBSERVING_KEYS = (
        *("sampling.*", "errors.*", "assessment.*"),
        *("stocks.*.index_*", "stocks.*.second_growth.*", "stocks.*.published.*"),
    )

    model: Literal["cohorts"] = "cohorts"
    """The operating model."""
    time: Time = Time()
    zones: Zones = Zones()
    ages: Ages = Ages()
    bins: Bins = Bins()
    stocks: dict[Name, Stock] = Field(min_length=1)
    fishing: Fishing = Fishing()
    fisheries: dict[Name, Fleet] = Field(min_length=1)
    sampling: Sampling = Sampling()
    errors: Errors = Errors()

    def mends(self, *, own_files: bool) -> Mends:
        errors = ("errors.confusion.cv", "errors.under_reporting.up_to", "stocks.*.index_sd")
        told = {**TOLD_TRULY, "errors.mortality_cv": 0.0, "errors.weight_cv": 0.0}
        own: Mends = {
            "sizes": {"errors.ageing": "exact"},
            "biology": told,
            "noise": EXACT_REPORTS | dict.fromkeys(errors, 0.0),
        }
        return {**super().mends(own_files=own_files), **own}

    @property
    def misreports_catch(self) -> bool:
        return self.errors.change_the_catch or bool(self.errors.under_reporting.up_to or self.errors.confusion.cv)

    @property
    def has_exact_indices(self) -> bool:
        stock = self.stocks.get(self.mse.stock) or next(iter(self.stocks.values()))
        return not (self.errors.change_the_indices or stock.index_sd or stock.index_sd_in_loop)

    @model_validator(mode="after")
    def _every_setting_is_used(self) -> Self:
        for section, names in _FOR_SCHOOLS.items():
            for name in names:
                if not getattr(self, section).is_default(name):
                    raise ValueError(f"{section}.{name} has no effect in the cohort model. Remove it")
        return self

    @model_validator(mode="after")
    def _stocks_fit(self) -> Self:
        zones = self.zones.names
        if len(set(zones)) < len(zones):
            raise ValueError("zones.names: a name comes twice. Change one")
        _one_each("zones.areas_km2", self.zones.areas_km2, zones, "zone")
        for name, stock in self.stocks.items():
            key, recruitment = f"stocks.{name}", stock.recruitment
            _known(f"{key}.recruitment.zone", [recruitment.zone], zones)
            _one_each(f"{key}.movement.shares", stock.movement.shares, zones, "zone")
            catchers = [fleet for fleet, one in self.fisheries.items() if name in one.stocks]
            if not catchers:
                raise ValueError(f"{key}: no fleet catches it. Add fisheries.NAME.stocks.{name}, or remove it")
            _known(f"{key}.index_fishery", [stock.index_fishery], catchers)
            self._within_ages(f"{key}.mortality_per_year", len(stock.mortality_per_year) - 1)
            self._within_ages(f"{key}.maturity", len(stock.maturity) - 1)
            self._within_ages(f"{key}.index_from_age", stock.index_from_age)
            if max(recruitment.season, recruitment.spawning_season, stock.movement.season) > len(
                self.time.season_months
            ):
                raise ValueError(f"{key}: it names a season that time.season_months lacks. Lower it")
        return self

    @model_validator(mode="after")
    def _fleets_fit(self) -> Self:
        for name, fleet in self.fisheries.items():
            key = f"fisheries.{name}"
            _known(f"{key}.stocks", fleet.stocks, self.stocks)
            for ground in fleet.pattern:
                _known(f"{key}.pattern", [ground.zone], self.zones.names)
                _one_each(f"{key}.pattern in {ground.zone}", ground.seasons, self.time.season_months, "season")
            for stock, catching in fleet.stocks.items():
                for curve in (catching.selectivity, *(period.selectivity for period in catching.periods)):
                    self._within_ages(f"{key}.stocks.{stock}.selectivity", len(curve) - 1)
        return self

    @model_validator(mode="after")
    def _errors_can_happen(self) -> Self:
        rule, confusion = self.errors.under_reporting, self.errors.confusion
        _known("errors.under_reporting.fisheries", rule.fisheries, self.fisheries)
        _known("errors.under_reporting.stocks", rule.stocks, self.stocks)
        if not any(map(rule.covers, self.time.years_and(self.mse.years))):
            raise ValueError("errors.under_reporting: its years are outside the run. Change them")
        if confusion.cv:
            if len(self.stocks) < 2 or confusion.small == confusion.other:
                raise ValueError("errors.confusion needs two different stocks, as atlantic-tropical has")
            _known("errors.confusion", [confusion.small, confusion.other], self.stocks)
        return self

    def _within_ages(self, key: str, age: int) -> None:
        if age > self.ages.plus_age:
            raise ValueError(f"{key} reaches age {age}, beyond ages.plus_age ({self.ages.plus_age}). Change one")


def _known(key: str, names: Iterable[str], choices: Collection[str]) -> None:
    for name in names:
        if name not in choices:
            raise ValueError(f"{key}: '{name}' is not a choice. {suggest(name, choices)}")


def _one_each(key: str, values: Sized, places: Sized, place: str) -> None:
    if len(values) != len(places):
        raise ValueError(f"{key} has {len(values)} entries. Give {len(places)}, one for each {place}")
