"""Least squares from several starts, by MINPACK's Levenberg-Marquardt."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import leastsq

from schoolsim.arrays import Floats

IMPOSSIBLE = 1e6
"""The residuals of a stock that cannot supply the catch. The search steps back from them."""
WALL = 10.0
"""The residual for each log unit by which a parameter passes a bound. Within its bounds nothing is added."""
MOST_EVALUATIONS = 1000


class Optimum(NamedTuple):
    point: Floats
    squares: float
    finished: bool
    covariance: Floats | None
    """For residuals of variance 1. None if it is singular."""


def least_squares(
    residuals: Callable[[Floats], Floats], starts: Iterable[Floats], slopes: Callable[[Floats], Floats] | None = None
) -> Optimum:
    """The best of the optima. ``slopes`` are by (parameter, residual); without them, differences are taken."""

    def descend(start: Floats) -> Optimum:
        if not len(start):
            return Optimum(start, float(np.square(residuals(start)).sum()), True, np.empty((0, 0)))
        with np.errstate(all="ignore"):
            point, covariance, report, _, code = leastsq(
                residuals,
                start,
                Dfun=slopes,
                col_deriv=True,
                full_output=True,
                ftol=1e-9,
                xtol=1e-10,
                maxfev=MOST_EVALUATIONS * (1 if slopes else len(start)),
                diag=np.ones(len(start)),
                factor=0.2,
            )
        return Optimum(point, float(report["fvec"] @ report["fvec"]), code != 5, covariance)

    return min(map(descend, starts), key=lambda optimum: optimum.squares)
