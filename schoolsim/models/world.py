"""What the closed loop needs of an operating model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError, suggest
from schoolsim.scenario.base import Scenario
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Plan:
    """A year's effort under the status quo, as entries."""

    names: Sequence[tuple[str, str]]
    """Of each fishery, and of its fleet."""
    n_zones: int
    fishery: Ints
    month: Ints
    """From 1 to 12."""
    zone: Ints
    """From 1."""
    effort: Floats
    position: tuple[Floats, Floats] | None = None
    """Latitude and longitude, in a model that has cells."""
    recent_rates: Floats | None = None
    """By fishery: the tonnes for a unit of its effort as the history ended. Efforts have no other common unit."""

    @property
    def worth(self) -> Floats:
        """By entry, of a unit of effort. Before the history is run, all are alike."""
        return np.ones(len(self.effort)) if self.recent_rates is None else self.recent_rates[self.fishery]

    def named(self, name: str) -> Bools:
        """By entry."""
        return self.fisheries_named(name)[self.fishery]

    def fisheries_named(self, name: str) -> Bools:
        known = [one for pair in self.names for one in pair]
        if name not in known:
            raise InputError(f"There is no fishery '{name}'. {suggest(name, known)}")
        return np.array([name in pair for pair in self.names])


class World(Protocol):
    """One realisation that runs its history, and then goes on a year at a time."""

    n_years: int
    """Of history."""
    reported_stocks: list[str]
    """Empty unless the catches of several stocks are reported apart."""

    @property
    def history(self) -> xr.Dataset:
        """The truth at the end of the history, which is run when this is first asked for."""

    def mark(self) -> Any:
        """The present, to come back to."""

    def restore(self, mark: Any) -> None: ...

    def plan(self) -> Plan:
        """Of the coming year."""

    def fish(self, effort: Floats) -> Floats:
        """Runs that year with this effort for each entry of its plan, and gives the tonnes by (fishery, stock)."""

    def observed(self, samples: bool, lag_years: int = 0) -> xr.Dataset:
        """All years so far. Size samples are costly, and may be left out. No analysis uses the last ``lag_years``."""

    def truth(self) -> xr.Dataset:
        """All years so far."""


def drawn_years(scenario: Scenario, realisation: int, name: str, n_years: int, among_last: int) -> Ints:
    """For each future year, a year of the history, counted from 0."""
    random = stream(scenario.seed, realisation, f"future {name}")
    return n_years - 1 - (random.random(scenario.mse.years) * min(among_last, n_years)).astype(int)
