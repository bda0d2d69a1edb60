"""The search for maximum sustainable yield."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats

YIELD_CURVE_POINTS = np.linspace(0, 3, 31)
"""Multiples of the fishing mortality that gives MSY."""


def best_multiplier(yield_at: Callable[[ArrayLike], Floats], highest: float) -> float:
    """Where yield is greatest, or NaN if there is none. A coarse scan comes first, as the curve may have two tops."""
    scan = highest * np.geomspace(1e-4, 1, 33)
    yields = yield_at(scan)
    best = int(yields.argmax())
    if not yields[best] > 0:
        return np.nan
    bounds = scan[best - 1] if best else 0, scan[min(best + 1, len(scan) - 1)]
    return float(minimize_scalar(lambda x: -yield_at(x), bounds=bounds, options={"xatol": 1e-6 * scan[best]}).x)
