"""A fit's years and seasons, set against calendar quarters. A step is one season of one of the fit's years."""

from pathlib import Path

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints, total_by
from schoolsim.datasets import fitted
from schoolsim.errors import InputError
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.report import BrokenReportError, Report, Table
from schoolsim.scenario.imitation import Imitation


class Seasons:
    def __init__(self, folder: Path, report: Report, rule: Imitation, notes: Notes) -> None:
        self.first, self.end_year = int(report.value("Start_year:")), int(report.value("End_year:"))
        self.last = min(self.end_year, int(report.value("Retro_year:"))) if report.has("Retro_year:") else self.end_year
        """The last of the fit's years whose data it used."""
        if not self.last - self.first < report.text.count("\n"):
            raise BrokenReportError("it has more years than lines")
        self.durations = np.array(report.line("Season_Durations:").split(), float)
        """In the unit of time of the fit's rates."""
        if not (self.durations > 0).all():
            raise BrokenReportError("its seasons have no length")
        self.has_months = self.durations.sum() > 0.99
        """Otherwise SS3 takes seasons as years, and puts every observation in the middle of one."""
        known = 12 if len(self.durations) > 1 else 0 if self.has_months else round(12 * self.durations[0])
        if known % 3 and not rule.months_per_year:
            raise InputError(f"{folder}: its years last {known} months. Only whole quarters can be imitated.")
        self.years = self.last - self.first + 1
        calendar = fitted.calendar_of(folder, self.first, self.years, rule, known)
        self.first_year, self.months_per_year = calendar.first_year, calendar.months_per_year
        self.quarters = self.years * self.months_per_year // 12 * 4

        edges = np.round(self.months_per_year * np.append(0, self.durations.cumsum()) / self.durations.sum(), 2)
        self.start, self.months = edges[:-1], np.diff(edges)
        """Of each season."""
        year, self.season_of_step = np.divmod(np.arange(self.years * len(self.months)), len(self.months))
        self.step_start = year * self.months_per_year + self.start[self.season_of_step]
        """In months since the fit began."""
        self.step_months = self.months[self.season_of_step]

        for note in calendar.notes:
            notes.add(note)
        if self.last < self.end_year:
            notes.add(
                f"The fit is a retrospective peel. It is read up to its Retro_year, {self.last}, "
                f"since it ignored the indices and samples from then to {self.end_year}."
            )
        if self.years * self.months_per_year % 12:
            notes.add("The fit's last, unfinished year is left out.")

    @property
    def steps(self) -> int:
        return len(self.step_start)

    @property
    def rate_per_month(self) -> float:
        """For a rate of 1 in the fit, such as M."""
        return float(self.durations.sum() / self.months_per_year)

    def calendar_year(self, year: int) -> int:
        return self.first_year + (year - self.first) * self.months_per_year // 12

    def step_of(self, year: Floats, season: Floats) -> Ints:
        return ((year - self.first) * len(self.months) + season - 1).astype(int)

    def is_read(self, table: Table) -> Bools:
        """Which rows lie in the whole calendar years that were fitted."""
        years = table.numbers("Yr") - self.first
        return (years >= 0) & (years * self.months_per_year < 3 * self.quarters)

    def by_step(self, table: Table, amounts: Floats) -> Floats:
        use = self.is_read(table)
        steps = self.step_of(table.numbers("Yr")[use], table.numbers("Seas")[use])
        return total_by(np.nan_to_num(amounts[use]), (steps,), (self.steps,))

    def by_quarter(self, by_step: Floats) -> Floats:
        """Shares out amounts evenly in time. Their last axis is the step."""
        return fitted.by_quarter(self.step_start, self.step_months, by_step, self.quarters)

    def by_year(self, table: Table, amounts: Floats) -> Floats:
        """Totals of the table's rows, by calendar year."""
        use = self.is_read(table)
        years = ((table.numbers("Yr")[use] - self.first) * self.months_per_year // 12).astype(int)
        return total_by(np.nan_to_num(amounts[use]), (years,), (self.quarters // 4,))

    def month_observed(self, table: Table) -> Floats:
        """Since the fit began."""
        season = table.numbers("Seas").astype(int) - 1
        start, months = self.start[season], self.months[season]
        within = start + months / 2
        if self.has_months and "Month" in table.header:
            stated = (table.numbers("Month") - 1) * self.months_per_year / 12
            within = np.clip(stated, start, start + 0.999 * months)
        return (table.numbers("Yr") - self.first) * self.months_per_year + within
