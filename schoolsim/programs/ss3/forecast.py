"""forecast.ss: the reference points."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.datasets.steps import QUARTER, Step
from schoolsim.programs.ss3.text import comment, joined, row


def recent_steps(catch: Floats, per_year: int) -> tuple[int, int]:
    """The three years before the last, as for the true MSY; if nothing was caught then, the last three with catch."""
    steps = len(catch)
    last = steps - per_year if steps > per_year else steps
    if not catch[max(last - 3 * per_year, 0) : last].any():
        last = int(np.flatnonzero(catch.any(axis=1))[-1]) + 1
    return max(last - 3 * per_year + 1, 1), last


def forecast_file(catch: Floats, step: Step) -> str:
    recent = recent_steps(catch, step.per_year)
    to_years = ": multiply MSY by 4 for a year" if step is QUARTER else ""
    return joined(
        [
            comment(f"Written by schoolsim. Yields are per {step.name}{to_years}."),
            row(1, note="find reference points"),
            row(2, note="MSY is the top of the yield curve"),
            row(0.4, 0.3, note="targets for SPR and for depletion. Fmsy is sought up to 3 times the F of the second"),
            comment("First and last step of the recent period, over which these are averaged:"),
            *(
                row(*recent, note=what)
                for what in ("biology", "selectivity", "each fleet's share of F", "recruits by area", "recruit curve")
            ),
            row(1, note="take the fleets' shares from that period"),
            row(-1, note="no projection"),
            row(999, note="end"),
        ]
    )
