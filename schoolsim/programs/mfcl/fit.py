"""How a fit of MULTIFAN-CL is found and judged."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.assessment.observed import for_age_model
from schoolsim.assessment.result import Fit
from schoolsim.datasets.steps import step_of
from schoolsim.programs.mfcl.doitall import TOO_OLD_FOR_INDICES, VERSION_LABEL
from schoolsim.programs.mfcl.estimates import estimates_of, standard_errors
from schoolsim.programs.mfcl.frq import first_year
from schoolsim.programs.mfcl.ini import SCALE_BOUNDS
from schoolsim.programs.mfcl.report import BrokenFit, Labelled
from schoolsim.programs.verdict import verdict

LARGEST_GRADIENT = 0.1
SCALE_MARGIN = 0.5
"""A population scale this near to a bound has not been estimated."""
BOUND_MARGIN = 0.01
"""As a share of the range between the bounds, which is SS3's rule too."""
_GROWTH = ("the first length", "the last length", "K", "the SD of length", "the trend in the SD of length")
_COPYING_SECONDS = 10
"""Files that differ in age by less than this may just have been copied in another order."""


def read(folder: Path, observed: xr.Dataset) -> Fit:
    observed = for_age_model(observed)
    try:
        _check_version(folder)
        path = last_report(folder)
        report = Labelled.read(path)
        _check_is_whole(report)
        _check_dimensions(report, observed)
        _check_is_current(path, report)
        estimates = estimates_of(report, observed).assign(standard_errors(folder, observed))
        par = folder / par_of(path)
        if not par.is_file():
            return Fit(estimates, "not converged", f"{par.name} is missing, so convergence cannot be judged")
        parameters = Labelled.read(par)
        if _runs_without_fishing(parameters) and "unfished_biomass" not in estimates:
            raise BrokenFit(f"{report.name} is cut short: it lacks the run without fishing")
        return judged(estimates, parameters, SCALE_BOUNDS)
    except BrokenFit as fault:
        return Fit(status="failed", reason=str(fault))
    except OSError as error:
        return Fit(status="failed", reason=f"{error.filename} cannot be read: {error.strerror}")


def judged(estimates: xr.Dataset, par: Labelled, scale_bounds: tuple[float, float] | None) -> Fit:
    objective, gradient = par.number("Objective function value"), par.number("Maximum magnitude gradient value")
    scale = par.number("total populations scaling parameter")
    doubts = []
    if scale_bounds and not scale_bounds[0] + SCALE_MARGIN < scale < scale_bounds[1] - SCALE_MARGIN:
        doubts.append(f"the population scale is stuck at {scale:.3g}, by one of its bounds")
    if objective == 0:
        doubts.append(f"{par.name} records no fit: its objective is 0")
    estimates = estimates.assign_attrs(objective=objective, gradient=gradient)
    return verdict(estimates, LARGEST_GRADIENT, doubts, list(_growth_at_bounds(par)))


def _growth_at_bounds(par: Labelled) -> Iterator[str]:
    """Each parameter is followed by its bounds, and is estimated if its parest flag is set."""
    labels = ("The parest_flags", "The von Bertalanffy parameters", "Variance parameters")
    if not all(label in par for label in labels):
        return
    flags, curve, spread = map(par.numbers, labels)
    rows = np.resize(np.append(curve[:9], spread[:6]), (len(_GROWTH), 3))
    for name, flag, (value, lower, upper) in zip(_GROWTH, flags[11:], rows, strict=False):
        if flag and min(value - lower, upper - value) < BOUND_MARGIN * (upper - lower):
            yield name


def par_of(report: Path) -> str:
    return report.name.removeprefix("plot-").removesuffix(".rep")


