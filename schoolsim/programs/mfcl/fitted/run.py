"""The plot report and .par file of anyone's MFCL run, with the tables that its readers share."""

from functools import cached_property
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets import fitted
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.frq_file import FrqFile, read_frq
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.mfcl.run_files import companion, reports_in
from schoolsim.programs.report_file import plain_name
from schoolsim.scenario.imitation import Imitation


class Run:
    """A *step* is what MFCL calls a year: the time from one recruitment to the next."""

    def __init__(self, folder: Path, rule: Imitation, report: Path | None = None) -> None:
        *earlier, path = [report] if report else reports_in(folder)
        self.folder, self.report = folder, Labelled.read(path)
        own = plain_name(path).lower().removeprefix("plot-").removesuffix(".rep")
        par = companion(folder, "*.par", own, *map(self.report.file_named, ("Output par file", "Input par file")))
        if par is None:
            raise BrokenFit(f"it lacks {own}, the parameters that go with {path.name}")
        self.par, self.files = Labelled.read(par), [path, par]
        self.notes = [f"Of its {len(earlier) + 1} plot reports, {path.name} is used."] if earlier else []
        if "Number of species" in self.report and self.report.number("Number of species") > 1:
            raise InputError(
                f"{path}: the fit has several species or sexes, whose blocks in MFCL's report cannot be read yet. "
                "Give a fit of one sex."
            )
        counts = ("time periods", "regions", "age classes", "fisheries", "recruitments per year")
        self.steps, self.zones, self.ages, self.n_fisheries, per_year = (
            int(self.report.number(f"Number of {what}")) for what in counts
        )
        self.first = self.report.number("Year 1")
        self.calendar = fitted.calendar_of(folder, self.first, self.steps / per_year, rule, 12 * (per_year > 1))
        self.months = self.calendar.months_per_year / per_year
        if self.months % 3 or 12 % self.months:
            raise InputError(f"{path}: its steps last {self.months:.3g} months. Only whole quarters can be imitated.")
        self.years = int(self.steps * self.months // 12)
        self.quarters, self.whole_steps = 4 * self.years, int(12 * self.years // self.months)
        self.quarters_per_step = int(self.months // 3)
        self.notes += self.calendar.notes
        if self.steps * self.months % 12:
            self.notes.append("The fit's last, unfinished year is left out.")

    def table(self, start: str, *shape: int) -> Floats:
        return self.report.table(self.report.starting(start), *shape)

    def has(self, start: str) -> bool:
        return self.report.starting(start) in self.report

    def by_record(self, start: str) -> list[Floats]:
        """For each fishery. A value may be NaN."""
        records, label = self.table("Number of realizations per fishery", self.n_fisheries), self.report.starting(start)
        values = np.array([word if word[-1].isdigit() else "nan" for word in self.report.words.get(label, [])], float)
        if values.size != records.sum():
            raise BrokenFit(f"{self.report.name} is cut short or damaged: '{label}' has {values.size} values")
        return np.split(values, np.cumsum(records[:-1]).astype(int))

    def fish_flag(self, number: int) -> Floats:
        """By fishery."""
        return self.par.numbers("fish flags").reshape(self.n_fisheries, -1)[:, number - 1]

    def age_flag(self, number: int) -> int:
        return int(self.par.numbers("age flags")[number - 1]) if "age flags" in self.par else 0

    def month_of(self, year: Floats) -> Floats:
        """Since the fit began, of a date in its .frq or .tag file."""
        return ((year - self.first) + self._years_later) * self.calendar.months_per_year + 1e-6

    @cached_property
    def _years_later(self) -> float:
        """The fit's years begin in its month of recruitment, and the schools' in January."""
        if self.frq is None or self.frq.recruitment_month == 1:
            return 0.0
        later = self.first - self.frq.origin
        self.notes.append(
            f"The fit's years begin in month {self.frq.recruitment_month}. Here they begin in January, so every date "
            f"is {abs(12 * later):.0f} months {'later' if later > 0 else 'earlier'}."
        )
        return float(later)

    @cached_property
    def record_months(self) -> list[Floats]:
        """For each fishery. A report may date all its records a year early."""
        times = self.by_record("Time of each realization")
        early = round(self.frq.time.min() - min(map(np.min, times))) if self.frq else 0
        return [self.month_of(one + early) for one in times]

    def yearly(self, by_step: Floats) -> Floats:
        """Sums the first axis."""
        return by_step[: self.whole_steps].reshape(self.years, -1, *by_step.shape[1:]).sum(axis=1)

    @cached_property
    def class_of_age(self) -> Ints:
        """The age class of each quarter of life."""
        return np.repeat(np.arange(self.ages), self.quarters_per_step)

    @cached_property
    def zone_of_fishery(self) -> Ints:
        return self.table("Region for each fishery", self.n_fisheries).astype(int)

    @cached_property
    def mortality(self) -> Floats:
        return self.table("Natural mortality at age", self.ages)

    @cached_property
    def weight_kg(self) -> Floats:
        """At which the report weighs the stock."""
        return self.table("Mean weights at age", self.ages)

    @cached_property
    def numbers(self) -> Floats:
        """By (zone, step, age), as are the next two."""
        return self.table("Population Number by age", self.zones, self.steps, self.ages)

    @cached_property
    def fishing(self) -> Floats:
        return self.table("Fishing mortality by age class (across), year (down) and region", *self.numbers.shape)

    @cached_property
    def moved(self) -> Floats:
        """The report counts a step's fish before they move. The next step's count shows where they went."""
        back = np.roll(self.numbers, (-1, -1), axis=(1, 2)) * np.exp(self.fishing + self.mortality)
        back[..., -2:], back[:, -1] = self.numbers[..., -2:], self.numbers[:, -1]
        return self.numbers.sum(axis=0) * ratio(back, back.sum(axis=0), otherwise=0)

    @cached_property
    def present(self) -> Floats:
        """The mean numbers during each step."""
        total = self.fishing + self.mortality
        return self.moved * -np.expm1(-total) / total

    @cached_property
    def present_by_quarter(self) -> Floats:
        """By (quarter, zone, quarter of life). In a step of several quarters, each has its own ages."""
        n, whole = self.quarters_per_step, slice(self.whole_steps)
        total = ((self.fishing + self.mortality) / n)[:, whole].swapaxes(0, 1)
        fish = np.zeros((self.whole_steps, n, self.zones, self.ages, n))
        for part in range(n):
            fish[:, part, ..., part] = (
                self.moved[:, whole].swapaxes(0, 1) * np.exp(-part * total) * -np.expm1(-total) / total
            )
        return fish.reshape(self.quarters, self.zones, -1)

    @cached_property
    def frq(self) -> FrqFile | None:
        if (path := companion(self.folder, "*.frq", self.report.file_named("Frq file"))) is None:
            return None
        try:
            frq = read_frq(path)
        except InputError as fault:
            self.notes.append(f"{path.name} is not used: {str(fault).removeprefix(str(path)).lstrip(',: ')}")
            return None
        if not np.array_equal(frq.zone, self.zone_of_fishery):
            self.notes.append(f"{path.name} is not used: its fisheries and regions are not the report's.")
            return None
        self.files.append(path)
        return frq
