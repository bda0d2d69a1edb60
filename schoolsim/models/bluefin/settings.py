"""The scenario of mixing stocks whose parameters are drawn from ranges (Carruthers et al., Table 3)."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from schoolsim.errors import suggest
from schoolsim.models.cohorts.settings.scenario import AgeAreaScenario, Ages, Bins, Zones
from schoolsim.models.cohorts.settings.stocks import Weight
from schoolsim.scenario.base import Years
from schoolsim.scenario.causes import Mends
from schoolsim.scenario.section import Name, NonNegative, Positive, Section, Share, Year

_NOT_USED = ("growth", "reporting_rate", "sizes", "tags", "mixing_quarters", "mixing_by_group", "otoliths")


def _ordered(pair: list[float]) -> list[float]:
    if len(pair) != 2 or pair[0] > pair[1]:
        raise ValueError("must be [lowest, highest]. To fix the value, give it twice")
    return pair


Range = AfterValidator(_ordered)
"""Each realisation draws a value uniformly between two numbers."""


class Time(Years):
    """The years that are fished, and their seasons."""

    first_year: Year = 1976
    """The run starts in January of this year, from unfished stocks."""
    last_year: Year = 2015
    """The run ends in December of this year, in which each stock has its drawn depletion."""
    season_months: list[Annotated[int, Field(ge=1)]] = [6, 6]
    """The length of each season, from January."""
    spawning_season: int = Field(2, ge=2)
    """As this season starts, the fish in the spawning zones spawn, and all grow a year older."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.last_year < self.first_year + 4:
            raise ValueError(f"last_year ({self.last_year}) must be 4 or more after first_year ({self.first_year})")
        if sum(self.season_months) != 12 or self.spawning_season > len(self.season_months):
            raise ValueError("season_months must add up to 12, and include spawning_season. Change them")
        return self


class Attraction(Section):
    """How strongly a zone draws a stock's fish."""

    zone: Name
    """Its name."""
    seasons: list[NonNegative]
    """Its pull in each season."""


class Stock(Section):
    """A stock. A pair of numbers is a range, from which each realisation draws."""

    unfished_recruits: Annotated[list[Positive], Range]
    """Fish a year."""
    mortality_per_year: list[Annotated[float, Field(ge=0.02, le=5)]] = Field(min_length=1)
    """Natural mortality from age 0. The last value holds for all older fish."""
    mortality_factor: Annotated[list[Annotated[float, Field(ge=0.5, le=5)]], Range] = [0.75, 1.5]
    """Multiplies it."""
    steepness: Annotated[list[Annotated[float, Field(gt=0.2, lt=1)]], Range] = [0.35, 0.65]
    """Of the Beverton-Holt curve."""
    recruitment_sd: Annotated[list[Annotated[float, Field(ge=0, le=2)]], Range] = [0.1, 0.3]
    """Log-scale SD of yearly deviations."""
    recruitment_autocorrelation: Annotated[list[Annotated[float, Field(gt=-1, lt=1)]], Range] = [0.5, 0.9]
    """From one year to the next."""
    k_per_year: Annotated[list[Positive], Range]
    """Von Bertalanffy K."""
    asymptote_cm: Positive = 315.0
    """L infinity."""
    t0_years: float = Field(-1.0, lt=0)
    """The age at which length would be 0."""
    length_cv: float = Field(0.08, gt=0, le=0.5)
    """Spread of length at age."""
    maturity_age: Annotated[list[NonNegative], Range]
    """Half of the fish are mature at this age."""
    maturity_width_years: Positive = 0.5
    """Scale of the logistic maturity curve."""
    depletion: Annotated[list[Annotated[float, Field(gt=0, lt=1)]], Range]
    """Spawners in the last year, over unfished spawners."""
    depleted_in: list[Name] = Field(min_length=1)
    """The zones whose effort is scaled to reach it."""
    spawning_zone: Name
    """Only spawners here count, and recruits start here."""
    attraction: list[Attraction] = Field(min_length=1)
    """The pull of each zone that the stock enters, as each season starts. No fish moves to a zone with 0."""
    weight: Weight = Weight(coefficient_kg=3e-5, exponent=2.9)


class Movement(Section):
    """The odds of a move are the attraction of its end, times the exponential of these terms."""

    residency: Annotated[list[Annotated[float, Field(ge=-10, le=10)]], Range] = [0.5, 1.5]
    """Added for staying; drawn for each stock."""
    sd: float = Field(0.3, ge=0, le=3)
    """SD of a normal term, drawn for each stock, season and move."""
    juvenile_residency: float = Field(0.0, ge=-10, le=10)
    """Added for staying, times the immature share of each age. Unless it is 0, movement differs by age."""


class Fleet(Section):
    """A fleet, which fishes every zone and season. Its ages are turned into lengths by the first stock's growth."""

    gear: Name = "longline"
    """A label."""
    first_selected_age: Annotated[list[NonNegative], Range] = [2.0, 3.0]
    """Selectivity is 5% at this age."""
    fully_selected_age: Annotated[list[Positive], Range] = [5.0, 8.0]
    """Selectivity peaks at this age or, if it is flat-topped, reaches 99%."""
    oldest_selectivity: Annotated[list[Annotated[float, Field(ge=0.05, le=1)]], Range] = [1.0, 1.0]
    """At the last age. [1, 1] is flat-topped, and assessments are told so."""
    recent_slope_per_year: Annotated[list[Annotated[float, Field(ge=-0.5, le=0.5)]], Range] = [-0.05, 0.05]
    """Effort rises in a line for the first half of the run, and then changes at this rate."""


