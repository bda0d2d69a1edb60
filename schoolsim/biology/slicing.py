"""Cohort slicing: a fish is given the age at which the growth curve reaches its length."""

from collections.abc import Callable

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError

Growth = Callable[[Floats], Floats]
"""Mean length at any ages."""


def slice_lengths(at_length: Floats, length_edges: Floats, growth: Growth, age_edges: Floats) -> Floats:
    """Turns the last axis from length bins into age classes, and loses no fish.

    ``age_edges`` are the ages between classes, in the curve's unit. The first class takes all smaller fish, and the
    last all larger. A bin that a boundary crosses is shared in proportion to its width on each side.
    """
    boundaries = growth(np.asarray(age_edges, float))
    if not (np.diff(boundaries) > 0).all():
        raise InputError("The growth curve does not rise at every age that is sliced. Lower plus_age, or change it.")
    share_below = np.clip((boundaries - length_edges[:-1, None]) / np.diff(length_edges)[:, None], 0, 1)
    return at_length @ np.diff(share_below, prepend=0, append=1)
