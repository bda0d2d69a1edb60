"""Each fleet's index of abundance, and how far the fit misses it."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.datasets.fitted import mean_by_quarter
from schoolsim.programs.ss3.fitted.fleets import Fleet
from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.fitted.seasons import Seasons
from schoolsim.programs.ss3.report import Report

_CATCH_RATES = (0, 1)
"""Among SS3's units of an index: in fish and in weight."""
_OTHER_UNITS = {2: "effort", 30: "spawning output", 34: "depletion"} | dict.fromkeys((31, 32, 33, 36), "recruitment")


class Index(NamedTuple):
    """By quarter, and NaN where there is none."""

    observed: Floats
    log_residuals: Floats


class Indices:
    def __init__(self, report: Report, seasons: Seasons, notes: Notes) -> None:
        self.report, self.seasons, self.notes = report, seasons, notes
        self.table = report.optional("INDEX_2", "Fleet")

    def of(self, fleet: Fleet) -> Index:
        seasons, notes = self.seasons, self.notes
        none = Index(*np.full((2, seasons.quarters), np.nan))
        if self.table is None or not (rows := fleet.rows_of(self.table)).rows:
            return none
        if fleet.index_unit not in _CATCH_RATES:
            kind = _OTHER_UNITS.get(fleet.index_unit, "a parameter")
            notes.add(f"An index of {kind} is no catch rate, and is left out: {{}}.", fleet.name)
            return none
        if (rows.numbers("Yr") > seasons.end_year).any():
            notes.add("Index points after the fit's last year are left out, for {}.", fleet.name)
        rows = rows.only(seasons.is_read(rows))
        is_pooled, is_used = np.array(rows.words("SuprPer"), str) != "_", rows.numbers("Use") > 0
        if is_pooled.any():
            notes.add("An index point that the fit pools over seasons stands for one quarter, for {}.", fleet.name)
        if unused := np.count_nonzero(~is_used & ~is_pooled):
            notes.add("Index points that the fit does not use are left out: {}.", f"{unused} of {fleet.name}")
        is_positive = (rows.numbers("Obs") > 0) & (rows.numbers("Exp") > 0)
        if empty := np.count_nonzero(is_used & ~is_positive):
            notes.add("Index points that are not above 0 are left out: {}.", f"{empty} of {fleet.name}")
        if not (rows := rows.only(is_used & is_positive)).rows:
            return none

        month, observed = seasons.month_observed(rows), rows.numbers("Obs")
        if len(np.unique(month // 3)) < len(month):
            notes.add("Several index points in one quarter are averaged, for {}.", fleet.name)
        if fleet.samples_whole_season and seasons.months.max() > 3:
            notes.add("An index of a whole year or season stands for the quarter of its middle, for {}.", fleet.name)
        if fleet.has_no_weight(self.report, "Surv_lambda:"):
            notes.add("An index to which the fit gives no weight is read all the same: {}.", fleet.name)
        if "Calc_Q" in rows.header and np.ptp(q := rows.numbers("Calc_Q")) > 0.01 * np.abs(q).max():
            notes.add("Catchability changes with time in the fit, but here only in a cross-test, for {}.", fleet.name)
        residuals = np.log(observed / rows.numbers("Exp"))
        return Index(*(mean_by_quarter(month, values, seasons.quarters) for values in (observed, residuals)))
