"""The steepness of a fit's stock-recruitment curve."""

import re
from typing import NamedTuple

import numpy as np

from schoolsim.programs.ss3.fitted.notes import Notes
from schoolsim.programs.ss3.report import Report

_BEVERTON_HOLT, _NO_CURVE, _FLAT_TOPPED, _BY_ALPHA_AND_BETA = 3, 4, 6, 10
"""Among SS3's stock-recruitment functions."""


class Curve(NamedTuple):
    steepness: float
    is_imitated: bool
    """Whether Beverton-Holt's with that steepness is the fit's own, up to the virgin stock."""


def curve_of(report: Report, notes: Notes) -> Curve:
    found = re.search(r"\nSPAWN_RECRUIT\s(?:.*Function: *|.*\n)(\d+)", report.text)
    function = int(found[1]) if found else None
    parameters = report.table("PARAMETERS", "Num").lookup("Label", "Value")
    steepness = [value for label, value in parameters.items() if re.fullmatch("SR_BH(_flat)?_steep", label)]
    if function == _BY_ALPHA_AND_BETA and report.has("steepness_derived:"):
        steepness = [report.value("steepness_derived:")]
    if function == _NO_CURVE:
        return Curve(1.0, is_imitated=True)
    if function in (_BEVERTON_HOLT, _FLAT_TOPPED, _BY_ALPHA_AND_BETA) and steepness and np.isfinite(steepness[0]):
        return Curve(float(np.clip(steepness[0], 0.201, 1)), is_imitated=True)
    notes.add("The fit's curve is not Beverton-Holt's, so recruits here do not depend on spawners.")
    return Curve(1.0, is_imitated=False)
