"""Settings of the fish. Defaults are those of Labelle (2003, Appendix B) unless marked as assumed."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from schoolsim.scenario.growth_curve import GrowthCurve
from schoolsim.scenario.section import NonNegative, Positive, Section, Share, one_of, require_table

Cubic = Annotated[list[float], Field(min_length=4, max_length=4)]
Knot = Annotated[list[Annotated[float, Field(ge=-360, le=720)]], Field(min_length=3, max_length=3)]
Arrow = Annotated[list[float], Field(min_length=4, max_length=4)]


class Ages(Section):
    """The ages that are simulated, and how they are pooled."""

    recruit_months: int = Field(2, ge=1)
    """Age of a new school."""
    oldest_months: int = Field(84, le=1200)
    """Fish leave the model at the end of the month in which they have this age."""
    quarterly_classes: int = Field(20, ge=2)
    """Number of quarterly age classes in the outputs. The last is a plus group."""

    @model_validator(mode="after")
    def _classes_are_filled(self) -> Self:
        needed = self.recruit_months + 3 * self.quarterly_classes - 1
        if self.oldest_months < needed:
            raise ValueError(
                f"{self.quarterly_classes} quarterly classes need oldest_months of {needed} or more. "
                "Raise it, or lower quarterly_classes"
            )
        return self


class Bins(Section):
    """Length and weight bins. Both start at 0, and the last takes everything larger."""

    length_width_cm: Positive = 2.0
    """Width of a length bin."""
    length_count: int = Field(100, ge=2, le=2000)
    """Number of length bins."""
    weight_width_kg: Positive = 1.0
    """Width of a weight bin."""
    weight_count: int = Field(200, ge=2, le=2000)
    """Number of weight bins."""


class LinearSpread(Section):
    """SD of length at age, in proportion to the mean (eq. 4)."""

    kind: Literal["linear"] = "linear"
    """'linear', 'quadratic' or 'table'."""
    cv: Positive = 0.1
    """SD over mean."""


class QuadraticSpread(Section):
    """SD of length at age, widest at middle lengths (eq. 4)."""

    kind: Literal["quadratic"] = "quadratic"
    """'linear', 'quadratic' or 'table'."""
    coefficients: list[float] = Field([-6.121, 0.325, -0.002], min_length=3, max_length=3)
    """SD in cm as a polynomial in mean length, constant first."""
    floor_cm: Positive = 1.0
    """Smallest SD; the polynomial is negative at both ends."""


class TableSpread(Section):
    """SD of length at age, joined linearly between given mean lengths, and level beyond them."""

    kind: Literal["table"] = "table"
    """'linear', 'quadratic' or 'table'."""
    lengths_cm: list[NonNegative] = Field(min_length=1)
    """Rising mean lengths."""
    sds_cm: list[Positive]
    """The SD at each."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_table(lengths_cm=self.lengths_cm, sds_cm=self.sds_cm)
        return self


Spread = Annotated[LinearSpread | QuadraticSpread | TableSpread, one_of()]


class Growth(Section):
    """Length at age."""

    vigour_sd: float = Field(0.0, ge=0, le=1)
    """Log-scale SD, among schools, of the speed at which they follow the curve. It keeps the mean."""
    male: GrowthCurve = GrowthCurve()
    female: GrowthCurve = GrowthCurve()
    sd: Spread = LinearSpread()


class Weight(Section):
    """Weight at length (eq. 6-8)."""

    coefficient_kg: Positive = 0.000017593
    """Mean weight is coefficient_kg x length ^ exponent."""
    exponent: Positive = 3.0
    """See coefficient_kg."""
    sd_kg: Positive = 0.1485
    """SD of weight at length is sd_kg + sd_slope x mean weight."""
    sd_slope: NonNegative = 0.0972
    """See sd_kg."""


class CubicMortality(Section):
    """Natural mortality at length by sex (eq. 12; the paper's type 1)."""

    kind: Literal["cubic"] = "cubic"
    """'cubic', 'declining', 'constant' or 'table'."""
    male: Cubic = [9.548422, -0.334335, 0.003979, -0.000014]
    """Rate per year as a polynomial in length, constant first."""
    female: Cubic = [14.94001, -0.50767, 0.005696, -0.0000195]
    """Likewise."""
    floor_per_year: Positive = 0.4
    """Smallest rate; the polynomials are negative for the largest fish."""


class DecliningMortality(Section):
    """Natural mortality that falls smoothly with length (assumed for the paper's type 2)."""

    kind: Literal["declining"] = "declining"
    """'cubic', 'declining', 'constant' or 'table'."""
    small_per_year: Positive = 1.6
    """Rate of the smallest fish."""
    large_per_year: Positive = 0.8
    """Rate of the largest fish."""
    midpoint_cm: Positive = 90.0
    """Length at which the rate is halfway."""
    width_cm: Positive = 20.0
    """Scale of the logistic decline."""