class Fishing(Section):
    """Effort."""

    effort_multiplier: NonNegative = 1.0
    """Multiplies all effort, after it has been scaled to the drawn depletions."""
    pattern_sd: float = Field(0.3, ge=0, le=2)
    """Log-scale SD of a fleet's effort between zones and seasons."""
    yearly_sd: float = Field(0.15, ge=0, le=2)
    """Log-scale SD of a fleet's effort about its trend."""


class Sampling(Section):
    """Samples and electronic tags."""

    fraction: Share = 0.05
    """Of each fishery's catch in each season, the share that is measured for length."""
    origin_fraction: Share = 0.005
    """Likewise, the share whose stock of origin is found."""
    tags_per_season: int = Field(4, ge=0, le=1000)
    """Electronic tags, released in each zone in turn."""
    tag_seasons: int = Field(3, ge=1, le=40)
    """A tag reports its zone in this many seasons after that of its release."""
    known_stock_share: Share = 0.5
    """The chance that a tagged fish's stock is known."""
    replicate: int = Field(0, ge=0)
    """Another number gives other observations of the same truth."""


class Errors(Section):
    """Errors in what is reported. Each SD is on the log scale."""

    catch_sd: float = Field(0.1, ge=0, le=5)
    """Of each fishery's catch in each season."""
    effort_sd: float = Field(0.0, ge=0, le=5)
    """Of effort, which M3 takes to be exact."""
    index_sd: float = Field(0.2, ge=0, le=5)
    """Of the indices of vulnerable and spawning biomass."""
    catch_bias: float = Field(0.0, gt=-1, le=10)
    """Every catch is reported as 1 + this times its size."""
    hyperstability: float = Field(0.0, ge=-2, lt=1)
    """Indices follow biomass to the power of 1 - this."""


class BluefinScenario(AgeAreaScenario):
    """A scenario of mixing stocks, on the cohort model."""

    OBSERVING_KEYS = ("sampling.*", "errors.*", "assessment.*")

    model: Literal["bluefin"] = "bluefin"
    """The operating model."""
    time: Time = Time()
    zones: Zones = Zones()
    ages: Ages = Ages(plus_age=14)
    bins: Bins = Bins(length_width_cm=10.0, length_count=30)
    stocks: dict[Name, Stock] = Field(min_length=2)
    movement: Movement = Movement()
    fishing: Fishing = Fishing()
    fisheries: dict[Name, Fleet] = Field(min_length=1)
    sampling: Sampling = Sampling()
    errors: Errors = Errors()

    def mends(self, *, own_files: bool) -> Mends:
        noise = {f"errors.{name}": 0.0 for name in ("catch_sd", "effort_sd", "index_sd", "catch_bias")}
        return {**super().mends(own_files=own_files), "noise": noise}

    @property
    def has_exact_indices(self) -> bool:
        return not (self.errors.index_sd or self.errors.hyperstability)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        zones = self.zones.names
        for name in _NOT_USED:
            if not self.assessment.is_default(name):
                raise ValueError(f"assessment.{name} cannot be changed in the bluefin model. Remove it")
        if not len(set(zones)) == len(zones) == len(self.zones.areas_km2):
            raise ValueError("zones: give each zone a name of its own and one of areas_km2")
        for name, fleet in self.fisheries.items():
            youngest, oldest = fleet.fully_selected_age
            if youngest <= fleet.first_selected_age[1] or oldest >= self.ages.plus_age:
                raise ValueError(f"fisheries.{name}: put fully_selected_age between first_selected_age and plus_age")
        for name, stock in self.stocks.items():
            self._check_stock(f"stocks.{name}", stock)
        scaled = sorted(zone for stock in self.stocks.values() for zone in stock.depleted_in)
        if scaled != sorted(zones):
            raise ValueError("stocks.*.depleted_in: name each zone once, under one of the stocks")
        return self

    def _check_stock(self, key: str, stock: Stock) -> None:
        zones, time = self.zones.names, self.time
        pulls = {one.zone: one.seasons for one in stock.attraction}
        for zone in (stock.spawning_zone, *stock.depleted_in, *pulls):
            if zone not in zones:
                raise ValueError(f"{key}: '{zone}' is not a zone. {suggest(zone, zones)}")
        if len(stock.mortality_per_year) > self.ages.plus_age + 1:
            raise ValueError(f"{key}.mortality_per_year goes beyond ages.plus_age ({self.ages.plus_age}). Change one")
        if len(pulls) < len(stock.attraction) or {len(one) for one in pulls.values()} != {len(time.season_months)}:
            raise ValueError(f"{key}.attraction: name a zone once, with one number for each season")
        if not all(map(any, zip(*pulls.values(), strict=True))):
            raise ValueError(f"{key}.attraction is 0 in every zone in some season. Raise it in one")
        if stock.spawning_zone not in pulls or not pulls[stock.spawning_zone][time.spawning_season - 2]:
            raise ValueError(f"{key}.attraction keeps fish out of spawning_zone before they spawn. Raise it there")
