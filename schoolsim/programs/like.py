"""Testing a user's own run: its files are kept, and only their observed values are replaced."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.datasets.observations import Observation, Returns
from schoolsim.errors import InputError
from schoolsim.programs.program import Program
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.tables.number_stream import NumberStream

NOTES = "schoolsim-notes.txt"
"""Beside refilled files: what was not simulated, and how to fit them."""
_CONDITION = (
    "Make the run from this fit: use schoolsim crosstest, or condition --fit with its data files, and then run."
)


class Values(NamedTuple):
    """What is to go into the files."""

    by_key: Mapping[int, Floats]
    """A row that is not here has no value."""
    returns: Returns


class Refilled(NamedTuple):
    files: dict[str, str]
    notes: list[str]


class Cost(NamedTuple):
    """Of one fit, roughly."""

    seconds: float
    bytes: float


@dataclass
class Edits:
    """Changes to the words of a file. All the rest of its text stays as it is."""

    numbers: NumberStream
    changes: list[tuple[int, int, str]] = field(default_factory=list)

    def replace(self, place: int, count: int, text: str) -> None:
        """``count`` words from ``place``. With none, the text goes in after the line of the word before."""
        spans, whole = self.numbers.spans, self.numbers.text
        if count:
            self.changes.append((spans[place, 0], spans[place + count - 1, 1], text))
        else:
            end = whole.find("\n", spans[place - 1, 1]) % (len(whole) + 1)
            end = min(end, spans[place, 0]) if place < len(spans) else end
            self.changes.append((end, end, f"\n{text}\n"))

    def put(self, place: int, values: Floats) -> None:
        self.replace(place, len(values), text_of(values))

    @property
    def text(self) -> str:
        parts, done = [], 0
        for start, end, text in sorted(self.changes):
            parts += [self.numbers.text[done:start], text]
            done = end
        return "".join([*parts, self.numbers.text[done:]])


def text_of(values: Floats) -> str:
    """Single precision has seven digits. Real values keep all that they had."""
    return " ".join([f"%.{7 if values.dtype == np.float32 else 15}g"] * len(values)) % tuple(values.tolist())


def totals_by_row(columns: Iterable[Floats | Ints], fish: Floats) -> Floats:
    """The distinct rows of the columns, in order, each with its fish."""
    rows, row = np.unique(np.column_stack(list(columns)), axis=0, return_inverse=True)
    return np.column_stack([rows, np.bincount(row.ravel(), fish, len(rows))])


class UserData(ABC):
    """The data files of a run."""

    path: Path
    observations: list[Observation]
    real_returns: Returns
    rows_taken_out = 0
    """Those of kinds that the schools cannot give."""
    notes: list[str]
    """On what no plan can give."""

    @abstractmethod
    def refilled(self, values: Values) -> Refilled: ...

    @property
    def real_values(self) -> Values:
        return Values({row.key: row.real for row in self.observations}, self.real_returns)

    def simulated(self, observed: xr.Dataset) -> Values:
        """Refuses data that are of another fit."""
        class_months(observed)
        keys, flat = observed["planned_key"].values.tolist(), observed["planned_observation"].values
        ends, source = (
            observed["planned_count"].values.cumsum(),
            dict(zip(keys, observed["planned_source"].values, strict=True)),
        )
        known = np.logical_and.reduceat(np.isfinite(flat), np.append(0, ends[:-1]))
        by_key = {key: row for key, row, use in zip(keys, np.split(flat, ends[:-1]), known, strict=True) if use}
        catches = [row for row in self.observations if row.kind == "catch"]
        if (missing := sum(row.key not in by_key for row in catches)) > 0.05 * len(catches):
            raise InputError(
                f"{self.path}: {missing:,} of its {len(catches):,} catches are not in the run's data, so the run is of "
                f"another fit, or of fewer years. {_CONDITION}"
            )
        fleet_of = {source[row.key]: row.fleet for row in catches if row.key in source}
        return Values(by_key, self._returns(observed, by_key, source, fleet_of))

    def _returns(
        self, observed: xr.Dataset, by_key: Mapping[int, Floats], source: Mapping[int, int], fleet_of: Mapping[int, int]
    ) -> Returns:
        groups = [row for row in self.observations if row.kind == "tags"]
        real = sum(row.real[0] for row in groups)
        released = sum(by_key[row.key][0] for row in groups if row.key in by_key)
        if abs(released - real) > 0.02 * real + 1:
            raise InputError(
                f"{self.path}: the fit has {real:,.0f} tagged fish, and the run {released:,.0f} in those groups. "
                "Leave tagging.releases and inputs.tags as condition wrote them."
            )
        group_of = {source[row.key]: row.fleet for row in groups if row.key in source}
        given: list[int] = (
            observed["returned_tag_given_group"].values.tolist() if "returned_tag_given_group" in observed else []
        )
        group = np.array([group_of.get(one, 0) for one in given], int)
        fleet = np.array([fleet_of.get(one, 0) for one in observed["returned_tag_fishery"].values[: len(group)]], int)
        dates = observed["returned_tag_time"].values[: len(group)].astype("datetime64[M]")
        month, use = (
            (dates - observed["time"].values[0].astype("datetime64[M]")).astype(float) + 0.5,
            (group > 0) & (fleet > 0),
        )
        length_cm = observed["returned_tag_length"].values[: len(group)].astype(float)
        return Returns(group[use], month[use], fleet[use], length_cm[use], np.ones(use.sum()))


def class_months(observed: xr.Dataset) -> int:
    if "planned_key" not in observed:
        raise InputError(f"The run has no observations like a fit's, as its scenario has no inputs.plan. {_CONDITION}")
    return int(observed["planned_class_months"])


def not_simulated(taken_out: Iterable[Observation], kept: Iterable[Observation]) -> list[str]:
    """Notes on the rows that the run gave no value."""

    def listed(rows: Iterable[Observation]) -> str:
        counts = Counter((row.kind, row.fleet) for row in rows)
        return ", ".join(f"{count:,} of {kind} in fleet {fleet}" for (kind, fleet), count in counts.items())

    why = "the run has no value for them: they are beyond its whole years, or their fleet has no such fish there"
    notes = {f"Rows are taken out, as {why}": listed(taken_out), f"Rows keep their real values, as {why}": listed(kept)}
    return [f"{note}: {rows}." for note, rows in notes.items() if rows]


class OwnRun(Program):
    """A program as it fits a user's own files, and is read in their terms."""

    def __init__(self, first_year: int, class_months: int, recent: RecentYears, *, cold: bool = False) -> None:
        self.first_year, self.class_months, self.recent, self.cold = first_year, class_months, recent, cold

    @abstractmethod
    def source_files(self, folder: Path) -> list[Path]:
        """The inputs and parameters in the user's folder."""

    @abstractmethod
    def set_up(self, folder: Path, target: Path, evaluated: Path | None) -> list[str]:
        """Copies the run, ready to be fitted, with the parameters as this program wrote them if it has. Gives notes."""

    @abstractmethod
    def how_to_fit(self, folder: Path) -> str:
        """The command line, for a folder that is set up."""

    @abstractmethod
    def refitted(self, folder: Path) -> FittedAssessment:
        """The fit in a folder, dated as the schools are."""

    @abstractmethod
    def cost(self, executable: Path, folder: Path) -> Cost:
        """From a few steps of a search, in a folder that is set up and may be spoiled."""

    def require_bootstrap(self, folder: Path) -> None:
        raise InputError(f"--self-test is for SS3, whose bootstrap it uses, and not for {self.name}. Leave it out.")

    def bootstrap(self, executable: Path, folder: Path, seed: int) -> Values:
        """Data from the fit's own equations, made in a folder that is set up and may be spoiled."""
        raise NotImplementedError

    def of_other_data(self, folder: Path, observed: xr.Dataset) -> bool:
        """By the data files beside the fit, if they are there."""
        try:
            data = self.user_data(folder, self.class_months)
        except InputError:
            return False
        ours = data.simulated(observed).by_key
        return not all(
            np.allclose(row.real, ours[row.key], rtol=1e-4)
            for row in data.observations
            if row.key in ours and row.kind != "tags"
        )


def with_cause(fit: Fit, causes: Mapping[str, str], printed: str) -> Fit:
    """Adds the first of the likely causes whose words are in a failed fit's reason, or in what the program printed."""
    if fit.status != "failed":
        return fit
    cause = next((cause for words, cause in causes.items() if words.lower() in f"{fit.reason} {printed}".lower()), "")
    return Fit(status="failed", reason=f"{fit.reason.rstrip('.')}. Probably {cause}." if cause else fit.reason)
