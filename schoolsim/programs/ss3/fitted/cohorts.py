"""A fit's numbers and biology at age, by age in months, whatever its seasons and settlements.

A morph is SS3's name for the fish of one sex, growth pattern, settlement time and platoon.
"""

import re
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.datasets.fitted import Life, spread_plus_group
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import FEMALE, MALE, THOUSAND, BrokenReportError, Report

_BIOLOGY_PARAMETERS = {
    "M": "NatM",
    "growth": "L_at_A|VonBert|Richards|Age_K|CV_|SD_|lnSD|CohortGrow",
    "weight at length": "Wtlen",
    "maturity": "Mat50|Mat_slope",
    "fecundity": "Eggs",
    "sex ratio": "FracFemale",
}
"""By how their labels start."""


class Sex(NamedTuple):
    life: Life
    age_shares: Floats
    """By (age of ``life``, SS3's age class). Fish of one age that settled in different seasons can be in two."""


class Cohorts:
    """Biology is by (season, morph, age class), and numbers by (step, zone, morph, age class)."""

    def __init__(self, report: Report, seasons: Seasons, notes: Notes) -> None:
        self.report, self.seasons = report, seasons
        self._biology = report.table("Biology_at_age_in_endyr", "Seas")
        self.morphs = np.unique(self._biology.numbers("Morph"))
        self.sex = self.biology("Sex")[0, :, 0]
        self.sexes = [MALE, FEMALE] if report.value("N_sexes:") == 2 else [FEMALE]
        if set(self.sex) != set(self.sexes):
            raise BrokenReportError("its biology is not that of its sexes")
        self.mortality_per_month = self.biology("M") * seasons.rate_per_month
        self.changing = _changing_biology(report, seasons)
        """The kinds of biology that are not the same in all the fit's years."""
        self._start_kg, self.spawning_output = self._as_the_fit_used()
        """The latter is by (morph, age class)."""
        self._read_numbers()
        start = seasons.start[:, None, None] + seasons.months_per_year * np.arange(self.fish.shape[-1])
        self.months = (start - self._settlement_month[:, None]).round(2)
        """The age at the start of the season, since settlement. It is below 0 before then."""
        self._note_approximations(notes)

    @property
    def zones(self) -> int:
        return self.fish.shape[1]

    def biology(self, column: str) -> Floats:
        return self._biology.numbers(column).reshape(len(self.seasons.months), len(self.morphs), -1)

    def length_cm(self, share_of_season: float | Floats) -> Floats:
        start, middle = self.biology("Len_Beg"), self.biology("Len_Mid")
        return start + 2 * share_of_season * (middle - start)

    def weight_kg(self, share_of_season: float) -> Floats:
        """SS3 gives it at the start and the middle. Elsewhere its cube root is taken to grow evenly."""
        start, middle = np.cbrt(self._start_kg), np.cbrt(self.biology("Wt_Mid"))
        return np.maximum(start + 2 * share_of_season * (middle - start), start / 2) ** 3

    def _as_the_fit_used(self) -> tuple[Floats, Floats]:
        """Weight at the start of a season, and spawning output.

        In some versions the table of biology has those of the forecast, which are up to 3% more even if no parameter
        changes. So the first year's are taken where the report has them, unless they are of another biology.
        """
        kg, output = self.biology("Wt_Beg"), self.biology("Mat*Fecund")[0]
        if self.changing:
            return kg, output
        text, first = self.report.text, self.seasons.first
        if weights := re.search(r"\nMEAN_BODY_WT\([Bb]egin\).*\n(?:#.*\n)?Morph .*((?:\n\d.*)+)", text):
            for morph, season, values in re.findall(rf"\n(\d+) {first} (\d+) (.*)", weights[1]):
                if ((used := np.array(values.split(), float)) > 0).any():
                    kg[int(season) - 1, self.morphs == int(morph)] = used
        for morph, values in re.findall(rf"\nFecund +NA +{first} \d+ \d+ (\d+) \S+ (.*)", text):
            output[self.morphs == int(morph)] = np.array(values.split(), float)
        return kg, output

    def _read_numbers(self) -> None:
        table, seasons = self.report.table("NUMBERS_AT_AGE", "Area"), self.seasons
        classes = table.header[table.header.index("Era") + 1 :]

        def counted(era: str, when: str, steps: int) -> Floats:
            rows = table.where("Era", era).where("Beg/Mid", when)
            rows = rows.only(rows.numbers("Yr") <= seasons.last)
            fish = THOUSAND * rows.matrix(classes).reshape(-1, len(self.morphs), steps, len(classes))
            if len(fish) != self.report.value("N_areas:") or not np.isfinite(fish).all():
                raise BrokenReportError("its table NUMBERS_AT_AGE lacks some of its numbers")
            return np.moveaxis(fish, 2, 0).clip(0)

        self.virgin_fish = counted("VIRG", "B", len(seasons.months))
        self.fish = counted("TIME", "B", seasons.steps)
        """At the start of the step."""
        halfway = ratio(counted("TIME", "M", seasons.steps), self.fish)
        self.natural_mortality = self.mortality_per_month * seasons.months[:, None, None]
        """Over the whole season."""
        known = -2 * np.log(np.where(halfway > 0, halfway, np.nan))
        self.total_mortality = np.where(halfway > 0, known, self.natural_mortality[seasons.season_of_step, None])
        """Over the whole step."""

        rows = table.where("Era", "TIME")
        born = rows.lookup("Morph", rows.column("BirthSeas", "BirthSeason"))
        season = np.array([born[f"{morph:g}"] for morph in self.morphs]).astype(int) - 1
        has_fish = self._mean_by_season(self.fish)[season, np.arange(len(season))] > 0
        if not has_fish.any():
            raise BrokenReportError("its table NUMBERS_AT_AGE has no fish")
        self._settlement_month = seasons.start[season] + seasons.months_per_year * has_fish.argmax(axis=1)

    def _mean_by_season(self, fish: Floats) -> Floats:
        """In all zones together."""
        return fish.sum(axis=1).reshape(self.seasons.years, *self.mortality_per_month.shape).mean(axis=0)

    def _note_approximations(self, notes: Notes) -> None:
        if len(self.morphs) > len(self.sexes) * len(set(self._settlement_month)):
            notes.add("Growth patterns and platoons are pooled into one curve for each sex.")
        if (self._settlement_month % 3).any():
            notes.add("Recruits that settle within a quarter are counted from its start.")
        if self._is_lognormal:
            notes.add("Length at age is lognormal in the fit, and normal here with the same mean and spread.")
        if "Herma_Trans" in self._biology.header:
            notes.add("Fish change sex in the fit, but not here.")
        if self.report.has("Predator_(M2);"):
            notes.add("The fit's predators are not imitated. They count as the M of its first area in its last year.")
        if self.changing:
            notes.add(
                f"Biology that changes with time is held at that of {self.seasons.end_year}: {{}}.", *self.changing
            )

    @property
    def _is_lognormal(self) -> bool:
        return "in_endyr_with_logSD" in self.report.text

    def _sd_cm(self, when: str) -> Floats:
        sd = self.biology(f"SD_{when}")
        return self.biology(f"Len_{when}") * np.sqrt(np.expm1(sd**2)) if self._is_lognormal else sd

    def recruits(self) -> Floats:
        """By (quarter, zone)."""
        seasons = self.seasons
        settling = (self.fish * (self.months == 0)[seasons.season_of_step, None]).sum(axis=(2, 3))
        return ((seasons.step_start // 3 == np.arange(seasons.quarters)[:, None]) @ settling).astype(float)

    def virgin_recruits_per_year(self) -> float:
        return float((self.virgin_fish.sum(axis=1) * (self.months == 0)).sum() * 12 / self.seasons.months_per_year)

    def _fish_met(self) -> Floats:
        """The mean numbers during each step, or those of its middle under Pope's approximation."""
        if "Pope's_approx" in self.report.line("TIME_SERIES "):
            return self.fish * np.exp(-self.natural_mortality / 2)[self.seasons.season_of_step, None]
        return self.fish * exprel(-self.total_mortality)

    def of_sex(self, sex: int, maturity: tuple[Floats, Floats]) -> Sex:
        """At the start and the middle of each season, with morphs of one age pooled. Maturity is by age in months."""
        seasons = self.seasons
        own = (self.months >= 0) & (self.sex == sex)[:, None]
        season, morph, age_class = np.nonzero(own)
        months = seasons.months[season]
        ages, point = np.unique(
            np.append(self.months[own], self.months[own] + months / 2).round(2), return_inverse=True
        )
        at_start = self._mean_by_season(self.fish)[own] * months + 1e-30
        fish = np.append(at_start, at_start * np.exp(-self.natural_mortality[own] / 2))
        typical = total_by(fish, (point,), ages.shape)

        def pooled(start: Floats, middle: Floats) -> Floats:
            return np.bincount(point, fish * np.append(start[own], middle[own])) / typical

        start_cm, middle_cm = self.biology("Len_Beg"), self.biology("Len_Mid")
        length_cm = pooled(start_cm, middle_cm)
        square = pooled(start_cm**2 + self._sd_cm("Beg") ** 2, middle_cm**2 + self._sd_cm("Mid") ** 2)

        # SS3 takes a season's catch at the lengths of its middle.
        met, middle = np.zeros((seasons.steps, self.zones, len(ages))), point[len(season) :]
        fish_met = self._fish_met()
        for number in range(len(seasons.months)):
            rows, steps = season == number, seasons.season_of_step == number
            met[steps] = fish_met[steps][..., morph[rows], age_class[rows]] @ np.eye(len(ages))[middle[rows]]
        by_quarter = np.moveaxis(seasons.by_quarter(np.moveaxis(met, 0, -1) * seasons.step_months / 3), -1, 0)

        starts, row = np.unique(self.months[own], return_inverse=True)
        mortality = np.bincount(row, self.mortality_per_month[own]) / np.bincount(row)
        in_class = total_by(fish, (point, np.tile(age_class, 2)), (len(ages), self.fish.shape[-1]))
        life = Life(
            months=ages,
            length_cm=length_cm,
            sd_cm=np.sqrt(np.maximum(square - length_cm**2, 0.01)),
            weight_kg=pooled(self._start_kg, self.biology("Wt_Mid")),
            maturity=np.interp(ages, *maturity) * (sex == FEMALE),
            typical_fish=typical,
            mortality_per_month=mortality[starts.searchsorted(np.arange(np.ceil(starts[-1] + months.max())) + 0.5) - 1],
            fish=by_quarter,
            age_class=in_class.argmax(axis=1),
        )
        return Sex(life, in_class / typical[:, None])

    def first_fish(self) -> tuple[Floats, Floats]:
        ages, fish, step = self.months[0], self.fish[0].sum(axis=0), self.seasons.months_per_year
        has_settled = ages[:, :-1] >= 0
        parts = [(ages[:, :-1][has_settled], fish[:, :-1][has_settled])]
        for months, plus, rate in zip(ages[:, -1], fish[:, -1], self.mortality_per_month[0, :, -1], strict=True):
            parts.append(spread_plus_group(months, plus, step, rate))
        months, numbers = map(np.concatenate, zip(*parts, strict=True))
        return months, numbers


def _changing_biology(report: Report, seasons: Seasons) -> list[str]:
    table = report.optional("MGparm_By_Year_after_adjustments", "Yr")
    if table is None:
        return []
    table = table.only(table.numbers("Yr") <= seasons.end_year)
    changing = [label for label in table.header if len(set(table.words(label))) > 1]
    return [kind for kind, start in _BIOLOGY_PARAMETERS.items() if any(re.match(start, label) for label in changing)]
