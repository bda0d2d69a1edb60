"""The catches of anyone's MFCL fit: when they were taken, in what unit, and which are only an index's token."""

from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from schoolsim.arrays import Bools, Floats, ratio
from schoolsim.datasets import fitted
from schoolsim.programs.mfcl.fitted.run import Run
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.report_file import find_file

SURVEY_FLAG = 92
TOKEN_CATCH = 1.0


def is_token(catches: Floats) -> bool:
    """Whether a fishery's are only there to make its effort an index."""
    return bool(len(catches) > 1 and 0 < catches.max() == catches.min() <= TOKEN_CATCH)


class Catches:
    """Each list has an array by record for each fishery."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.months = run.record_months
        self.observed, self.predicted = map(run.by_record, ("Observed catch", "Predicted catch"))
        self.is_survey = run.fish_flag(SURVEY_FLAG) > 0
        self.takes_no_fish = self.is_survey | list(map(is_token, self.observed))

    def of_frq(self, fishery: int, column: Floats) -> Floats:
        """A column of the .frq file by the report's records; NaN if the two do not agree on those."""
        frq = self.run.frq
        assert frq is not None
        own = np.flatnonzero(frq.fishery == fishery)
        if len(own) != len(self.months[fishery]):
            return np.full(len(self.months[fishery]), np.nan)
        return column[own[frq.time[own].argsort(kind="stable")]]

    @cached_property
    def taken(self) -> list[Floats]:
        """The report prints a missing catch as 0. For a real 0 the fit predicts next to none, so that is safe too."""
        return [
            np.nan_to_num(np.where(known > 0, known, guessed)).clip(0) * ~token
            for known, guessed, token in zip(self.observed, self.predicted, self.takes_no_fish, strict=True)
        ]

    def by_step(self, fishery: int, by_record: Floats) -> Floats:
        steps = (self.months[fishery] // self.run.months).astype(int)
        return np.bincount(steps, by_record, self.run.steps)[: self.run.steps].astype(float)

    def by_quarter(self, fishery: int) -> Floats:
        start = self.months[fishery] // 3 * 3
        if self.is_spread:
            start, months = start // self.run.months * self.run.months, self.run.months
            return fitted.by_quarter(start, months, self.taken[fishery], self.run.quarters)
        return fitted.by_quarter(start, 3, self.taken[fishery], self.run.quarters)

    @cached_property
    def is_spread(self) -> bool:
        """Whether each record stands for a whole step of several quarters, as all have one date in it."""
        return self.run.months > 3 and len(np.unique(np.concatenate(self.months) % self.run.months // 3)) == 1

    def notes(self, names: list[str]) -> list[str]:
        guessed = [taken[~(known > 0)].sum() for taken, known in zip(self.taken, self.observed, strict=True)]
        shares = np.nan_to_num(ratio(guessed, [one.sum() for one in self.taken]))
        listed = ", ".join(
            f"{share:.1%} of {name}'s" for name, share in zip(names, shares, strict=True) if share > 5e-4
        )
        notes = [f"Where a catch is missing or 0, the fit's prediction is used: {listed}."] * bool(listed)
        if self.is_spread:
            notes.append("Each catch is of a whole step, and is shared evenly among its quarters.")
        if pooled := [name for name, one in zip(names, self.months, strict=True) if len({*(one // 3)}) < len(one)]:
            notes.append(f"Records of one quarter are pooled, for {', '.join(pooled)}.")
        return notes

    def in_tonnes(self, selectivities: list[Floats]) -> Bools:
        """From the .frq file, or the two tables of exploitable population, or else the fish that the fit's F takes."""
        if self.run.frq is not None:
            return self.run.frq.in_tonnes
        tonnes, given = exploitable(self.run, "biomass by"), exploitable(self.run, "in same units")
        if tonnes and given:
            same = np.isclose([one.sum() for one in tonnes], [one.sum() for one in given], rtol=0.01)
            if not same.all():
                return same
        self.run.notes.append("With no .frq file, the units of the catches are inferred from the fit's F.")
        return self._inferred_units(selectivities)

    def _inferred_units(self, selectivities: list[Floats]) -> Bools:
        """Each catch is tried in both units."""
        run = self.run
        found, kg = np.ones(run.n_fisheries, bool), run.weight_kg
        for zone in np.unique(run.zone_of_fishery):
            own, columns = np.flatnonzero(run.zone_of_fishery == zone), []
            for number in own.tolist():
                by_step, selected = (
                    self.by_step(number, self.taken[number]),
                    run.present[zone - 1] * selectivities[number],
                )
                for each in (np.ones(run.ages), kg / 1000):
                    columns.append(np.nan_to_num(selected * ratio(by_step, selected @ each)[:, None]))
            caught = run.present[zone - 1] * run.fishing[zone - 1]
            weights = (kg / (caught @ kg + 1e-9)[:, None]).ravel()
            amounts = nnls(np.reshape(columns, (len(columns), -1)).T * weights[:, None], caught.ravel() * weights)[0]
            if_fish, if_tonnes = np.sum(columns, axis=(1, 2)).reshape(-1, 2).T
            found[own] = amounts[::2] * if_fish + amounts[1::2] * if_tonnes > np.sqrt(if_fish * if_tonnes)
        return found

    @cached_property
    def reported_tonnes(self) -> Floats:
        """By (fishery, step), from catch.rep; NaN without it."""
        run = self.run
        if path := find_file(run.folder, "catch.rep"):
            try:
                report = Labelled.read(path)
                return report.table(report.starting("Catch by year (across)"), run.n_fisheries, run.steps)
            except BrokenFit:
                run.notes.append(f"{path.name} is not used: its fisheries and years are not the report's.")
        return np.full((run.n_fisheries, run.steps), np.nan)


def counts_of(run: Run, what: str) -> list[int]:
    """Each fishery's number of 'seasons' or of 'time-blocks' of selectivity."""
    label = f"Fishery selectivity {what}"
    return run.table(label, run.n_fisheries).astype(int).tolist() if run.has(label) else [1] * run.n_fisheries


def exploitable(run: Run, which: str) -> list[Floats]:
    """Each fishery's exploitable population by (step, season), if the report has it. Its label says how it runs."""
    label, seasons = run.report.starting(f"Exploitable population {which}"), counts_of(run, "seasons")
    if label not in run.report or len(values := run.report.numbers(label)) != run.steps * sum(seasons):
        return []
    if "fishery (across)" in label:
        return np.split(values.reshape(run.steps, -1), np.cumsum(seasons[:-1], dtype=int), axis=1)
    return [one.reshape(run.steps, -1) for one in np.split(values, run.steps * np.cumsum(seasons[:-1], dtype=int))]
