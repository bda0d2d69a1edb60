"""Whether to believe a run of Stock Synthesis."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.assessment.observed import for_age_model
from schoolsim.assessment.result import Fit
from schoolsim.errors import InputError
from schoolsim.programs.evaluating import CONSOLE
from schoolsim.programs.ss3.estimates import derived_quantities, estimates
from schoolsim.programs.ss3.report import BrokenReportError, Report
from schoolsim.programs.verdict import verdict

LARGEST_GRADIENT = 0.01
"""It is by parameters scaled to their bounds, so a Newton step would move none by over 1% or so of its SE."""
LARGEST_CATCH_MISFIT = 1.0
"""In log-likelihood, where F is solved from the catch."""
_BIOLOGY = ("NatM", "L_at_A", "VonBert", "SD_young", "SD_old", "CV_young", "CV_old")


def read(folder: Path, observed: xr.Dataset) -> Fit:
    return judged(folder, lambda report: estimates(report, for_age_model(observed)))


def judged(folder: Path, estimates_of: Callable[[Report], xr.Dataset]) -> Fit:
    """Reads and judges the fit in a folder. SS3 exits 0 from many a bad fit, so its outputs decide."""
    warned = _text(folder / "warning.sso") or ""
    if fault := _stopped(warned, _text(folder / CONSOLE)):
        return Fit(status="failed", reason=fault)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # arithmetic on a bad fit's NaN, which is judged below
            return _judged(Report.open(folder), warned, estimates_of)
    except InputError as error:
        return Fit(status="failed", reason=str(error).removeprefix(f"{folder}: "))
    except BrokenReportError as error:
        return Fit(status="failed", reason=f"Report.sso: {error}")
    except (ValueError, IndexError) as error:
        return Fit(status="failed", reason=f"Report.sso is not laid out as SS3 3.30 writes it ({str(error)[:100]})")


def _text(path: Path) -> str | None:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return None


def _stopped(warned: str, console: str | None) -> str:
    """Why the latest run did not reach its end, in which case any report is partial or is an earlier run's."""
    for line in warned.splitlines():
        if "Fatal Error!" in line:
            return f"SS3 stopped: {line.partition('Fatal Error!')[2].strip()[:200]}"
    if console is not None and "Run has completed" not in console:
        last_line = console.strip().rpartition("\n")[2].strip()[:200]
        return f"SS3 stopped before the end of its run: {last_line or 'see the end of echoinput.sso'}"
    return ""


def _judged(report: Report, warned: str, estimates_of: Callable[[Report], xr.Dataset]) -> Fit:
    objective = report.value("total_LogL:") if report.has("total_LogL:") else _likelihoods(report).get("TOTAL", np.nan)
    gradient = report.value("Convergence_Level:")
    if not np.isfinite(objective):
        return Fit(status="failed", reason=f"the objective is {objective}")
    if not report.value("Active_count:") > 0:
        return Fit(status="failed", reason="no parameter was estimated")
    if derived_quantities(report).get("Dead_Catch_MSY") == 0 and gradient <= LARGEST_GRADIENT:
        return Fit(status="failed", reason="MSY is 0: the run stopped before its final report, or found no yield")
    dataset = estimates_of(report).assign_attrs(objective=objective, gradient=gradient)
    if not np.isfinite(dataset["biomass"]).all():
        return Fit(status="failed", reason="the biomass is not finite")
    parameters = report.table("PARAMETERS", "Num")
    statuses = dict(zip(parameters.words("Label"), parameters.words("Status"), strict=True))
    at_bounds = [label for label, status in statuses.items() if status in ("HI", "LO") and label.startswith(_BIOLOGY)]
    return verdict(dataset, LARGEST_GRADIENT, list(_doubts(report, warned, statuses)), at_bounds)


def _likelihoods(report: Report) -> dict[str, float]:
    return report.table("LIKELIHOOD", "Component").lookup("Component", "logL*Lambda")


def _doubts(report: Report, warned: str, statuses: Mapping[str, str]) -> Iterator[str]:
    if (status := statuses.get("SR_LN(R0)")) in ("HI", "LO"):
        yield f"log R0 is at its {'upper' if status == 'HI' else 'lower'} bound"
    misfit = _likelihoods(report).get("Catch", 0)
    f_is_estimated = any(label.startswith("F_fleet_") for label in statuses)
    if not f_is_estimated and not misfit <= LARGEST_CATCH_MISFIT:
        yield f"the model could not take the catch (its likelihood term is {misfit:.3g})"
    if "not positive definite" in report.line("Hessian:"):
        yield "the Hessian is not positive definite"
    if "poor convergence in Fmsy" in warned:
        yield "the search for MSY found no top to the yield curve"
