"""A fitted assessment of a real stock, in terms that belong to no program. Amounts are tonnes and fish."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.observations import Observation, Returns
from schoolsim.errors import InputError
from schoolsim.scenario.imitation import Imitation

CALENDAR_YEARS = range(1600, 2200)
DEFAULT_FIRST_YEAR = 1950


class Life(NamedTuple):
    """Of one sex, at rising ages. An age is in months since the fit's recruitment."""

    months: Floats
    length_cm: Floats
    """Of fish that are caught at that age."""
    sd_cm: Floats
    weight_kg: Floats
    maturity: Floats
    """Spawning output over weight, scaled to be 1 at most."""
    typical_fish: Floats
    """How many there are of that age, on average."""
    mortality_per_month: Floats
    """In each month of life, from the first. The last goes on in the plus group."""
    fish: Floats
    """By (quarter, zone, age): those that a fishery meets during the fit's step that holds the quarter."""
    age_class: Ints
    """The fit's own at each age, from 0."""


class Selectivity(NamedTuple):
    """It holds from January of a calendar year until the next one does."""

    from_year: int
    at_age: list[Floats]
    """At each sex's ages."""
    at_length: tuple[Floats, list[Floats]] | None = None
    """Lengths, and each sex's selectivity there, which multiplies the one at age."""


class StatedCatch(NamedTuple):
    """What the report itself says of a fishery, to check the reading against. NaN where it does not say."""

    tonnes: Floats
    """By year."""
    fish: Floats
    mean_length_cm: Floats
    """By quarter: what the fit expects of a sample."""
    mean_weight_kg: Floats


@dataclass(frozen=True, eq=False)
class FittedFishery:
    """Its series are by quarter."""

    number: int
    """In the fit's own files, from 1."""
    name: str
    zone: int
    unit: Literal["tonnes", "fish"]
    catch: Floats
    """All 0 for a survey or an index fishery."""
    selectivities: list[Selectivity]
    """In order of time, the first from the fit's first year."""
    index: Floats
    """NaN where there is none."""
    index_residuals: Floats
    """Of its logs, likewise."""
    sample_size: Floats
    mean_length_cm: Floats
    """Of the real samples; NaN where there are none."""
    mean_weight_kg: Floats
    """Likewise."""
    stated: StatedCatch
    reporting_rate: float = 1.0
    index_is_ignored: bool = False
    """Whether the fit gives it no weight."""
    months_older: Floats | float = 0.0
    """Than the ages of ``Life.fish``, where the fit has a survey measure them early or late in a step."""


class TagGroup(NamedTuple):
    zone: int
    month: int
    """Since the fit began."""
    length_cm: Floats
    fish: Floats
    """At each of those lengths."""


