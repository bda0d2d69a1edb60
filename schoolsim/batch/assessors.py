"""The ways of getting a realisation's fit."""

import hashlib
import re
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd
import xarray as xr

from schoolsim.assessment.method import Method
from schoolsim.assessment.registry import UserModel, find_method
from schoolsim.assessment.result import Fit
from schoolsim.batch.export import exported_files, holds, own_control, rule_for
from schoolsim.batch.files import write_files
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.datasets.steps import step_of, years_of
from schoolsim.datasets.stocks import subfolder
from schoolsim.errors import InputError
from schoolsim.evaluation.scores import score
from schoolsim.programs.like import NOTES
from schoolsim.programs.program import Program
from schoolsim.programs.registry import PROGRAMS
from schoolsim.programs.running import Runner, saved_files
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.reference_points import RecentYears
from schoolsim.scenario.section import Section
from schoolsim.version import __version__

DEFAULT_SECONDS = 3600
SAVED = "saved/"
"""Goes before the names of the files from which a fit goes on."""
REMEDIES = {
    "timed out": "Repeat the command to go on from where they stopped, with a longer --time-limit if you can.",
    "failed": "The end of {log} says why. Check --exe and its version, or export the files and run it yourself.",
    "not converged": "Their estimates are in scores.csv. A simpler model may settle: observe again with "
    "--set assessment.tags=false, or tell it what it now estimates. See also {log}.",
}


@dataclass(frozen=True)
class AssessOptions:
    """The arguments of ``schoolsim.assess`` that depend on the model."""

    settings: Mapping[str, Any] | None = None
    exe: str | Path | None = None
    control: str | Path | None = None
    time_limit: float | None = None
    fits: str | Path | None = None
    label: str | None = None
    hessian: bool = False
    like: str | Path | None = None
    cold: bool = False

    def refuse(self, names: str, why: str) -> None:
        for name in names.split():
            if getattr(self, name) not in (None, {}) and getattr(self, name) is not False:
                flag = "--set" if name == "settings" else f"--{name.replace('_', '-')}"
                raise InputError(f"{flag} has no effect {why}. Leave it out.")


class Assessor(ABC):
    label: str
    remedies: ClassVar[Mapping[str, str]] = {}
    """By the commonest status, for when no fit of a program converges."""

    @property
    def can_fork(self) -> bool:
        return True

    @property
    def may_have_diagnostics(self) -> bool:
        """If not, asking for them is no reason to fit again."""
        return True

    @property
    def is_told_biology(self) -> bool:
        """By the data. A user's control file has its own."""
        return True

    @property
    def fingerprint(self) -> str:
        """With the files that it reads, this tells whether a stored fit still stands. If empty, none ever does."""
        return ""

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        """The files that it needs, besides the observed data."""
        return {}

    def saved(self, earlier: Path) -> dict[str, Path]:
        """What it can go on from, in the folder of the same fit when that timed out. These join its ``reads``."""
        return {}

    @abstractmethod
    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        """Of one stock, with its own ``reads``. ``scratch`` is an empty folder, which is kept."""

    def scores(self, fit: Fit, truth: xr.Dataset, observed: xr.Dataset, recent: RecentYears) -> pd.DataFrame:
        return score(fit, truth, observed, self.label, recent)


@dataclass(frozen=True)
class RunProgram(Assessor):
    """Runs MFCL or SS3 on a fresh export. An input that the analyst has exported and edited is used as edited."""

    label: str
    program: Program
    executable: str | Path | None
    rule: Assessment
    control: Mapping[str, str]
    seconds: float
    hessian: bool

    remedies = REMEDIES

    @property
    def may_have_diagnostics(self) -> bool:
        return self.program.has_diagnostics

    @property
    def is_told_biology(self) -> bool:
        return not self.control

    @property
    def fingerprint(self) -> str:
        recipe = (Path(self.executable or "").name, dict(self.control), *["hessian"] * self.hessian)
        return hashlib.sha256(repr(recipe).encode()).hexdigest()

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        exported = folder.realisation(number) / self.program.name
        if not exported.is_dir() or (exported / NOTES).exists():
            return {}
        fresh = exported_files(self.program.name, folder.observed(number), self.rule, {})
        paths = {name: exported / name for name in fresh if Path(name).name not in self.control}
        return {name: path for name, path in paths.items() if path.exists() and not holds(path, fresh[name])}

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        write_files(self.program.input_files(observed, rule_for(self.rule, self.control)) | dict(self.control), scratch)
        saved = [path for name, path in reads.items() if name.startswith(SAVED)]
        for name, path in reads.items():
            if path not in saved:
                shutil.copyfile(path, scratch / name)
        runner = Runner(self.program, self.program.find(self.executable), self.seconds, self.hessian)
        fit, calendar = runner.fit(scratch, observed, saved), (int(years_of(observed)[0]), step_of(observed).per_year)
        return self.program.with_refits(fit, scratch, runner.executable, self.seconds, calendar)

    def saved(self, earlier: Path) -> dict[str, Path]:
        stocks = {"": earlier} | {f"{path.name}/": path for path in earlier.iterdir() if path.is_dir()}
        return {
            f"{prefix}{SAVED}{path.name}": path
            for prefix, one in stocks.items()
            for path in saved_files(self.program, one)
        }


