"""Stock Synthesis as a program: how it is started, watched and started again."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.arrays import total_by
from schoolsim.assessment.diagnostics.refits import Refittable, extended
from schoolsim.assessment.observed import for_age_model
from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.programs.like import UserData
from schoolsim.programs.other_data import same_catches
from schoolsim.programs.program import Program, Progress
from schoolsim.programs.report_file import find_file
from schoolsim.programs.ss3 import export, fit, user_run, warm_start
from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.programs.ss3.report import BrokenReportError, Report
from schoolsim.programs.ss3.starter import FROM_PAR_FILE, JITTER, change_starter
from schoolsim.programs.ss3.user_data import Ss3Data
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.imitation import Imitation

_JITTERS = {2: 0.02, 3: 0.06}
"""By attempt."""
_SYSTEMS = ("", "_linux", "_osx", "_osx_arm64", "_win.exe", ".exe")


class Ss3(Program):
    name = "ss3"
    executables = (
        *(f"ss3{build}{system}" for system in _SYSTEMS for build in ("", "_opt")),
        "ss_linux",
        "ss_opt_linux",
        "ss_osx",
        "ss_opt_osx",
        "ss_win.exe",
    )
    control_file = "control.ss"
    report_name = "Report.sso"
    largest_gradient = fit.LARGEST_GRADIENT
    has_diagnostics = True
    saved_files = ("*.p[0-9][0-9]",)

    def input_files(self, observed: xr.Dataset, rule: Assessment) -> dict[str, str]:
        return export.input_files(observed, rule)

    def command(
        self, executable: Path, folder: Path, *, resume: bool, hessian: bool
    ) -> tuple[Sequence[str], Mapping[str, str]]:
        arguments = [str(executable), *([] if hessian else ["-nohess"])]
        if resume:  # SS3 saves its parameters as each phase ends
            last = max(folder.glob(self.saved_files[0]))
            shutil.copyfile(last, last.with_suffix(".par"))
            change_starter(folder, FROM_PAR_FILE, 1)
            arguments += ["-phase", str(int(last.suffix[2:]) + 1)]
        return arguments, {}

    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        return fit.read(folder, observed)

    def holds_fit(self, folder: Path) -> bool:
        return find_file(folder, "Report.sso") is not None

    def holds_run(self, folder: Path) -> bool:
        return user_run.holds_run(folder)

    def evaluate(self, executable: Path, folder: Path, copy: Path) -> tuple[list[Path], list[str]]:
        return user_run.evaluate(executable, folder, copy)

    def user_data(self, folder: Path, class_months: int) -> UserData:
        return Ss3Data(user_run.find_run(folder).data, class_months)

    def fitted(self, folder: Path, rule: Imitation) -> FittedAssessment:
        return read_fitted(folder, rule)

    def of_other_data(self, folder: Path, observed: xr.Dataset) -> bool:
        """By each step's total, as given or as taken. So fleets may be merged, split or counted in fish."""
        ours = for_age_model(observed)["catch"].values.sum(axis=1)
        try:
            series = Report.open(folder).table("TIME_SERIES", "Area").where("Era", "TIME")
            step = np.unique(series.numbers("Yr"), return_inverse=True)[1]
        except BrokenReportError:
            return False
        kinds = [[name for name in series.header if name.startswith(kind)] for kind in ("obs_cat:", "dead(B):")]
        totals = [
            total_by(np.nansum(series.matrix(names), axis=1), (step,), (int(step.max()) + 1,))
            for names in kinds
            if names
        ]
        comparable = [theirs for theirs in totals if len(theirs) == len(ours)]
        return bool(comparable) and not any(same_catches(theirs, ours) for theirs in comparable)

    def progress(self, printed: str, before: Progress | None) -> Progress | None:
        if "for hessian" in printed or "Calculating Hessian" in printed:
            return Progress("the Hessian", None)
        found = re.findall(r"phase= *(\d+) \|.*mag=(-?\d\S*)", printed)
        return Progress(f"phase {found[-1][0]}", float(found[-1][1])) if found else before

    def start_from(self, earlier: Path, folder: Path) -> None:
        warm_start.start_from(earlier, folder)

    def with_refits(self, fit: Fit, folder: Path, executable: Path, seconds: float, calendar: tuple[int, int]) -> Fit:
        from schoolsim.programs.ss3.refits import Ss3Refits

        return extended(fit, Refittable, refits=Ss3Refits(folder, executable, seconds, *calendar))

    def change_start(self, folder: Path, attempt: int) -> str:
        change_starter(folder, JITTER, _JITTERS[attempt])
        return f"with a jitter of {_JITTERS[attempt]}"


SS3 = Ss3()