def last_report(folder: Path) -> Path:
    """That of the doitall's last phase, or of a run that went on from there."""
    reports = {par_of(path): path for path in folder.glob("plot-*.rep")}
    steps = doitall_steps(folder / "doitall")
    planned = [name for name, is_hessian in steps if not is_hessian]
    for name, _ in steps:
        if name not in planned:
            reports.pop(name, None)
    if planned and planned[-1] not in reports:
        done = [name for name in planned if (folder / name).is_file()]
        if planned[-1] not in done:
            raise BrokenFit(f"the fit stopped {f'after {done[-1]}' if done else 'at once'}, short of {planned[-1]}")
        raise BrokenFit(f"the last phase wrote no plot-{planned[-1]}.rep; it needs the setting 1 190 1")
    if not reports:
        raise BrokenFit("there is no plot report")
    inputs = {name: Labelled.read(path).file_named("Input par file") for name, path in reports.items()}
    earlier = {source for name, source in inputs.items() if source != name} | set(planned[:-1])
    last = [name for name in reports if name not in earlier] or list(reports)
    return reports[max(last, key=lambda name: (reports[name].stat().st_mtime, name))]


def doitall_steps(doitall: Path) -> list[tuple[str, bool]]:
    """Each .par file that a doitall names as an output, and whether its step is one of the Hessian's (parest flag 145).

    There are none if it builds the names of its fits as it runs.
    """
    if not doitall.is_file():
        return []
    script = re.sub(r"#.*", "", doitall.read_text(encoding="latin-1"))
    calls = re.split(
        r"(?:\.frq[\"']?|^step)[ \t]+\S+[ \t]+(\S+)", script.replace('sim.frq "$from"', ""), flags=re.MULTILINE
    )
    steps = [(name.strip("\"'"), _sets_hessian(rest)) for name, rest in zip(calls[1::2], calls[2::2], strict=True)]
    return steps if all(is_hessian or re.fullmatch(r"\w[\w.-]*", name) for name, is_hessian in steps) else []


def _sets_hessian(call: str) -> bool:
    numbers = re.findall(r"(?<!\S)-?\d+(?!\S)", re.sub(r"-switch\s+\d+", "", call))
    return any(
        (target, flag) == ("1", "145") and value != "0"
        for target, flag, value in zip(numbers[::3], numbers[1::3], numbers[2::3], strict=False)
    )


def _runs_without_fishing(par: Labelled) -> bool:
    """Whether fish flag 55 is set for any fishery. Each has 100 flags."""
    return "fish flags" in par and bool(par.numbers("fish flags")[54::100].any())


def _check_version(folder: Path) -> None:
    """Gives the reason if our doitall has refused the MFCL that ran it."""
    doitall = folder / "doitall"
    refuses_old = doitall.is_file() and TOO_OLD_FOR_INDICES in doitall.read_text(encoding="latin-1")
    if refuses_old and (folder / "00.par.done").is_file() and VERSION_LABEL not in Labelled.read(folder / "00.par"):
        raise BrokenFit(TOO_OLD_FOR_INDICES)


def _check_is_whole(report: Labelled) -> None:
    has_curve = "Beverton-Holt stock-recruitment relationship report" in report
    if report.ends_mid_line or (has_curve and "Total biomass at MSY" not in report):
        raise BrokenFit(f"{report.name} is cut short")


def _check_dimensions(report: Labelled, observed: xr.Dataset) -> None:
    """Regions and fisheries may differ from the export's: an analyst is free to merge them."""
    expected = {
        "Number of time periods": observed.sizes["time"],
        "Year 1": first_year(observed),
        "Number of age classes": observed.sizes["age"],
        "Number of recruitments per year": step_of(observed).per_year,
    }
    for label, wanted in expected.items():
        if (found := report.number(label)) != wanted:
            raise BrokenFit(f"{report.name} is of other data: '{label}' is {found:g}, not {wanted}")
    if report.number("Number of regions") < 1:
        raise BrokenFit(f"{report.name} is damaged: it has no regions")


def _check_is_current(path: Path, report: Labelled) -> None:
    for name in (report.file_named("Frq file"), report.file_named("Input par file")):
        source = path.parent / name
        if source.is_file() and source.stat().st_mtime > path.stat().st_mtime + _COPYING_SECONDS:
            raise BrokenFit(f"{path.name} is stale: {name} has changed since it was written")