@dataclass(frozen=True)
class ReadFits(Assessor):
    """Reads fits that the user ran elsewhere, laid out as the run folder is."""

    label: str
    program: Program
    root: Path
    only_one: bool
    """If the run has one realisation, ``root`` may be its fit's own folder."""

    def __post_init__(self) -> None:
        if not self.root.is_dir():
            raise InputError(
                f"{self.root} is not a folder. Give the one that holds r0001/{self.program.name} and so on."
            )

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        own = self.root / RunFolder(self.root).realisation(int(observed.attrs["realisation"])).name
        for place in (own / self.label, own / self.program.name, own, *([self.root] if self.only_one else [])):
            if (place / subfolder(observed)).is_dir():
                fit = self.program.read(place / subfolder(observed), observed)
                if fit.estimates and self.program.of_other_data(place / subfolder(observed), observed):
                    return Fit(status="failed", reason="it is a fit of other data than this realisation's")
                return fit
        return Fit(status="failed", reason=f"there is no folder {Path(own.name, subfolder(observed))}")


@dataclass(frozen=True)
class Killed(Assessor):
    """Stands in for a fit whose process died."""

    label: str

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        return Fit(status="failed", reason="its process died: it crashed, ended itself or ran out of memory")


@dataclass(frozen=True)
class RunMethod(Assessor):
    """A built-in model, or the user's function. The latter may have been edited, so it is always fitted again."""

    label: str
    method: Method
    rule: Assessment
    settings: Section

    @property
    def can_fork(self) -> bool:
        return self.method.can_fork

    @property
    def fingerprint(self) -> str:
        return "" if self.method.settings is Section else repr((__version__, self.method.name, self.settings))

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        return self.method.assess(observed, self.rule, self.settings)


def seconds_allowed(options: AssessOptions) -> float:
    if options.time_limit is not None and not options.time_limit > 0:
        raise InputError(f"The time limit must be above 0 seconds, not {options.time_limit}.")
    return options.time_limit or DEFAULT_SECONDS


def choose_assessor(folder: RunFolder, model: str | UserModel, options: AssessOptions, workers: Workers) -> Assessor:
    numbers, rule = folder.require_finished(), folder.scenario.assessment
    options.refuse("cold", "without --like")
    if not isinstance(model, str) or model not in PROGRAMS:
        method = find_method(model, PROGRAMS)
        options.refuse("exe control time_limit fits hessian", f"on {method.name}")
        settings = load_settings(method.settings, options.settings, method.name)
        changes = [f"{key}={value}" for key, value in (options.settings or {}).items()]
        label = re.sub(r"[^\w .,=+-]", "", " ".join([method.name, *changes]))
        return RunMethod(options.label or label, method, rule, settings)

    program, label = PROGRAMS[model], options.label or model
    options.refuse("settings", f"on {model}, which takes the scenario's [assessment] (see schoolsim observe)")
    if options.fits:
        options.refuse("exe control time_limit hessian", "on fits that were run elsewhere")
        return ReadFits(label, program, Path(options.fits), only_one=len(numbers) == 1)
    seconds = seconds_allowed(options)
    exe = options.exe if workers.scheduler else program.find(options.exe)  # on a cluster, the workers look for it
    exported_files(model, folder.observed(numbers[0]), rule, {})  # data that cannot be exported stop the batch here
    return RunProgram(
        label,
        program,
        exe,
        rule,
        own_control(model, options.control),
        seconds,
        options.hessian,
    )
