"""Catch that was given, and could not be taken."""

import numpy as np

from schoolsim.arrays import Floats, ratio


def tonnes_wanted(tonnes: Floats, shortfall: Floats) -> Floats:
    """A catch that was given in fish is weighed as those that were taken. Where none were, it counts as 0."""
    return np.nan_to_num(ratio(tonnes, 1 - shortfall))


def share_not_taken(tonnes: Floats, shortfall: Floats) -> float:
    wanted = tonnes_wanted(tonnes, shortfall).sum()
    return float(1 - tonnes.sum() / wanted) if wanted else float(shortfall.any())
