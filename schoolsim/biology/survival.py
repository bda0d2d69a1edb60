"""Survivorship."""

import numpy as np

from schoolsim.arrays import Floats


def alive_per_recruit(total_mortality: Floats) -> Floats:
    """Fish in each age class, for one recruit in each step. The last class is a plus group."""
    alive = np.exp(total_mortality - np.cumsum(total_mortality))
    alive[-1] /= -np.expm1(-max(total_mortality[-1], 1e-4))
    return alive
