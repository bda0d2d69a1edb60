"""Recruitment before the years of an age-structured assessment (Pallarés et al., eq. 14-15)."""

import numpy as np

from schoolsim.arrays import Floats


def back_project(numbers: Floats, total_mortality: Floats) -> Floats:
    """Recruits of each year of ``total_mortality``, which is by (year, age), and of the next, the year of ``numbers``.

    Each age is followed back to age 0 (eq. 14). The plus group is no single cohort, and is left out. Years before
    the oldest cohort get the mean of those that were projected back (eq. 15).
    """
    last = len(total_mortality)
    ages = np.arange(min(len(numbers) - 1, last + 1))
    found = np.array([numbers[age] * np.exp(np.trace(total_mortality[last - age :, :age])) for age in ages])
    earlier = found[1:].mean() if len(found) > 1 else found[0]
    return np.concatenate([np.full(last + 1 - len(found), earlier), found[::-1]])
