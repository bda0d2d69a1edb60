"""What schoolsim knows of an outside assessment program."""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.imitation import Imitation

if TYPE_CHECKING:
    from schoolsim.programs.like import UserData


class Progress(NamedTuple):
    phase: str
    gradient: float | None
    """None until the phase's search has begun."""

    def __str__(self) -> str:
        return self.phase + ("" if self.gradient is None else f", gradient {abs(self.gradient):.2g}")


class Program(ABC):
    name: str
    executables: tuple[str, ...]
    """The names that it goes by on the PATH."""
    control_file: str
    """The input that a user may replace with their own."""
    report_name = "its report"
    largest_gradient = float("inf")
    """A search that ends above this has stalled."""
    has_diagnostics = False
    saved_files: tuple[str, ...] = ()
    """Patterns of the files from which an unfinished fit can go on."""

    @abstractmethod
    def input_files(self, observed: xr.Dataset, rule: Assessment) -> dict[str, str]:
        """The name and text of each input file."""

    @abstractmethod
    def command(
        self, executable: Path, folder: Path, *, resume: bool, hessian: bool
    ) -> tuple[Sequence[str], Mapping[str, str]]:
        """The arguments, and additions to the environment, that fit the files of a folder."""

    @abstractmethod
    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        """Reads and judges the fit in a folder, whoever ran it. A missing or broken report is a failed fit."""

    def holds_fit(self, folder: Path) -> bool:
        """Whether ``fitted`` should be tried on a folder."""
        return False

    def holds_run(self, folder: Path) -> bool:
        """Whether it has the inputs and parameters that ``evaluate`` needs."""
        return False

    def evaluate(self, executable: Path, folder: Path, copy: Path) -> tuple[list[Path], list[str]]:
        """Writes the report of a run's own parameters into a copy of it. Gives the files used, and notes."""
        raise NotImplementedError

    def user_data(self, folder: Path, class_months: int) -> "UserData":
        """The data files of anyone's run, whose age classes are so many months long."""
        raise NotImplementedError

    def fitted(self, folder: Path, rule: Imitation) -> FittedAssessment:
        """Anyone's fit of any stock, for an operating model to imitate."""
        raise NotImplementedError

    def of_other_data(self, folder: Path, observed: xr.Dataset) -> bool:
        """Whether the catches show a fit that was run elsewhere to be another realisation's."""
        return False

    def exits_badly_by_design(self, folder: Path) -> bool:
        """Whether the exit code says nothing of this fit, so that its files alone must."""
        return False

    def progress(self, printed: str, before: Progress | None) -> Progress | None:
        """How far the fit is, from the lines that it has printed since ``before``."""
        return None

    def change_start(self, folder: Path, attempt: int) -> str:
        """Edits the inputs for a second or later attempt, and says how; empty if it cannot."""
        return ""

    def start_from(self, earlier: Path, folder: Path) -> None:
        """Edits fresh inputs to start near a converged fit of fewer years of the same data, as far as it can."""
        return None

    def with_refits(self, fit: Fit, folder: Path, executable: Path, seconds: float, calendar: tuple[int, int]) -> Fit:
        """The fit in a folder, ready for diagnostics if it can give any.

        ``calendar`` is the first year, and how many of the program's own years make one.
        """
        return fit

    @property
    def variable(self) -> str:
        return f"{self.name.upper()}_EXE"

    def is_found(self) -> bool:
        """Whether it is named in the environment, rightly or not, or is on the PATH."""
        return bool(os.environ.get(self.variable)) or any(map(shutil.which, self.executables))

    def find(self, given: str | Path | None = None) -> Path:
        """The given executable, else the one in the environment's variable, else one on the PATH."""
        named = given or os.environ.get(self.variable)
        for candidate in [named] if named else self.executables:
            if found := shutil.which(candidate) or (named and shutil.which(Path(candidate).absolute())):
                return Path(found).absolute()
        fault = f"{named} is not an executable file" if named else f"{self.executables[0]} is not on the PATH"
        raise InputError(f"{fault}. Give the program with --exe, or in {self.variable}.")
