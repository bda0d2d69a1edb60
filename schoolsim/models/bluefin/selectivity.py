"""From Table 3's three points of selectivity to the curve of eq. 5 that passes through them."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from schoolsim.arrays import Floats

FIRST_SELECTED, FLAT_TOP = 0.05, 0.99


class Thompson(NamedTuple):
    inflection_cm: float
    precision_per_cm: float
    dome: float
    """0 for the logistic."""

    def at(self, length_cm: Floats) -> Floats:
        """Eq. 5, which peaks at 1."""
        rise, dome = self.precision_per_cm * (length_cm - self.inflection_cm), self.dome
        return expit(rise) * np.exp(-dome * rise) / (dome**dome * (1 - dome) ** (1 - dome))


def through(first_cm: float, full_cm: float, oldest_cm: float, oldest_selectivity: float) -> Thompson:
    """The curve that is 5% at the first length, peaks at the second, and has the given value at the third."""
    if oldest_selectivity > 1 - 1e-6:
        precision = (logit(FLAT_TOP) - logit(FIRST_SELECTED)) / (full_cm - first_cm)
        return Thompson(full_cm - logit(FLAT_TOP) / precision, precision, 0.0)

    def with_dome(log_odds: float) -> Thompson:
        def curve(precision: float) -> Thompson:
            return Thompson(full_cm + log_odds / precision, precision, expit(log_odds))

        span = full_cm - first_cm
        return curve(brentq(lambda p: curve(p).at(np.array(first_cm)) - FIRST_SELECTED, 0.1 / span, 600 / span))

    return with_dome(brentq(lambda x: with_dome(x).at(np.array(oldest_cm)) - oldest_selectivity, -30, 4))
