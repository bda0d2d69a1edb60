"""Settings of what an assessment is told."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schoolsim.scenario.growth_curve import GrowthCurve
from schoolsim.scenario.section import NonNegative, Positive, Section

Told = Literal["truth", "estimated"]


class Assessment(Section):
    """What an assessment is told, which need not be true."""

    catch_sd: float = Field(0.01, gt=0, le=5)
    """Log-scale SD of error in catch."""
    effort_sd: float = Field(0.2, gt=0, le=5)
    """Log-scale SD of error in effort, and so in an abundance index."""
    mortality_per_year: Told | Positive = "truth"
    """Natural mortality at age: 'truth', 'estimated', or one fixed rate."""
    mortality_by_age: bool = True
    """Whether an estimated M may differ by age, or is one mean."""
    growth: Literal["truth", "estimated", "given"] = "truth"
    """Length at age: 'truth', 'estimated', or 'given' in given_growth."""
    steepness: Told | Annotated[float, Field(gt=0.2, le=1)] = "truth"
    """Of the whole-stock recruitment curve: 'truth', 'estimated', or a fixed value."""
    reporting_rate: Told | Annotated[float, Field(gt=0, le=1)] = "truth"
    """Of tags: 'truth', 'estimated', or one fixed rate for all fisheries."""
    sizes: Literal["lengths", "weights", "both"] = "lengths"
    """The size samples that MFCL and SS3 are given."""
    largest_sample_size: Positive = 100.0
    """A size sample counts as its effective size, or as this many fish if that is less."""
    index: Literal["area_weighted", "nominal", "standardised", "given"] = "area_weighted"
    """The abundance index that models use. 'standardised' needs sampling.by_cell, and 'given' inputs.index."""
    tags: bool = True
    """Whether integrated, MFCL and SS3 are given the tags."""
    mixing_quarters: int = Field(2, ge=1, le=40)
    """Tags are taken to be mixed through their zone after this many quarters, counting that of release."""
    mixing_by_group: list[Annotated[list[Annotated[int, Field(ge=1)]], Field(min_length=2, max_length=2)]] = []
    """Rows of a tag group's number and its own mixing_quarters."""
    mixing_km: NonNegative = 0.0
    """If above 0, a group has mixed in the first quarter in which half its returns are this far from release, or after
    four. Where it has under five returns, all groups' count. mixing_by_group still comes first."""
    early_returns: Literal["auto", "raised", "face_value", "fitted"] = "auto"
    """Returns before mixing are removed, 'raised' by the reporting rate or at 'face_value' (MFCL's tag flag 2). Or, in
    integrated, 'fitted' with an availability. 'auto' is 'raised', but 'face_value' in MFCL if reporting is told."""
    otoliths: bool = True
    """Whether MFCL and SS3 are given the otoliths, if any were sampled."""
    layout: Literal["auto", "basic", "regional"] = "auto"
    """Of MFCL's and SS3's data. 'regional' is catch-conditioned, with indices scaled by area. 'auto' takes it for
    schools in three zones or more, unless you give your own doitall or control file."""
    shared_catchability: bool = True
    """Whether the indices of the regional layout share one, and so say how the stock is spread."""
    recruit_shares: Literal["auto", "constant", "varying"] = "auto"
    """Whether the zones' shares of the recruits vary in time. 'auto': only in MFCL's regional layout."""
    mfcl_ini_version: int = Field(1007, ge=1001, le=1007)
    """1005 and later need MFCL 2.2.7.6 or later."""
    given_growth: GrowthCurve = GrowthCurve()

    @model_validator(mode="after")
    def _each_group_mixes_once(self) -> Self:
        if len({group for group, _ in self.mixing_by_group}) < len(self.mixing_by_group):
            raise ValueError("mixing_by_group has two rows for one group. Remove one")
        if any(quarters > 40 for _, quarters in self.mixing_by_group):
            raise ValueError("mixing_by_group: a row is a group's number, and then 40 quarters at most")
        return self

    @model_validator(mode="after")
    def _given_growth_is_used(self) -> Self:
        if self.growth != "given" and not self.is_default("given_growth"):
            raise ValueError("given_growth has no effect unless growth = 'given'. Set that, or remove it")
        return self
