"""MULTIFAN-CL as it fits a user's own files."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.datasets.own_terms import estimates_of
from schoolsim.errors import InputError
from schoolsim.programs.evaluating import CONSOLE, last_lines, run_once
from schoolsim.programs.like import Cost, OwnRun, with_cause
from schoolsim.programs.mfcl import fit
from schoolsim.programs.mfcl.fitted import read_fitted
from schoolsim.programs.mfcl.frq_file import read_frq
from schoolsim.programs.mfcl.program import Mfcl
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.mfcl.user_run import NO_SEARCH, REPORT_ONLY, find_run, switches
from schoolsim.programs.program import Progress
from schoolsim.programs.report_file import files_in, plain_name, report_bytes
from schoolsim.scenario.imitation import Imitation

START, REFIT = "start.par", "refit.par"
_SEARCH = {1: 10_000, 50: -2}
"""Parest flags: the most evaluations, and the power of ten of the gradient at which to stop."""
_CAUSES = {
    "No memory": "the buffers in mfcl.cfg are too small for this build",
    "choleski": "the starting stock cannot give these catches or tag returns: try --cold",
    "Error reading": "this MFCL is not of the version that the files are for: check --exe",
    "not found": "the doitall calls a program or a file that is not in the run's folder",
    "exit code -9": "it ran out of memory: use fewer --workers",
}
_TIMED_STEPS, _STEPS_PER_PARAMETER, _LONGER_FROM_COLD = 8, 4.0, 3.0


class OwnMfcl(OwnRun, Mfcl):
    saved_files = (REFIT,)

    def source_files(self, folder: Path) -> list[Path]:
        return find_run(folder).files

    def set_up(self, folder: Path, target: Path, evaluated: Path | None) -> list[str]:
        run = find_run(folder)
        notes = run.copy_to(target)
        if self.cold:
            from_ini = [path for path in files_in(folder, "*doitall*") if b"-makepar" in report_bytes(path)]
            if not from_ini:
                raise InputError(f"{folder}: no doitall there starts with -makepar. Add one, or leave out --cold.")
            chosen = min(from_ini, key=lambda path: len(path.name))
            (target / self.control_file).write_bytes(report_bytes(chosen))
            notes += [f"Of its doitall files, {chosen.name} is run."] * (len(from_ini) > 1)
        elif run.parameters is None:
            raise InputError(f"{folder}: it has no .par file to start from. Add the fitted one, or use --cold.")
        if run.parameters:
            own = target / plain_name(run.parameters)
            own.replace(target / START)
        return notes

    def _arguments(self, folder: Path, flags: dict[int, int]) -> list[str]:
        return [plain_name(files_in(folder, "*.frq")[0]), START, REFIT, *switches(flags | REPORT_ONLY)]

    def how_to_fit(self, folder: Path) -> str:
        return f"sh {self.control_file}" if self.cold else " ".join(["mfclo64", *self._arguments(folder, _SEARCH)])

    def command(
        self, executable: Path, folder: Path, *, resume: bool, hessian: bool
    ) -> tuple[Sequence[str], Mapping[str, str]]:
        if self.cold:
            return super().command(executable, folder, resume=resume, hessian=hessian)
        if resume:  # MFCL saves its parameters as it goes
            (folder / REFIT).replace(folder / START)
        return [str(executable), *self._arguments(folder, _SEARCH)], {}

    def progress(self, printed: str, before: Progress | None) -> Progress | None:
        return super().progress(printed, before or Progress("your doitall" if self.cold else "the search", None))

    def change_start(self, folder: Path, attempt: int) -> str:
        """A search that has stalled often goes on once its memory is cleared."""
        ended = folder / f"attempt{attempt - 1}" / REFIT
        if self.cold or not ended.is_file():
            return ""
        shutil.copyfile(ended, folder / START)
        return "from where the last search ended"

    def refitted(self, folder: Path, report: Path | None = None) -> FittedAssessment:
        per_year = read_frq(find_run(folder).frq).recruitments_per_year
        rule = Imitation.model_validate(
            {"first_year": self.first_year, "months_per_year": self.class_months * per_year}
        )
        return read_fitted(folder, rule, report)

    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        printed = last_lines(folder / CONSOLE, 3) if (folder / CONSOLE).is_file() else ""
        try:
            report = folder / f"plot-{REFIT}.rep"
            if not report.is_file():
                if not self.cold and (folder / START).is_file() and not files_in(folder, "plot-*.rep"):
                    raise BrokenFit("MFCL wrote no plot report")
                report = fit.last_report(folder)
            estimates = estimates_of(self.refitted(folder, report), self.recent)
            found = fit.judged(estimates, Labelled.read(folder / fit.par_of(report)), scale_bounds=None)
        except (BrokenFit, InputError) as fault:
            found = Fit(status="failed", reason=f"{fault}".rstrip(".") + f". It said: {printed}" * bool(printed))
        return with_cause(found, _CAUSES, printed)

    def cost(self, executable: Path, folder: Path) -> Cost:
        """The time of a report with no search is taken off."""
        report = run_once([str(executable), *self._arguments(folder, NO_SEARCH)], folder)
        search = run_once([str(executable), *self._arguments(folder, {1: _TIMED_STEPS, 50: -9})], folder)
        if not (folder / REFIT).is_file():
            return Cost(search.seconds, search.bytes)
        parameters = Labelled.read(folder / REFIT).number("The number of parameters")
        steps = _STEPS_PER_PARAMETER * parameters * (_LONGER_FROM_COLD if self.cold else 1)
        return Cost(report.seconds + max(search.seconds - report.seconds, 0) / _TIMED_STEPS * steps, search.bytes)
