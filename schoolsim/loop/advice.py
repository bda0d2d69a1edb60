"""What a management procedure gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite

import xarray as xr

from schoolsim.errors import InputError
from schoolsim.scenario.management import Closure


@dataclass(frozen=True, kw_only=True)
class Advice:
    """It holds until the next advice. ``Advice()`` is the status quo."""

    effort: float | Mapping[str, float] = 1.0
    """A multiple of the status quo's effort: one for all, or by the name of a fishery or fleet."""
    catch: float | Mapping[str, float] | None = None
    """Reported tonnes a year: one limit for all, or by name. The effort under a limit is scaled to take it."""
    closures: Sequence[Closure] = ()

    def __post_init__(self) -> None:
        given = [self.effort, self.catch or 0]
        amounts = [amount for one in given for amount in (one.values() if isinstance(one, Mapping) else [one])]
        if not all(isfinite(amount) and amount >= 0 for amount in amounts):
            raise InputError(f"Advice needs finite amounts of 0 or more, not effort={self.effort}, catch={self.catch}.")
        if not all(isinstance(closure, Closure) for closure in self.closures):
            raise InputError("The closures of an Advice must each be a schoolsim.Closure.")


@dataclass(frozen=True, kw_only=True)
class Reasoned(Advice):
    """A built-in rule's, with what it rests on."""

    estimate: float
    status_of: Callable[[xr.Dataset], float]
    """Gives that estimate from the fit, and its true value from the truth of the same years."""
