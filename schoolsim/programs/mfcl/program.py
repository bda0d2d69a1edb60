"""MULTIFAN-CL as a program: how it is started, watched and started again."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.assessment.observed import for_age_model
from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.programs.like import UserData
from schoolsim.programs.mfcl import export, fit, user_run
from schoolsim.programs.mfcl.fitted import read_fitted
from schoolsim.programs.mfcl.ini import SCALE_BOUNDS
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.mfcl.run_files import reports_in
from schoolsim.programs.mfcl.user_data import MfclData
from schoolsim.programs.other_data import same_catches
from schoolsim.programs.program import Program, Progress
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.imitation import Imitation

# The link lets anyone's doitall call $MFCL, mfclo64 or ./mfclo64, whatever the executable's name.
_LAUNCH = """
test -e mfclo64 || { ln -s "$MFCL" mfclo64 && trap 'rm -f mfclo64' EXIT; }
chmod u+x doitall && PATH="$PWD:$PATH" ./doitall
"""
_OTHER_SCALES = {2: 1.0, 3: -0.5}
"""By attempt: what is added to the log of the starting recruits. A larger stock is the gentler start."""
_SCALE = re.compile(r"(?m)(^# population scale.*\n|next_one \{ \$0 = )([\d.]+)")
_CATCHES = "Observed catch by fishery (down) and time (across)"


class Mfcl(Program):
    name = "mfcl"
    executables = ("mfclo64",)
    control_file = "doitall"
    report_name = "the plot report"
    largest_gradient = fit.LARGEST_GRADIENT
    saved_files: tuple[str, ...] = ("*.par", "*.par.done", "plot-*.rep")

    def input_files(self, observed: xr.Dataset, rule: Assessment) -> dict[str, str]:
        return export.input_files(observed, rule)

    def command(
        self, executable: Path, folder: Path, *, resume: bool, hessian: bool
    ) -> tuple[Sequence[str], Mapping[str, str]]:
        return ["sh", "-c", _LAUNCH], {"MFCL": str(executable), "RESUME": "1" * resume, "HESSIAN": "1" * hessian}

    def read(self, folder: Path, observed: xr.Dataset) -> Fit:
        return fit.read(folder, observed)

    def holds_fit(self, folder: Path) -> bool:
        return bool(reports_in(folder))

    def holds_run(self, folder: Path) -> bool:
        return user_run.holds_run(folder)

    def evaluate(self, executable: Path, folder: Path, copy: Path) -> tuple[list[Path], list[str]]:
        return user_run.evaluate(executable, folder, copy)

    def user_data(self, folder: Path, class_months: int) -> UserData:
        return MfclData(user_run.find_run(folder), class_months)

    def fitted(self, folder: Path, rule: Imitation) -> FittedAssessment:
        return read_fitted(folder, rule)

    def of_other_data(self, folder: Path, observed: xr.Dataset) -> bool:
        """Any fishery of the report with the catches of one of ours clears it, as do fewer fisheries than ours."""
        try:
            report = Labelled.read(fit.last_report(folder))
            records = report.numbers("Number of realizations per fishery").astype(int)
            rows = np.split(report.table(_CATCHES, records.sum()), np.cumsum(records)[:-1])
        except (BrokenFit, OSError):
            return False
        theirs = [row[row > 1] for row in rows if (row > 1).any()]
        observed = for_age_model(observed)
        ours = [column[column > 1] for name in ("catch", "catch_numbers") for column in observed[name].values.T]
        pairs = [(row, column) for row in theirs for column in ours if len(row) == len(column) > 3]
        is_merged = len(theirs) < (observed["catch"].values > 1).any(axis=0).sum()
        return bool(pairs) and not is_merged and not any(same_catches(*pair) for pair in pairs)

    def exits_badly_by_design(self, folder: Path) -> bool:
        """Its Hessian steps do, and a doitall that ends in one passes that on."""
        steps = fit.doitall_steps(folder / "doitall")
        return bool(steps) and steps[-1][1] and any(folder.glob("*.hes"))

    def progress(self, printed: str, before: Progress | None) -> Progress | None:
        progress = before
        for phase, gradient in re.findall(r"(?m)^Phase of (.*)|maximum gradient component mag +(-?\d\S*)", printed):
            if phase:
                progress = Progress(f"phase {phase[:2].lstrip('0') or 0}" if phase[0].isdigit() else phase, None)
            else:
                progress = Progress(progress.phase if progress else "your doitall", float(gradient))
        return progress

    def start_from(self, earlier: Path, folder: Path) -> None:
        """Only the population scale carries over: a .par file does not fit data of more years."""
        par = Labelled.read(earlier / fit.par_of(fit.last_report(earlier)))
        _change_scale(folder, lambda _: par.number("total populations scaling parameter"))

    def change_start(self, folder: Path, attempt: int) -> str:
        change = _change_scale(folder, lambda scale: scale + _OTHER_SCALES[attempt])
        return "" if change is None else f"from {np.exp(change):.2g} times the starting recruits"


def _change_scale(folder: Path, new: Callable[[float], float]) -> float | None:
    """Gives by how much it changed; None if the inputs do not hold the scale where ours do."""
    for path in (folder / "sim.ini", folder / "doitall"):
        text = path.read_text(encoding="latin-1")
        if found := _SCALE.search(text):
            scale = np.clip(new(float(found[2])), SCALE_BOUNDS[0] + 1, SCALE_BOUNDS[1] - 1)
            path.write_text(f"{text[: found.start(2)]}{scale:.7g}{text[found.end(2) :]}", encoding="latin-1")
            return float(scale - float(found[2]))
    return None


MFCL = Mfcl()
