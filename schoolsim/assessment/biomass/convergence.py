"""Whether the data determine a fit.

An `uninformative` fit is not scored. On your own files it still gives its estimates, under the word DOUBTFUL. A fit is
uninformative if any of these holds:

- The index is constant, or a stock too large for the catch to matter fits as well (a likelihood ratio test at 1%). So
  pure noise can still pass, up to about once in a hundred.
- A parameter is at a bound: r 0.005 to 2; K 0.5 (delay-difference: 1) to 1,000 times the largest catch; the first
  biomass 0.01 to 10 times K; p -0.9 to 9; steepness 0.203 to 0.99. Or a year leaves under 1% of the stock.
- The standard error of ln K or ln MSY is above 1.5.
- With r or steepness at its lower bound, the log-likelihood falls by less than 0.5. If it falls by less than 1.92, as
  for the rock lobster, the fit converges with a note that MSY has no lower 95% limit.

It has `failed` if fixed values leave too few fish for the catch. Uninformative bootstrap replicates stay in the
intervals, and are counted in a note.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.search import Optimum
from schoolsim.assessment.result import Status

SIGNIFICANCE = 0.01
"""Of the test that fishing has left a mark on the indices."""
LARGEST_LOG_SE = 1.5
"""Of K and MSY. Beyond it a 95% interval runs from under a nineteenth of the estimate to over 19 times it."""
LEAST_DEVIANCE, CLEAR_DEVIANCE = 1.0, 3.84
"""By which a fit must beat the least productive stock: to count at all (68%), and to need no caution (95%)."""
LEAST_LEFT = 0.01
"""A fit that leaves less of the stock after a year is pressed against the smallest stock that supplies the catch."""


@dataclass(frozen=True, eq=False)
class Evidence:
    optimum: Optimum
    names: Sequence[str]
    """Of the stock's estimated parameters, which come first in the optimum's point."""
    bounds: Floats
    """Theirs, by (parameter, side)."""
    log_indices: Floats
    variance: float
    """Of a weighted residual."""
    deviance_gained: float | None
    """Twice the log-likelihood gained over a stock too large for the catch to matter. None if its size is given."""
    least_left: float
    """The smallest share of the stock that any year leaves."""
    log_k_and_msy: Callable[[Floats], Floats]
    """From the stock's estimated parameters."""
    deviance_if_unproductive: Callable[[], float]
    """Twice the log-likelihood lost by the best fit with r, or steepness, at its lower bound."""


def verdict(evidence: Evidence) -> tuple[Status, str, str]:
    """The status, its reason, and any caution about a fit that has converged."""
    if evidence.names and (doubt := next(_doubts(evidence), "")):
        return "uninformative", doubt, ""
    name, deviance = _productivity(evidence)
    if deviance < LEAST_DEVIANCE:
        reason = f"the likelihood is flat: a stock with next to no production fits as well. Fix {name} if you know it"
        return "uninformative", reason, ""
    if not evidence.optimum.finished:
        return "not converged", "the search ran out of steps", ""
    caution = f"The data give {name} and MSY no lower 95% limit: a stock with next to no production also fits."
    return "converged", "", caution if deviance < CLEAR_DEVIANCE else ""


def _productivity(evidence: Evidence) -> tuple[str, float]:
    """Its name, and the deviance at its lower bound. That takes a fit, so it is spared where the estimate is sharp."""
    covariance = evidence.optimum.covariance
    for place, name in enumerate(evidence.names):
        if name in ("r", "steepness") and (covariance is None or evidence.variance * covariance[place, place] > 0.4**2):
            return name, evidence.deviance_if_unproductive()
    return "", np.inf


def _doubts(evidence: Evidence) -> Iterator[str]:
    logs, gained = evidence.log_indices, evidence.deviance_gained
    if (np.fmax.reduce(logs, axis=1) - np.fmin.reduce(logs, axis=1)).max() < 1e-9:
        yield "the index is flat, so it says nothing of the stock's size or productivity"
    if gained is not None and gained < chdtri(len(evidence.names), SIGNIFICANCE):
        yield "the index shows no effect of the catch: a stock of any larger size fits about as well"
    for name, value, (lowest, highest) in zip(evidence.names, evidence.optimum.point, evidence.bounds, strict=False):
        if not lowest + 1e-3 < value < highest - 1e-3:
            side = "lower" if value < (lowest + highest) / 2 else "upper"
            yield f"{name} is at its {side} bound, so the data do not determine it. Fix it from other knowledge"
    if evidence.least_left < LEAST_LEFT:
        yield "the stock is at its lower bound, the smallest that could have supplied the catch"
    for name, error in zip(("K", "MSY"), _log_standard_errors(evidence), strict=True):
        if not error < LARGEST_LOG_SE:
            yield f"the likelihood is too flat to determine {name}. Fix a parameter from other knowledge"


def _log_standard_errors(evidence: Evidence) -> Floats:
    """Of K and MSY, by the delta method."""
    count, covariance, step = len(evidence.names), evidence.optimum.covariance, 1e-5
    if covariance is None:
        return np.full(2, np.inf)
    point = evidence.optimum.point[:count]
    moved = np.array([evidence.log_k_and_msy(point + change) for change in step * np.eye(count)])
    slopes = (moved - evidence.log_k_and_msy(point)) / step
    return np.sqrt(evidence.variance * abs((covariance[:count, :count] @ slopes * slopes).sum(axis=0)))
