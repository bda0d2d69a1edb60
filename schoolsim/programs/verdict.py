"""From what is amiss with a program's fit to its status."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from schoolsim.assessment.result import Fit, Status

SAME_OBJECTIVE, SAME_ESTIMATES = 0.011, 1e-4
"""SS3 prints its objective to about 0.01."""


def verdict(estimates: xr.Dataset, largest_gradient: float, doubts: Sequence[str], at_bounds: Sequence[str]) -> Fit:
    """``at_bounds`` names parameters of M and growth. They do not fail a fit, but its reader should know of them."""
    gradient = abs(estimates.attrs["gradient"])
    stalled = not gradient <= largest_gradient
    faults = [*[f"the largest gradient is {gradient:.3g}, above {largest_gradient:g}"] * stalled, *doubts]
    remarks = [f"at a bound: {', '.join(at_bounds)}"] * bool(at_bounds)
    status: Status = "not converged" if faults else "converged"
    return Fit(estimates, status, "; ".join(faults + remarks), details={"only_stalled": stalled and not doubts})


def confirmed(fit: Fit, earlier: Sequence[Fit]) -> Fit:
    """A stalled search has converged after all if an earlier one, from another start, ended at the same point.

    Where the likelihood is very steep, rounding leaves a large gradient at the optimum itself.
    """
    if fit.details.get("only_stalled") and any(_same_point(fit.estimates, one.estimates) for one in earlier):
        return replace(fit, status="converged", reason=f"two searches from different starts ended here; {fit.reason}")
    return fit


def _same_point(now: xr.Dataset, then: xr.Dataset) -> bool:
    return abs(now.attrs["objective"] - then.attrs.get("objective", np.nan)) < SAME_OBJECTIVE and all(
        np.allclose(now[name], then.get(name, np.nan), rtol=SAME_ESTIMATES)
        for name in ("biomass", "msy")
        if name in now
    )
