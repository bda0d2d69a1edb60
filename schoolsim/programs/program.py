"""Running another program's fit, under a time limit."""

import os
import shutil
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil
import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.errors import InputError
from schoolsim.processes import kill_with_children
from schoolsim.scenario.assessment import Assessment

CONSOLE = "console.log"
"""All that the program printed."""


@dataclass(frozen=True)
class Program:
    """What schoolsim knows of one assessment program."""

    name: str
    executables: tuple[str, ...]
    """The names that it goes by on the PATH."""
    control_file: str
    """The input that a user may replace with their own."""
    input_files: Callable[[xr.Dataset, Assessment], dict[str, str]]
    """The name and text of each input file, from the observed data."""
    command: Callable[[Path], tuple[Sequence[str], Mapping[str, str]]]
    """From the executable: the arguments, and additions to the environment, that fit the files of a folder."""
    read: Callable[[Path, xr.Dataset], Fit]
    """Reads and judges the fit in a folder, whoever ran it. A missing or broken report is a failed fit."""

    @property
    def variable(self) -> str:
        return f"{self.name.upper()}_EXE"

    def find(self, given: str | Path | None = None) -> Path:
        """The given executable, else the one in the environment's variable, else one on the PATH."""
        named = given or os.environ.get(self.variable)
        for candidate in [named] if named else self.executables:
            if found := shutil.which(candidate) or (named and shutil.which(Path(candidate).absolute())):
                return Path(found).absolute()
        fault = f"{named} is not an executable file" if named else f"{self.executables[0]} is not on the PATH"
        raise InputError(f"{fault}. Give the program with --exe, or in {self.variable}.")

    def fit(self, folder: Path, observed: xr.Dataset, executable: Path, seconds: float) -> Fit:
        """Fits the inputs in ``folder``, which must hold nothing else."""
        arguments, environment = self.command(executable)
        try:
            code = _run(arguments, folder, os.environ | {"OPENBLAS_NUM_THREADS": "1", **environment}, seconds)
        except subprocess.TimeoutExpired:
            return Fit(status="timed out", reason=f"stopped after {seconds:g} s")
        fit = self.read(folder, observed)
        if code == 0:
            return fit
        return Fit(status="failed", reason=f"exit code {code}: {fit.reason or _last_line(folder / CONSOLE)}")


def _run(arguments: Sequence[str], folder: Path, environment: Mapping[str, str], seconds: float) -> int:
    with (folder / CONSOLE).open("wb") as console:
        try:
            process = psutil.Popen(
                arguments, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=console, stderr=console
            )
        except OSError as error:
            raise InputError(f"{arguments[0]} cannot be started: {error.strerror}. Check --exe.") from None
        try:
            return int(process.wait(seconds))
        except psutil.TimeoutExpired:
            raise subprocess.TimeoutExpired(arguments, seconds) from None
        finally:
            kill_with_children(process)
            process.wait()


def _last_line(path: Path) -> str:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2000, 0))
        return file.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
