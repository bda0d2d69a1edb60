"""What an operating model offers."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.scenario.base import Scenario


class Observing(Protocol):
    """A scenario's way of observing. It must survive pickling."""

    @property
    def sources(self) -> dict[str, str]:
        """Of the files that only observing reads."""

    def observe(self, truth: xr.Dataset) -> xr.Dataset: ...

    def check_can_replay(self, sources: dict[str, str]) -> None:
        """Raises InputError if it needs the inputs that made the truth, and they have changed."""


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


@dataclass(frozen=True)
class Engine:
    prepare: Callable[[Any], Prepared]
    observer: Callable[[Any], Observing]
    """For a stored truth."""


def checked(truth: xr.Dataset) -> xr.Dataset:
    """Refuses a truth whose numbers have overflowed. Ratios, which are NaN where undefined, are not looked at."""
    realisation = truth.attrs["realisation"]
    for name in ("numbers", "biomass", "catch", "effort"):
        if name in truth and not np.isfinite(truth[name].values).all():
            raise InputError(
                f"{truth.attrs['scenario_name']}: in realisation {realisation}, '{name}' is too large to compute. "
                "Lower the effort multiplier, catchability or recruitment, or a trend that compounds over many years."
            )
    return truth


def engine_of(scenario: Scenario) -> Engine:
    """Each model's is ENGINE in the module of its name."""
    return import_module(f"schoolsim.engines.{scenario.model}").ENGINE
