"""Tells one realisation's fit from another's, by its catches."""

import numpy as np

from schoolsim.arrays import Floats

_ROUNDING = 0.002
FEWEST_CATCHES = 4


def same_catches(theirs: Floats, ours: Floats) -> bool:
    """Whether a third of them agree, apart from a factor. So an analyst may change units, or mend many values."""
    known = (theirs > 0) & (ours > 0)
    ratios = theirs[known] / ours[known]
    if len(ratios) < FEWEST_CATCHES:
        return True
    return any(np.isclose(ratios, factor, rtol=_ROUNDING, atol=0).mean() > 1 / 3 for factor in (1, np.median(ratios)))
