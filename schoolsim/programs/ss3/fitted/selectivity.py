"""Each fleet's selectivity by sex and calendar year: of the fish that a fishery kills, or that a survey sees.

The report lists a curve in every year in which it changes, whether by a block, a trend or deviations of any kind.
"""

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.fitted import Selectivity
from schoolsim.programs.ss3.fitted.cohorts import Cohorts, Sex
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.report import BrokenReportError, Report, Table


class Selectivities:
    def __init__(self, report: Report, cohorts: Cohorts, sexes: list[Sex], notes: Notes) -> None:
        self.cohorts, self.sexes, self.notes = cohorts, sexes, notes
        self.at_length = report.table("LEN_SELEX", "Factor")
        at_age = report.table("AGE_SELEX", "Factor")
        self.at_age = at_age.only(np.isin(at_age.words("Factor"), ("Asel", "Aret", "Amort")))
        self.length_cm = np.array(_bins(self.at_length), float)

    def of(self, fleet: Fleet, catch: Floats) -> list[Selectivity]:
        """``catch`` is by step."""
        lengths, ages = fleet.rows_of(self.at_length), fleet.rows_of(self.at_age)
        is_fishery = catch.any() and "Dead" in lengths.words("Factor")
        at_length, at_age = self._curves(lengths, "Dead" if is_fishery else "Lsel"), self._curves(ages, "Asel")
        goes_by_length = bool((at_length != 1).any())
        # SS3 lets discards at age live only if the fleet has no selectivity or retention by length.
        if is_fishery and "Aret" in ages.words("Factor") and not goes_by_length:
            kept = self._curves(ages, "Aret")
            at_age = at_age * (kept + (1 - kept) * self._curves(ages, "Amort"))

        periods: list[Selectivity] = []
        by_age, by_length = (self._by_calendar_year(curves, catch, fleet) for curves in (at_age, at_length))
        changes = np.abs(np.diff(np.concatenate([by_age, by_length], axis=2), axis=0)).max(axis=(1, 2)) > 1e-9
        for year in np.flatnonzero(np.append(True, changes)):
            periods.append(
                Selectivity(
                    from_year=self.cohorts.seasons.first_year + int(year),
                    at_age=[sex.age_shares @ curve for sex, curve in zip(self.sexes, by_age[year], strict=True)],
                    at_length=(self.length_cm, list(by_length[year])) if goes_by_length else None,
                )
            )
        if np.ptp(by_age, axis=2).any() and any((sex.age_shares.max(axis=1) < 0.99).any() for sex in self.sexes):
            self.notes.add(
                "Fish of one age are in different age classes if they settled in different seasons. "
                "Selectivity at age is their mean, for {}.",
                fleet.name,
            )
        return periods

    def _curves(self, table: Table, factor: str) -> Floats:
        """By (the fit's year, sex, bin). Rows before the first year are those of the benchmarks."""
        seasons, curves = self.cohorts.seasons, []
        for sex in self.cohorts.sexes:
            rows = table.where("Factor", factor).where("Sex", str(sex))
            rows = rows.only(rows.numbers("Yr") >= seasons.first)
            if not rows.rows:
                raise BrokenReportError(f"its table {table.name} lacks a fleet's rows of {factor}")
            in_force = rows.numbers("Yr").searchsorted(seasons.first + np.arange(seasons.years), side="right") - 1
            curves.append(np.nan_to_num(rows.matrix(_bins(rows)))[in_force.clip(0)])
        return np.stack(curves, axis=1)

    def _by_calendar_year(self, curves: Floats, catch: Floats, fleet: Fleet) -> Floats:
        """Where the fit has several years in one, each counts by its catch."""
        seasons = self.cohorts.seasons
        shape = (seasons.quarters // 4, 12 // seasons.months_per_year)
        curves = curves[: np.prod(shape)].reshape(*shape, *curves.shape[1:])
        catch = catch.reshape(seasons.years, -1).sum(axis=1)[: np.prod(shape)].reshape(shape)
        if np.ptp(curves, axis=1).any():
            self.notes.add("Selectivity that changes within a calendar year is averaged over it, for {}.", fleet.name)
        shares = ratio(catch, catch.sum(axis=1, keepdims=True), otherwise=1 / shape[1])
        return np.einsum("yq,yqsb->ysb", shares, curves)


def _bins(table: Table) -> list[str]:
    return table.header[table.header.index("Label") + 1 :]
