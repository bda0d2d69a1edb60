"""The outside programs that schoolsim can export to and run."""

from pathlib import Path

from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.programs.mfcl.program import MFCL
from schoolsim.programs.ss3.program import SS3
from schoolsim.scenario.imitation import Imitation

PROGRAMS = {program.name: program for program in (MFCL, SS3)}


def fitted_assessment(folder: Path, rule: Imitation) -> FittedAssessment:
    """The fit in a folder, by whichever program ran it."""
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Give --fit the folder of a fitted run.")
    found = [program for program in PROGRAMS.values() if program.holds_fit(folder)]
    if len(found) == 1:
        return found[0].fitted(folder, rule)
    if found:
        raise InputError(f"{folder}: it holds fits of {' and '.join(one.name for one in found)}. Keep one in a folder.")
    below = [str(one) for one in sorted(folder.iterdir()) for program in PROGRAMS.values() if program.holds_fit(one)]
    remedy = f"Did you mean {below[0]}?" if below else "MFCL writes the report under parest flag 190."
    raise InputError(f"{folder}: it has neither MFCL's plot report (plot*.rep) nor SS3's Report.sso. {remedy}")
