"""The outside programs that schoolsim can export to and run."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.programs.like import OwnRun
from schoolsim.programs.mfcl.like import OwnMfcl
from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.program import Program
from schoolsim.programs.report_file import files_in
from schoolsim.programs.ss3.like import OwnSs3
from schoolsim.programs.ss3.program import SS3
from schoolsim.scenario.imitation import Imitation

PROGRAMS = {program.name: program for program in (MFCL, SS3)}
OWN_RUNS: dict[str, type[OwnRun]] = {one.name: one for one in (OwnMfcl, OwnSs3)}
"""The same, as they fit a user's own files."""
log = logging.getLogger("schoolsim")


def program_of(folder: Path) -> Program:
    """That which ran the fit in a folder. It holds a report, or else inputs and parameters."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Give the folder of a fitted run.")
    found = [one for one in PROGRAMS.values() if one.holds_fit(folder)]
    found = found or [one for one in PROGRAMS.values() if one.holds_run(folder)]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{folder}: it holds fits of {' and '.join(one.name for one in found)}. Keep one in a folder.")
    below = list(filter(_is_a_run, sorted(folder.iterdir())))
    remedy = f"Did you mean {below[0]}?" if below else "MFCL writes the report under parest flag 190."
    raise InputError(
        f"{folder}: it has neither MFCL's plot report (plot*.rep) nor SS3's Report.sso, nor the inputs and .par file "
        f"to make one from. {remedy}"
    )


def fits_in(given: str | Path | Sequence[str | Path]) -> list[Path]:
    """The folders of the fits. One that holds several, such as a commission's grid, stands for them all."""
    found = []
    for folder in map(Path, [given] if isinstance(given, str | Path) else given):
        below = list(filter(_is_a_run, sorted(folder.iterdir()))) if folder.is_dir() and not _is_a_run(folder) else []
        found += below if len(below) > 1 else [folder]
    if not found or len({one.resolve() for one in found}) < len(found):
        raise InputError("Give one fit or more, and each only once. To count one more heavily, set mse.weights.")
    return found


def _is_a_run(folder: Path) -> bool:
    return any(program.holds_fit(folder) or program.holds_run(folder) for program in PROGRAMS.values())


def own_program_of(folder: Path) -> str:
    """The name of that whose inputs a folder holds, fitted or not."""
    for name, pattern in (("ss3", "starter.ss"), ("mfcl", "*.frq")):
        if files_in(folder, pattern):
            return name
    fault = "it has neither SS3's starter.ss nor MFCL's .frq file" if folder.is_dir() else "there is no such folder"
    raise InputError(f"{folder}: {fault}. Give the folder that holds your run's inputs.")


def fitted_assessment(folder: Path, rule: Imitation, exe: str | Path | None = None) -> FittedAssessment:
    """The fit in a folder, with the rows of its data files if they are there."""
    program = program_of(folder)
    fit = _fitted(program, folder, rule, exe)
    try:
        data = program.user_data(folder, fit.terms.class_months)
    except InputError as fault:
        return replace(fit, notes=[*fit.notes, f"Its own files cannot be refilled with --like. {fault}"])
    files, tags = list(dict.fromkeys([*fit.files, data.path])), fit.tags
    if len(tags.groups) == sum(row.kind == "tags" for row in data.observations) > 0:
        tags = replace(tags, returns=data.real_returns)
    return replace(fit, observations=data.observations, files=files, tags=tags)


def _fitted(program: Program, folder: Path, rule: Imitation, exe: str | Path | None) -> FittedAssessment:
    """With no report there, the program writes one in a copy."""
    if program.holds_fit(folder):
        return program.fitted(folder, rule)
    try:
        executable = program.find(exe)
    except InputError as fault:
        raise InputError(
            f"{folder}: it has inputs and parameters, but not {program.report_name}, which {program.name} itself must "
            f"write: {fault}"
        ) from None
    log.info(f"{folder} has no report, so {program.name} evaluates a copy once.")
    with TemporaryDirectory() as copy:
        files, notes = program.evaluate(executable, folder, Path(copy))
        try:
            fit = program.fitted(Path(copy), rule)
        except InputError as fault:
            raise InputError(str(fault).replace(copy, f"{folder}, as evaluated")) from None
    made = f"The run has no report, so {executable.name} made one from its parameters, with no search."
    return replace(fit, files=files, notes=[made, *notes, *fit.notes])
