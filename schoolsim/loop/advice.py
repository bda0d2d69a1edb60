"""What a management procedure gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isfinite

from schoolsim.errors import InputError
from schoolsim.scenario.management import Closure


@dataclass(frozen=True, kw_only=True)
class Advice:
    """It holds until the next advice. ``Advice()`` is the status quo."""

    effort: float | Mapping[str, float] = 1.0
    """A multiple of the status quo's effort: one for all, or by the name of a fishery or fleet."""
    catch: float | None = None
    """Tonnes a year. If given, all that effort is scaled up or down together to take it."""
    closures: Sequence[Closure] = ()

    def __post_init__(self) -> None:
        amounts = list(self.effort.values()) if isinstance(self.effort, Mapping) else [self.effort]
        if not all(isfinite(amount) and amount >= 0 for amount in [*amounts, self.catch or 0]):
            raise InputError(f"Advice needs finite amounts of 0 or more, not effort={self.effort}, catch={self.catch}.")
        if not all(isinstance(closure, Closure) for closure in self.closures):
            raise InputError("The closures of an Advice must each be a schoolsim.Closure.")
