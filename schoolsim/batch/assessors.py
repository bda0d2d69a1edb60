"""The ways of getting a realisation's fit."""

import hashlib
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import xarray as xr

from schoolsim.assessment.external import Program
from schoolsim.assessment.programs import PROGRAMS
from schoolsim.assessment.result import Fit
from schoolsim.batch.export import holds, own_control, write_files
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError, suggest
from schoolsim.scenario.assessing import Assessment

DEFAULT_SECONDS = 3600


class Assessor(Protocol):
    @property
    def fingerprint(self) -> str:
        """With the files that it reads, this tells whether a stored fit still stands."""

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        """The files that it needs, besides the observed data."""

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        """``scratch`` is an empty folder, which is kept."""


@dataclass(frozen=True)
class RunProgram:
    """Runs MFCL or SS3 on a fresh export. An input that the analyst has exported and edited is used as edited."""

    program: Program
    executable: str | Path | None
    rule: Assessment
    control: Mapping[str, str]
    seconds: float

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr((Path(self.executable or "").name, dict(self.control))).encode()).hexdigest()

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        exported = folder.realisation(number) / self.program.name
        if not exported.is_dir():
            return {}
        fresh = self.program.input_files(folder.observed(number), self.rule)
        paths = {name: exported / name for name in fresh if name not in self.control}
        return {name: path for name, path in paths.items() if path.exists() and not holds(path, fresh[name])}

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        write_files(self.program.input_files(observed, self.rule) | dict(self.control), scratch)
        for name, path in reads.items():
            shutil.copyfile(path, scratch / name)
        return self.program.fit(scratch, observed, self.program.find(self.executable), self.seconds)


@dataclass(frozen=True)
class ReadFits:
    """Reads fits that the user ran elsewhere, laid out as the run folder is."""

    program: Program
    root: Path
    only_one: bool
    """If the run has one realisation, ``root`` may be its fit's own folder."""

    fingerprint = ""

    def __post_init__(self) -> None:
        if not self.root.is_dir():
            raise InputError(
                f"{self.root} is not a folder. Give the one that holds r0001/{self.program.name} and so on."
            )

    def reads(self, folder: RunFolder, number: int) -> dict[str, Path]:
        return {}

    def fit(self, observed: xr.Dataset, reads: Mapping[str, Path], scratch: Path) -> Fit:
        own = self.root / RunFolder(self.root).realisation(int(observed.attrs["realisation"])).name
        for place in (own / self.program.name, own, *([self.root] if self.only_one else [])):
            if place.is_dir():
                return self.program.read(place, observed)
        return Fit(status="failed", reason=f"there is no folder {own.name}")


def choose_assessor(
    folder: RunFolder,
    model: str,
    workers: Workers,
    *,
    exe: str | Path | None,
    control: str | Path | None,
    time_limit: float | None,
    fits: str | Path | None,
) -> Assessor:
    if model not in PROGRAMS:
        raise InputError(f"There is no model '{model}'. {suggest(model, PROGRAMS)}")
    program, numbers, rule = PROGRAMS[model], folder.require_finished(), folder.scenario.assessment
    if fits:
        if (exe, control, time_limit) != (None, None, None):
            raise InputError("--fits scores fits that were run elsewhere. Leave out --exe, --control and --time-limit.")
        return ReadFits(program, Path(fits), only_one=len(numbers) == 1)
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"The time limit must be above 0 seconds, not {time_limit}.")
    if not workers.scheduler:  # on a cluster, it is the workers that need it
        exe = program.find(exe)
    program.input_files(folder.observed(numbers[0]), rule)  # data that cannot be exported stop the batch here
    return RunProgram(program, exe, rule, own_control(model, control), time_limit or DEFAULT_SECONDS)
