"""Length at age in MFCL's terms.

MFCL gives an age class one length for the whole step, and compares that with the size samples. So it is given
the lengths of fish in the catch, which in the school model are on average a month older than at the step's start.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.datasets.steps import QUARTER, Step

K_RANGE = (0.005, 1.5)
"""Per step."""


@dataclass(frozen=True, eq=False)
class Growth:
    first_cm: float
    last_cm: float
    k_per_step: float
    offsets_cm: Floats
    """What each class adds to the von Bertalanffy curve; 0 for the first and the last."""
    sd_cm: float
    sd_trend: float
    """The SD at age is sd_cm x exp(sd_trend x (2 x progress - 1))."""


def months_later(at_age: Floats, months: float, step: Step = QUARTER) -> Floats:
    """A schedule by age class, when its fish are older. The plus group gains what the class before it does."""
    classes = np.arange(len(at_age) - 1)
    gain = CubicSpline(classes, at_age[:-1])(classes + months / step.months) - at_age[:-1]
    return at_age + np.append(gain, gain[-1])


def progress(k_per_step: float, ages: int) -> Floats:
    """How far each class has grown, from 0 at the first to 1 at the last."""
    grown = -np.expm1(-k_per_step * np.arange(ages))
    return grown / grown[-1]


def growth_in_catch(mean_length: Floats, length_sd: Floats, step: Step) -> Growth:
    """From the schedules at the start of a step."""
    length, sd = (months_later(at_age, step.catch_delay_months, step) for at_age in (mean_length, length_sd))

    def offsets(k: float) -> Floats:
        return length - length[0] - (length[-1] - length[0]) * progress(k, len(length))

    k = float(minimize_scalar(lambda k: np.sum(offsets(k) ** 2), bounds=K_RANGE, method="bounded").x)
    trend, log_sd = np.polyfit(2 * progress(k, len(length)) - 1, np.log(np.maximum(sd, 0.1)), 1)
    return Growth(length[0], length[-1], k, offsets(k).round(4) + 0.0, np.exp(log_sd), trend)