@dataclass(frozen=True, eq=False)
class FittedTags:
    groups: list[TagGroup] = field(default_factory=list)
    """In the fit's own order."""
    reporting: Floats | None = None
    """By (group, fishery), if the rates differ between groups."""
    returned: float = np.nan
    """The real returns."""
    mortality: float = 0.0
    shedding_per_year: float = 0.0
    returns: Returns | None = None
    """Row by row, if the data files have them for just these groups."""
    counted_from_months: int = 0
    """The fit leaves returns before this time at liberty out of ``returned``."""

    @property
    def share_returned_at_once(self) -> float:
        """Of all the real returns, those in the quarter of release."""
        if (rows := self.returns) is None:
            return np.nan
        released = np.array([group.month for group in self.groups])[rows.group - 1]
        return float(ratio(rows.fish[rows.month // 3 <= released // 3].sum(), rows.fish.sum()))


class Stated(NamedTuple):
    """What the report itself says of the stock, to check the reading against. NaN where it does not say."""

    years: tuple[int, int]
    """The first and last calendar years whose data were fitted."""
    tonnes: Floats
    """All that fishing killed, by (year, zone)."""
    fish: Floats
    spawners: Floats
    """By census, in the unit of the fit's spawners here."""
    tags_returned: float = np.nan


class Benchmarks(NamedTuple):
    """The fit's own reference points. NaN where it has none."""

    msy: float
    """In a year."""
    sb_msy: float
    """In the unit of the fit's spawners here."""
    f_multiplier: float
    """The multiple of the fishing of ``years`` that gives MSY."""
    f_over_f_msy: Floats
    """By year."""
    years: tuple[int, int]
    """The first and last calendar years whose mix of fisheries they assume."""
    caveats: list[str]
    """How they are defined otherwise than the truth's: each a clause that names a likely cause of a difference."""


class Terms(NamedTuple):
    """How the fit itself states the stock's status."""

    class_months: int
    """The length of its age classes, and of what it calls a year."""
    depletion: Literal["dynamic", "virgin", "msy", "first", "last"] = "dynamic"
    """The spawners that its own are divided by."""
    depletion_share: float = 1.0
    """Of those."""
    f_kind: Literal["biomass", "numbers", "apical", "weighted", "mean"] = "biomass"
    f_ages: tuple[int, int] = (0, 0)
    """The first and last that its F is of. For a catch over biomass or numbers, all from the first count."""


class OwnFishing(NamedTuple):
    """In the fit's own terms. NaN where it does not say."""

    f: Floats
    """In each of its own years."""
    at_msy: float


@dataclass(frozen=True, eq=False)
class FittedAssessment:
    program: str
    files: list[Path]
    first_year: int
    sexes: list[Life]
    """One, or the males and the females."""
    fisheries: list[FittedFishery]
    recruits: Floats
    """By (quarter, zone), for whole years."""
    census: Ints
    """The quarters at whose start the next three are counted."""
    biomass: Floats
    """By (census, zone)."""
    spawners: Floats
    """Worked out from the numbers at age."""
    unfished_spawners: Floats
    """NaN if the fit has no run without fishing."""
    first_fish: tuple[Floats, Floats]
    """The ages and numbers of the cohorts at the start. The plus group is spread over its ages."""
    steepness: float
    virgin_spawners: float
    """On the stock-recruitment curve, with no fishing."""
    spawners_per_recruit: float
    """Unfished, at an average census, for one recruit a year."""
    benchmarks: Benchmarks
    terms: Terms
    fishing: OwnFishing
    tags: FittedTags
    stated: Stated
    notes: list[str]
    """What was approximated or left out in reading."""
    output_per_tonne: float = 1.0
    """The report's spawning output for each tonne of these spawners. It is not 1 if the fit counts eggs."""
    observations: list[Observation] = field(default_factory=list)
    """The rows of its data files, if they are there."""

    @property
    def n_zones(self) -> int:
        return self.recruits.shape[1]

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.recruits) // 4 - 1


class Calendar(NamedTuple):
    first_year: int
    months_per_year: int
    notes: list[str]


def calendar_of(folder: Path, first: float, count: float, rule: Imitation, known_months: int = 0) -> Calendar:
    """Of a fit with ``count`` of its own years from ``first``. ``known_months`` is their length, if its files say."""
    is_dated, notes = round(first) in CALENDAR_YEARS and round(first + count - 1) in CALENDAR_YEARS, []
    months = rule.months_per_year or known_months or (12 if is_dated else 3)
    year = rule.first_year or (round(first) if is_dated and months == 12 else DEFAULT_FIRST_YEAR)
    if not (rule.months_per_year or known_months or is_dated):
        notes.append(
            "Its years are not calendar years, and are taken as quarters. Else set conditioning.months_per_year."
        )
    if not rule.first_year and not (is_dated and months == 12):
        notes.append(f"It gives no dates, and is taken to begin in January {year}. Else set conditioning.first_year.")
    if count * months < 24:
        raise InputError(f"{folder}: the fit covers under two years, which is too little to imitate.")
    return Calendar(year, months, notes)


def by_quarter(start: Floats, months: Floats | float, amounts: Floats, quarters: int) -> Floats:
    """Shares out amounts that each last some months from a start, evenly in time."""
    edges = 3 * np.arange(quarters + 1)
    return amounts @ np.diff(np.clip((edges - start[:, None]) / np.reshape(months, (-1, 1)), 0, 1))


def mean_by_quarter(month: Floats, values: Floats, quarters: int, weights: Floats | None = None) -> Floats:
    """Of values at points in time; NaN in a quarter with none."""
    quarter, weights = (month // 3).astype(int), np.ones(len(values)) if weights is None else weights
    use = (quarter >= 0) & (quarter < quarters) & np.isfinite(values)
    totals, counts = (np.bincount(quarter[use], one[use], quarters) for one in (values * weights, weights))
    return ratio(totals, counts)


def spread_plus_group(months: float, fish: float, spacing: float, mortality_per_month: float) -> tuple[Floats, Floats]:
    """The ages and numbers of its cohorts, as in a steady stock."""
    later = spacing * np.arange(1200 // spacing)
    shares = np.exp(-mortality_per_month * later)
    return months + later, fish * shares / shares.sum()
