"""The assessments that a rule can rest on: a built-in model, a user's function, MFCL or SS3."""

import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import xarray as xr

from schoolsim.assessment.biomass.settings import BiomassSettings
from schoolsim.assessment.method import Method
from schoolsim.assessment.registry import checked_fit, find_method
from schoolsim.assessment.result import Fit
from schoolsim.batch.files import write_files
from schoolsim.errors import InputError
from schoolsim.programs.program import Program
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.running import Runner
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.section import Section
from schoolsim.user_code import UserFunction

Estimate = Callable[[xr.Dataset], Fit]
_DEFAULTS: dict[str, dict[str, Any]] = {"xsa": {"last_years": 25}}
"""XSA's untuned early years can be far out, and a rule needs only the recent ones."""


class Estimator(Protocol):
    @property
    def needs_samples(self) -> bool: ...

    @property
    def can_fork(self) -> bool: ...

    @property
    def checksum(self) -> str: ...

    def series(self) -> AbstractContextManager[Estimate]:
        """For one run of fits, each with more data than the last, from which it may start."""


def find_estimator(name: str, settings: Mapping[str, Any], scenario: Scenario, key: str) -> Estimator:
    if settings and (name in PROGRAMS or ":" in name):
        raise InputError(f"{key}.model_settings are for a built-in model, not {name}. Remove them.")
    if name in PROGRAMS:
        runner = Runner(PROGRAMS[name], PROGRAMS[name].find(), scenario.mse.time_limit_seconds)
        return _OutsideProgram(runner, scenario.assessment)
    if ":" in name:
        return _OwnModel(UserFunction(name), scenario.mse.time_limit_seconds)
    method = find_method(name, PROGRAMS)
    chosen = load_settings(
        method.settings, _DEFAULTS.get(name, {}) | dict(settings), f"{key}.model_settings for {name}"
    )
    return _BuiltIn(method, chosen, scenario.assessment, scenario.mse.years)


@dataclass(frozen=True)
class _BuiltIn:
    method: Method
    settings: Section
    rule: Assessment
    years: int

    checksum = ""

    @property
    def needs_samples(self) -> bool:
        return not isinstance(self.settings, BiomassSettings)

    @property
    def can_fork(self) -> bool:
        return self.method.can_fork

    def series(self) -> AbstractContextManager[Estimate]:
        if self.method.in_series:
            return nullcontext(self.method.in_series(self.rule, self.settings, self.years))
        return nullcontext(lambda observed: self.method.assess(observed, self.rule, self.settings))


@dataclass(frozen=True)
class _OwnModel:
    """A function of two arguments also gets its last converged Fit, or None."""

    function: UserFunction
    seconds: float

    needs_samples = can_fork = True

    @property
    def checksum(self) -> str:
        return self.function.checksum

    @contextmanager
    def series(self) -> Iterator[Estimate]:
        last: Fit | None = None

        def estimate(observed: xr.Dataset) -> Fit:
            nonlocal last
            try:
                with _time_limit(self.seconds):
                    answer = self.function(observed.copy(deep=True), *[last] * self.function.needs_two_arguments)
            except _TimeIsUp:
                return Fit(status="timed out", reason=f"stopped after {self.seconds:g} s")
            fit = checked_fit(answer, self.function.name)
            last = fit if fit.converged else last
            return fit

        yield estimate


@dataclass(frozen=True)
class _OutsideProgram:
    runner: Runner
    rule: Assessment

    needs_samples = can_fork = True
    checksum = ""

    @property
    def program(self) -> Program:
        return self.runner.program

    @contextmanager
    def series(self) -> Iterator[Estimate]:
        with tempfile.TemporaryDirectory() as scratch:
            folder, last = Path(scratch) / "fit", Path(scratch) / "last"

            def estimate(observed: xr.Dataset) -> Fit:
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                write_files(self.program.input_files(observed, self.rule), folder)
                if last.exists():
                    self.program.start_from(last, folder)
                if (fit := self.runner.fit(folder, observed)).converged:
                    shutil.rmtree(last, ignore_errors=True)
                    folder.rename(last)
                return fit

            yield estimate


class _TimeIsUp(BaseException):
    """It must pass through a user's own handling of errors."""


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Only a process's main thread can be interrupted, and not on Windows."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise _TimeIsUp

    before = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
