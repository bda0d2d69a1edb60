"""Settings of the age models."""

from typing import Annotated, Literal

from pydantic import Field

from schoolsim.scenario.growth_curve import GrowthCurve
from schoolsim.scenario.section import NonNegative, Positive, Section

Mortality = Annotated[float, Field(ge=0, le=20)]


class CatchAtAge(Section):
    """What all age models share."""

    mortality_per_year: Mortality | Annotated[list[Mortality], Field(min_length=1)] | None = None
    """For files: M in place of theirs. One rate, or a list from the youngest age whose last holds for all older."""


class Tuned(CatchAtAge):
    """What the models that are tuned to indices share."""

    plus_age: int | None = Field(None, ge=2)
    """This age and all older are pooled. The default is a file's oldest age, or for lengths where growth flattens."""
    growth: GrowthCurve | None = None
    """The curve by which lengths are sliced into ages. The default is the one that an assessment is told."""


class XsaSettings(Tuned):
    """Extended Survivors Analysis, with FLXSA's settings and defaults."""

    fse: Positive = 0.5
    """Log-scale standard error of the mean F to which survivors are shrunk."""
    qage: int = Field(10, ge=0)
    """Older ages have the catchability of this one."""
    rage: int = Field(0, ge=-1)
    """Up to this age catchability depends on abundance. 0 and -1 both mean at no age."""
    min_nse: NonNegative = 0.3
    """Smallest log-scale standard error of the numbers that an index gives."""
    shk_n: bool = True
    """Whether the last year's survivors up to rage are shrunk to the mean of their age."""
    shk_f: bool = True
    """Whether survivors are shrunk to a mean F."""
    shk_years: int = Field(5, ge=0)
    """F in the last year is shrunk to the mean of this many years before it."""
    shk_ages: int = Field(5, ge=0)
    """F at the oldest true age is shrunk to the mean of this many ages before it."""
    tsrange: int = Field(20, ge=2)
    """Indices count for this many years back."""
    last_years: int | None = Field(None, ge=5)
    """Fit only the last so many years. Long before the indices count, XSA rests on shrinkage alone."""
    tspower: int = Field(3, ge=0)
    """Power of the taper over those years: 0 for none, 3 for tricubic."""
    vpa: bool = False
    """Solve Baranov's equation exactly, in place of Pope's approximation."""
    maxit: int | None = Field(None, ge=2)
    """Most iterations. The default is FLXSA's 30, or 1,000 for a simulated stock."""
    tol: Positive = 1e-9
    """Iteration stops when the mean squared change of the log survivors is below this."""


class AdaptSettings(Tuned):
    """ADAPT: a VPA whose survivors are fitted to the indices by least squares."""

    f_ratio: float = Field(1.0, ge=0.1, le=10)
    """F of the plus group over F of the age before it."""
    index_weights: Literal["cv", "equal"] = "cv"
    """For a VPA-2BOX file: whether its CVs weigh the values, or all count alike."""
    selectivity_sd: Positive = 1.0
    """Log-scale SD of the last year's selectivity about that of the three years before."""


class VpaSettings(CatchAtAge):
    """Untuned cohort analysis."""

    terminal_f: Positive | Annotated[list[Positive], Field(min_length=1)] = 0.1
    """F in the last year. One rate, or a list from the youngest age whose last holds for all older."""
    oldest_ages: int = Field(3, ge=1)
    """F at the oldest age is the mean of this many ages before it."""
