"""What an operating model offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from schoolsim.errors import InputError
from schoolsim.models.sources import input_summary
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.idle import Need, idle_notes

if TYPE_CHECKING:
    import xarray as xr

    from schoolsim.datasets.fitted import FittedAssessment
    from schoolsim.models.world import World
    from schoolsim.scenario.imitation import Imitation

Settings = TypeVar("Settings", bound=Scenario)


class Observing(Protocol):
    """A scenario's way of observing. It must survive pickling."""

    @property
    def sources(self) -> dict[str, str]:
        """Of the files that only observing reads."""

    def observe(self, truth: xr.Dataset) -> xr.Dataset: ...


class Prepared(Protocol):
    """A scenario with all that its realisations share. It must survive pickling."""

    @property
    def sources(self) -> dict[str, str]:
        """For each input, 'stand-in' or the file's name and SHA-256."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What was dropped from the inputs, or assumed."""

    @property
    def observer(self) -> Observing: ...

    def truth(self, realisation: int, folder: Path | None = None) -> xr.Dataset:
        """Any optional files go into ``folder``."""

    def world(self, realisation: int) -> World:
        """The same realisation, opened for the closed loop."""


class Mended(Protocol):
    """A scenario's stocks, with faults of their data taken away. It must survive pickling."""

    def realise(self, realisation: int) -> tuple[xr.Dataset, xr.Dataset]:
        """The truth and the data."""


class _BySettings(NamedTuple):
    prepared: Prepared
    observer: Observing
    has_exact_samples: bool

    def realise(self, realisation: int) -> tuple[xr.Dataset, xr.Dataset]:
        from schoolsim.sampling.reweight import as_expected

        observed = self.observer.observe(truth := self.prepared.truth(realisation))
        if self.has_exact_samples:
            counts, caught = observed["length_frequency"].transpose(..., "length"), truth["catch_at_length"]
            caught = caught.sum([name for name in caught.dims if name not in counts.dims]).transpose(*counts.dims)
            exact = counts.copy(data=as_expected(counts.values, caught.values))
            observed["length_frequency"] = exact.transpose(*observed["length_frequency"].dims)
        return truth, observed


class TextTable(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


class Description(NamedTuple):
    """What ``check`` prints of a scenario."""

    lines: Sequence[str] = ()
    tables: Sequence[TextTable] = ()


class Conditioned(NamedTuple):
    """A scenario fitted to data."""

    scenario: Scenario
    basis: str
    """What it was fitted to, in words."""
    notes: Sequence[str]
    warnings: Sequence[str]
    fit: Any
    """What the model's own page draws."""


class Engine(ABC, Generic[Settings]):
    """An operating model. Its module is imported whenever a scenario is read, so its methods import the science."""

    settings: type[Settings]
    needs: Sequence[Need] = ()
    """What its settings need in order to have an effect."""

    def corrected_since(self, format_version: int, scenario: Settings) -> list[str]:
        """What was wrong in this scenario's truths of that format."""
        return []

    def idle_notes(self, scenario: Settings) -> list[str]:
        return idle_notes(scenario, self.needs)

    @abstractmethod
    def prepare(self, scenario: Settings) -> Prepared:
        """Finds any fault in the inputs, before a folder is made."""

    def observer(self, scenario: Settings) -> Observing:
        """For a stored truth."""
        return self.prepare(scenario).observer

    def realise(self, prepared: Any, realisation: int, folder: Path | None = None) -> tuple[xr.Dataset, xr.Dataset]:
        """The truth and the observed data, of what ``prepare`` gave."""
        from schoolsim.datasets.variables import checked

        truth = checked(prepared.truth(realisation, folder))
        return truth, prepared.observer.observe(truth)

    def without(self, prepared: Any, scenario: Settings, causes: Collection[str]) -> Mended:
        """The scenario is that of ``prepared``, with its ``mends`` for the causes."""
        return _BySettings(prepared, self.observer(scenario), "noise" in causes)

    def describe(self, scenario: Settings) -> Description:
        prepared = self.prepare(scenario)
        return Description([input_summary(prepared.sources, prepared.notes)])

    def condition(self, scenario: Settings, files: Mapping[str, Path], settings: Mapping[str, Any]) -> Conditioned:
        """``files`` are by the argument that gave them, and ``settings`` are those under ``conditioning``."""
        raise InputError(f"{scenario.name} is not a scenario of the cohort model. Start from atlantic-bigeye.")

    def imitate(
        self, fit: FittedAssessment, zones: str, rule: Imitation, overrides: Mapping[str, Any], beside: Path
    ) -> Conditioned:
        """A scenario made from a fitted assessment. Its tables are written beside the path, and named after it."""
        raise NotImplementedError