class ConstantMortality(Section):
    """One natural mortality for all fish."""

    kind: Literal["constant"] = "constant"
    """'cubic', 'declining', 'constant' or 'table'."""
    per_year: Positive = 1.2
    """The rate."""


class TableMortality(Section):
    """Natural mortality joined linearly between given lengths, and level beyond them."""

    kind: Literal["table"] = "table"
    """'cubic', 'declining', 'constant' or 'table'."""
    lengths_cm: list[NonNegative] = Field(min_length=1)
    """Rising lengths."""
    male_per_year: list[Positive]
    """The rate at each."""
    female_per_year: list[Positive]
    """Likewise."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_table(
            lengths_cm=self.lengths_cm, male_per_year=self.male_per_year, female_per_year=self.female_per_year
        )
        return self


class MaturityByAge(Section):
    """Fixed shares mature at age: none, half, all."""

    kind: Literal["age"] = "age"
    """'age', 'length' or 'table'."""
    half_from_months: int = Field(22, ge=1)
    """Half are mature from this age."""
    all_from_months: int = Field(25, ge=1)
    """All are mature from this age."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.all_from_months < self.half_from_months:
            raise ValueError("all_from_months cannot be below half_from_months")
        return self


class MaturityByLength(Section):
    """Share mature at length: 1 / (1 + exp(intercept - slope x length)) (eq. 13)."""

    kind: Literal["length"] = "length"
    """'age', 'length' or 'table'."""
    intercept: float = 18.03
    """Half are mature at intercept / slope_per_cm."""
    slope_per_cm: Positive = 0.167
    """Steepness of the curve."""


class TableMaturity(Section):
    """Share mature, joined linearly between given ages, and level beyond them."""

    kind: Literal["table"] = "table"
    """'age', 'length' or 'table'."""
    ages_months: list[float] = Field(min_length=1)
    """Rising ages."""
    male: list[Share]
    """The share at each."""
    female: list[Share]
    """Likewise."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        require_table(ages_months=self.ages_months, male=self.male, female=self.female)
        return self


class Movement(Section):
    """The monthly random walk of a school (eq. 17-20)."""

    top_speed_km_per_day: NonNegative = 131.51114
    """Daily travel is top_speed x (1 - exp(-speed_rate x length)); 0 holds schools still."""
    speed_rate_per_cm: Positive = 0.0141741
    """See top_speed_km_per_day."""
    journey_chance: float = Field(0.0, ge=0, le=0.5)
    """Each month, this share of the schools also make a journey. So many stay near, and a few go far."""
    journey_stretch: float = Field(5.0, gt=0, le=100)
    """A journey's SD, over that of a monthly step. It is walked in nine legs, which the SOI does not push."""
    longest_step_km: Positive = 3000.0
    """The monthly step on each axis is cut here."""
    barrier_celsius: Positive = 5.0
    """A north-south step shrinks with the drop in SST, to nothing at this drop."""
    warm_celsius: float = 26.0
    """Schools move freely between cells that are warmer than this."""
    soi_push: float = Field(0.0, ge=0, le=0.5)
    """Change in the daily chance of heading west at the run's most extreme SOI. The paper has 0.25."""
    soi_band_degrees: float = Field(10.0, ge=0, le=90)
    """The push acts in cells this near the equator."""
    soi_longitude: float = Field(155.0, ge=-180, le=360)
    """Negative SOI pushes east the schools west of here; positive SOI pushes west those east of here."""
    drift: list[Arrow] = []
    """Rows of latitude, longitude, and km a month north and east for the largest fish. They are blended smoothly."""
    drift_range_km: Positive = 1000.0
    """A row's weight falls with distance as a bell of this SD."""
    habitat: list[Knot] = []
    """Rows of latitude, longitude and log habitat, blended by bells with an SD of 550 km. Times inputs.habitat."""

    @field_validator("habitat")
    @classmethod
    def _habitat_is_in_logs(cls, rows: list[Knot]) -> list[Knot]:
        if any(abs(lat) > 90 or abs(log) > 20 for lat, _, log in rows):
            raise ValueError("each row needs a latitude, a longitude, and a log from -20 to 20. Correct them")
        return rows


Mortality = Annotated[CubicMortality | DecliningMortality | ConstantMortality | TableMortality, one_of()]
Maturity = Annotated[MaturityByAge | MaturityByLength | TableMaturity, one_of()]
