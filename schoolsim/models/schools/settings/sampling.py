"""Settings of the tagging and sampling programmes."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from schoolsim.sampling.settings import Sampling
from schoolsim.scenario.section import Name, NonNegative, Positive, Section, Share, Year


def _first_and_last(years: list[int]) -> list[int]:
    if years and (len(years) != 2 or years[0] > years[1]):
        raise ValueError("give the first and the last year, such as [1990, 1995], or none for all years")
    return years


Period = Annotated[list[Year], AfterValidator(_first_and_last)]
FishAYear = Annotated[int, Field(ge=0, le=1_000_000)]


def covers(period: list[int], year: int) -> bool:
    return not period or period[0] <= year <= period[1]


class TagDesign(Section):
    """A tagging programme of your own, in place of inputs.tags."""

    fish_per_year: FishAYear = 0
    """If above 0, so many are tagged, shared equally among the quarters and zones."""
    years: Period = []
    """The first and the last; empty for all."""
    month: int = Field(1, ge=1, le=3)
    """Fish are released as this month of each quarter begins."""
    zones: list[Annotated[int, Field(ge=1)]] = []
    """Those in which fish are released; empty for all."""
    cells: int = Field(3, ge=1)
    """Each quarter, a zone's fish are released in this many of its cells."""
    where: Literal["fished", "anywhere"] = "fished"
    """Those cells are drawn in proportion to their fishing mortality over the run, or to their area."""
    length_cm: Positive = 50.0
    """Mean length at release."""
    length_sd_cm: Positive = 8.0
    """Its SD."""


class Tagging(Section):
    """Tag releases and losses. Reporting rates are set by fishery."""

    releases: Annotated[int, Field(ge=0, le=10_000_000)] | Literal["as-given"] = "as-given"
    """Fish to tag in all, in the pattern of the input; 0 for none. The stand-in gives 40,000 in 1989-92."""
    mortality: Share = 0.0
    """Share of the fish that die of being tagged."""
    shedding_per_year: NonNegative = 0.0
    """Instantaneous rate at which tags are lost."""
    early_exposure: float = Field(1.0, ge=1, le=1000)
    """In the month of release, a tagged fish meets this many times the fishing mortality of the rest of its cell."""
    early_half_life_months: float = Field(1.0, gt=0, le=120)
    """That excess halves in so long."""
    together_months: float = Field(0.0, ge=0, le=1200)
    """If above 0, a release starts at its own position, and a fish stays with it so long on average. At 0, each fish
    joins one of its cell's schools for life."""
    mixed: bool = False
    """Tagged fish are spread through their zone as the others are, from the day of release, as assessments assume."""
    design: TagDesign = TagDesign()

    @property
    def early_excess(self) -> list[float]:
        """By months since release, until it is under 1%."""
        excess = [self.early_exposure - 1]
        while excess[-1] >= 0.01:
            excess.append(excess[-1] * 0.5 ** (1 / self.early_half_life_months))
        return excess[:-1]


class SchoolSampling(Sampling):
    """Samples of the catch, for each fishery and quarter. Each kind comes from separate fish."""

    ages: int = Field(0, ge=0, le=1_000_000_000)
    """This many fish of the catch, drawn at random, are aged without error. XSA and ADAPT then use them."""
    by_cell: bool = False
    """Also give catch, effort and lengths by cell and month, and a standardised index."""
    cell_dispersion: float = Field(0.12, ge=0, le=100)
    """The squared CV of a cell's catch at the mean effort, as in WCPFC's longline records. 0 gives true catches."""
    otoliths: FishAYear = 0
    """Fish a year whose length and age are both read, shared equally among the months and fisheries."""
    otolith_years: Period = []
    """The first and the last; empty for all."""
    otolith_fisheries: list[Name] = []
    """Those that are sampled; empty for all."""
    otolith_strata_cm: NonNegative = 0.0
    """If above 0, length strata of this width each give as many fish. At 0 the fish are drawn at random."""
    kin: FishAYear = 0
    """Fish a year that are genotyped, measured and aged, shared as otoliths are."""
    kin_years: Period = []
    """The first and the last; empty for all."""
    kin_fisheries: list[Name] = []
    """Those that are sampled; empty for all."""
    ageing_cv: float = Field(0.05, ge=0, le=1)
    """Of the ages that are read for otoliths and kin (assumed)."""

    @model_validator(mode="after")
    def _strata_can_be_filled(self) -> Self:
        if 0 < self.otolith_strata_cm < 1:
            raise ValueError("otolith_strata_cm is under 1. Give it in cm")
        return self
