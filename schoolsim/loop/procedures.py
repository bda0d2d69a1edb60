"""Finds a management procedure by its name. None of them sees the truth."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import xarray as xr

from schoolsim.errors import InputError, suggest
from schoolsim.loop import rules
from schoolsim.loop.advice import Advice
from schoolsim.loop.estimators import Estimator, find_estimator
from schoolsim.scenario.base import Scenario
from schoolsim.user_code import UserFunction

UserProcedure = Callable[..., Advice]
Advise = Callable[[xr.Dataset, Advice], Advice] | Advice
"""A constant advice needs no data."""
BUILT_IN = ("no-fishing", "status-quo", "index-target", "hockey-stick", "wcpfc")


@dataclass(frozen=True)
class Procedure:
    name: str
    advise: Callable[..., Advice] | Advice
    """With an estimator, its first argument is the function that fits."""
    needs_samples: bool = False
    checksum: str = ""
    """Of a user's code, so that a batch is not finished with an edited procedure."""
    estimator: Estimator | None = None

    @property
    def source(self) -> str:
        return f"{self.name} {self.checksum}".strip()

    @property
    def can_fork(self) -> bool:
        return self.estimator is None or self.estimator.can_fork

    @contextmanager
    def begun(self) -> Iterator[Advise]:
        """For one future."""
        if self.estimator is None or isinstance(self.advise, Advice):
            yield self.advise
        else:
            with self.estimator.series() as estimate:
                yield partial(self.advise, estimate)


def find_procedure(given: str | UserProcedure, scenario: Scenario, history_years: int) -> Procedure:
    settings, first_seen = scenario.mse, history_years - scenario.mse.lag_years
    kind, _, model = given.partition("/") if isinstance(given, str) else ("", "", "")
    if kind in ("hockey-stick", "wcpfc"):
        key = kind.replace("-", "_")
        rule = getattr(settings, key)
        estimator = find_estimator(model or rule.model, rule.model_settings, scenario, f"mse.{key}")
        advise = (
            partial(rules.wcpfc, scenario, first_seen) if kind == "wcpfc" else partial(rules.hockey_stick, scenario)
        )
        return Procedure(str(given), advise, estimator.needs_samples, estimator.checksum, estimator)
    if not isinstance(given, str) or ":" in given:
        function = UserFunction(given)
        return Procedure(function.name, partial(_own, function, settings.parameters), True, function.checksum)
    if given == "index-target":
        return Procedure(given, partial(rules.index_target, scenario, first_seen))
    if given in ("no-fishing", "status-quo"):
        return Procedure(given, Advice(effort=float(given == "status-quo")))
    if measure := settings.measures.get(given):
        return Procedure(given, Advice(effort=measure.effort, catch=measure.catch or None, closures=measure.closures))
    known = [*BUILT_IN, *settings.measures, "module:function"]
    raise InputError(f"There is no procedure '{given}'. {suggest(given, known)}")


def _own(function: UserFunction, parameters: Mapping[str, float], observed: xr.Dataset, last: Advice) -> Advice:
    own = {name: value for name, value in parameters.items() if name in function.optional_arguments}
    advice = function(observed.copy(deep=True), *[last] * function.needs_two_arguments, **own)
    if not isinstance(advice, Advice):
        raise rules.NoAdviceError(f"it gave {type(advice).__name__}, not an Advice")
    return advice
