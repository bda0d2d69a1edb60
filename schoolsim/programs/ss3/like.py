"""Stock Synthesis as it fits a user's own files."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.datasets.own_terms import estimates_of
from schoolsim.errors import InputError
from schoolsim.programs.evaluating import CONSOLE, last_lines, run_once
from schoolsim.programs.like import Cost, OwnRun, Values, with_cause
from schoolsim.programs.ss3 import fit, starter
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.programs.ss3.program import Ss3
from schoolsim.programs.ss3.report import BrokenReportError, Report
from schoolsim.programs.ss3.starter import change_starter, starter_value
from schoolsim.programs.ss3.user_data import Ss3Data
from schoolsim.programs.ss3.user_run import PARAMETER_FILES, find_run
from schoolsim.scenario.imitation import Imitation

_CAUSES = {
    "par read": "the parameters are of another version or control file: try --cold",
    "nan": "the starting stock cannot give these catches: try --cold",
    "reading": "this SS3 is not of the version that the files are for: check --exe",
    "exit code -9": "it ran out of memory: use fewer --workers",
}
_TIMED_STEPS, _STEPS_PER_PARAMETER, _LONGER_FROM_COLD = 10, 1.2, 2.5
"""The last two are as found for Indian Ocean skipjack."""


class OwnSs3(OwnRun, Ss3):
    def source_files(self, folder: Path) -> list[Path]:
        return find_run(folder).files

    def set_up(self, folder: Path, target: Path, evaluated: Path | None) -> list[str]:
        run = find_run(folder).copy_to(target)
        if run.parameters is None and not self.cold:
            raise InputError(
                f"{folder}: it has no {' or '.join(PARAMETER_FILES)} to start from. Add it, or use --cold."
            )
        if run.parameters:
            fitted = (_written_parameters(evaluated) if evaluated else run.parameters).read_bytes()
            run.parameters.unlink()
            for name in PARAMETER_FILES:
                (target / name).write_bytes(fitted)
        changes = {starter.FROM_PAR_FILE: int(not self.cold), starter.DISPLAY: 1, starter.REPORT_DETAIL: 1}
        for place, value in (changes | {starter.DATA_FILES: 0, starter.JITTER: 0}).items():
            change_starter(target, place, value)
        if starter_value(target, starter.LAST_PHASE) >= 1:
            return []
        change_starter(target, starter.LAST_PHASE, 99)
        return ["starter.ss asks for no search, so its last phase is raised."]

    def how_to_fit(self, folder: Path) -> str:
        return "ss3 -nohess"

    def command(
        self, executable: Path, folder: Path, *, resume: bool, hessian: bool
    ) -> tuple[Sequence[str], Mapping[str, str]]:
        """From fitted parameters there is no need of phases."""
        arguments, environment = super().command(executable, folder, resume=resume, hessian=hessian)
        if not (resume or self.cold):
            arguments = [*arguments, "-phase", "99"]
        return arguments, environment

    def refitted(self, folder: Path) -> FittedAssessment:
        rule = Imitation.model_validate({"first_year": self.first_year, "months_per_year": self.class_months})
        return read_fitted(folder, rule)

    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        printed = last_lines(folder / CONSOLE, 5) if (folder / CONSOLE).is_file() else ""
        return with_cause(
            fit.judged(folder, lambda _: estimates_of(self.refitted(folder), self.recent)), _CAUSES, printed
        )

    def cost(self, executable: Path, folder: Path) -> Cost:
        """The time of a report with no search is taken off."""
        command = [str(executable), "-nohess", "-phase", "99", "-crit", "1e-12", "-maxfn"]
        report = run_once([*command, "0"], shutil.copytree(folder, folder.with_name("idle")))
        search = run_once([*command, str(_TIMED_STEPS)], folder)
        try:
            parameters = Report.open(folder).value("Active_count:")
        except (BrokenReportError, InputError):
            return Cost(search.seconds, search.bytes)
        steps = _STEPS_PER_PARAMETER * parameters * (_LONGER_FROM_COLD if self.cold else 1)
        return Cost(report.seconds + max(search.seconds - report.seconds, 0) / _TIMED_STEPS * steps, search.bytes)

    def require_bootstrap(self, folder: Path) -> None:
        if not self.holds_run(folder):
            raise InputError(f"{folder}: --self-test needs the run's fitted parameters. Add its ss3.par or ss.par.")

    def bootstrap(self, executable: Path, folder: Path, seed: int) -> Values:
        """Only its values are used: SS3 writes sample sizes that the control file would weight a second time."""
        for place, value in ((starter.FROM_PAR_FILE, 1), (starter.DATA_FILES, 3)):
            change_starter(folder, place, value)
        starter.set_seed(folder, seed)
        run_once([str(executable), "-stopph", "0", "-nohess"], folder)
        if not (path := folder / "data_boot_001.ss").is_file():
            if not (sections := _sections_of_new_data(folder))[3:]:
                raise InputError(f"SS3 wrote no bootstrap file. It said: {last_lines(folder / CONSOLE, 2)}")
            path.write_text(sections[3], encoding="latin-1")
        return Ss3Data(path, self.class_months).real_values


def _written_parameters(evaluated: Path) -> Path:
    """SS3 names the file after itself or its version."""
    return max(evaluated.glob("*.par"), key=lambda path: path.stat().st_mtime_ns)


def _sections_of_new_data(folder: Path) -> list[str]:
    """Before 3.30.19, the data, their expected values and the bootstraps are all in one file."""
    path = folder / "data.ss_new"
    return (
        re.split(r"(?m)^#_(?:observed data|expected values|bootstrap file)", path.read_text(encoding="latin-1"))
        if path.is_file()
        else []
    )
