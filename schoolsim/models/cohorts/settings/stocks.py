"""Settings of a stock of the cohort model."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schoolsim.scenario.section import Name, NonNegative, Positive, Section, Share


class VonBertalanffy(Section):
    """Length at age in years."""

    asymptote_cm: Positive = 285.37
    """L infinity."""
    k_per_year: Positive = 0.11
    """K."""
    t0_years: float = Field(-1.0, lt=0)
    """The age at which length would be 0."""


class Growth(VonBertalanffy):
    """Von Bertalanffy growth. A fish keeps its length and weight through each year of age."""

    k_cv: float = Field(0.0, ge=0, le=0.3)
    """K is normal with this CV, and drawn once for each realisation."""
    length_cv: float = Field(0.08, gt=0, le=0.5)
    """Spread of length at age. It shapes the length samples and their slicing."""


class Weight(Section):
    """Weight at length."""

    coefficient_kg: Positive = 2.4e-5
    """Weight at a length of 1 cm."""
    exponent: float = Field(2.98, gt=0, le=5)
    """Power of length."""


class Recruitment(Section):
    """Beverton-Holt: recruits = 1 / (alpha + beta / spawning tonnes)."""

    alpha: Positive = 1.28e-8
    """One over the most fish that can recruit in a year."""
    beta: NonNegative = 0.002663
    """Tonnes of spawners for each recruit, in a very small stock."""
    sd: float = Field(0.0, ge=0, le=3)
    """Log-scale SD of yearly deviations. They keep the mean."""
    projection_sd: float = Field(0.3, ge=0, le=3)
    """In the years of the closed loop, the SD is this if that is more. The default is assumed."""
    autocorrelation: float = Field(0.0, gt=-1, lt=1)
    """Of the deviations, from one year to the next."""
    zone: Name = "equatorial"
    """Where recruits appear, and juveniles stay."""
    season: int = Field(1, ge=1)
    """Fish recruit, and grow a year older, as this season starts."""
    spawning_season: int = Field(1, ge=1)
    """Spawners are counted as this season starts, and give the next recruits."""
    given: list[Positive] = []
    """Fish that recruit in each year from time.series_from, in place of the curve and its deviations."""


class Movement(Section):
    """Juveniles leave the zone of recruitment at the first age that has mature fish."""

    mixing: Literal["full", "partial", "none"] = "partial"
    """'full': all ages mix all the time. 'partial': adults are shared out again each season. 'none': they stay."""
    shares: list[Share]
    """Of the migrating fish, the share that goes to each zone."""
    season: int = Field(1, ge=1)
    """Juveniles migrate as this season starts."""

    @model_validator(mode="after")
    def _no_fish_is_lost(self) -> Self:
        if abs(sum(self.shares) - 1) > 1e-6:
            raise ValueError(f"shares add up to {sum(self.shares):g}. Make them add up to 1")
        return self


class Published(Section):
    """A published status, which reports set beside the model's."""

    year: int = Field(0, ge=0)
    """The year that it is for; 0 if there is none."""
    b_over_b_msy: NonNegative = 0.0
    """Its estimate."""
    range: Annotated[list[NonNegative], Field(min_length=2, max_length=2)] = [0.0, 0.0]
    """Its lowest and highest value."""
    source: str = ""
    """Who published it."""


class Stock(Section):
    """A stock. Lists by age start at age 0, and their last value holds for all older fish."""

    mortality_per_year: list[Annotated[float, Field(ge=0.01, le=20)]] = Field(min_length=1)
    """Natural mortality at age."""
    maturity: list[Share] = Field(min_length=1)
    """Share that is mature at age."""
    index_fishery: Name
    """The fleet whose catch rate is the stock's index."""
    index_from_age: int = Field(0, ge=0)
    """biomass_index follows the biomass of this age and older."""
    index_sd: float = Field(0.0, ge=0, le=5)
    """Log-scale SD of a yearly error that all its indices share, in all seasons and zones."""
    index_sd_in_loop: float = Field(0.0, ge=0, le=5)
    """In all the data of a closed loop, that SD is this if that is more. Conditioning sets it from the residuals."""
    index_autocorrelation: float = Field(0.0, gt=-1, lt=1)
    """Of that error, from one year to the next."""
    growth: Growth = Growth()
    second_growth: VonBertalanffy = VonBertalanffy()
    weight: Weight = Weight()
    recruitment: Recruitment = Recruitment()
    movement: Movement
    published: Published = Published()

    @model_validator(mode="after")
    def _spawns(self) -> Self:
        if not any(self.maturity):
            raise ValueError("maturity is 0 at every age. Give some mature fish")
        return self
