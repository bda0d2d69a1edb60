"""The told length at age, in the terms of SS3's growth curve.

SS3's age 0 is the first age class. It takes a quarter's catch at the lengths of mid-quarter, a month and a half
after the start, where the monthly simulator takes it at those of one month after. So SS3's curve is set half a
month behind the told one: its catch then has the right sizes, and the reader moves its stocks forward again.
The cohort model's fish keep the told length all year, so there the curve is half a year behind.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import least_squares

from schoolsim.arrays import Floats
from schoolsim.assessment.observed import is_estimated
from schoolsim.datasets.steps import QUARTER, YEAR, step_of
from schoolsim.errors import InputError


class Lag(NamedTuple):
    steps: float
    mark: str
    """Stands in data.ss as a comment of the kind that SS3 copies to its report."""


LAGS = {
    QUARTER: Lag(1 / 6, "schoolsim: lengths at age lag the stock by half a month"),
    YEAR: Lag(1 / 2, "schoolsim: lengths at age lag the stock by half a year"),
}
FEWEST_CLASSES = 5
_CLOSE_ENOUGH = 0.005


@dataclass(frozen=True, eq=False)
class Growth:
    first_cm: float
    asymptote_cm: float
    k_by_age: Floats
    """Per step, for each age but the plus group. All alike if a von Bertalanffy curve will do."""
    sd_cm: tuple[float, float]
    """At the first length and at the asymptote; linear in length between them."""

    @property
    def is_von_bertalanffy(self) -> bool:
        return not np.ptp(self.k_by_age)

    def length_cm(self, into_step: float) -> Floats:
        """By age, that share of the way through a step."""
        k = np.append(self.k_by_age, self.k_by_age[-1])
        return self.asymptote_cm - (self.asymptote_cm - self.first_cm) * np.exp(k - np.cumsum(k) - k * into_step)

    def sd_at(self, length_cm: Floats) -> Floats:
        return np.interp(length_cm, [self.first_cm, self.asymptote_cm], self.sd_cm)


def told_growth(observed: xr.Dataset) -> Growth:
    step = step_of(observed)
    if observed.sizes["age"] < FEWEST_CLASSES:
        raise InputError(f"SS3 needs {FEWEST_CLASSES} age classes for a growth curve. {step.more_ages}")
    told, told_sd = observed["told_mean_length"].values[:-1], observed["told_length_sd"].values[:-1]
    lag = LAGS[step].steps
    ages = np.arange(len(told)) + lag

    def misses(curve: Floats) -> Floats:
        first, asymptote, k = curve
        return (asymptote - (asymptote - first) * np.exp(-k * ages)) / told - 1

    longest = told.max()
    bounds = ([told[0] / 4, longest, 0.005], [told[0], 3 * longest, 3])
    first, asymptote, k = best = least_squares(misses, [0.9 * told[0], 1.1 * longest, 0.15], bounds=bounds).x
    k_by_age = np.full(len(told), k)
    if abs(misses(best)).max() > _CLOSE_ENOUGH and not is_estimated(observed, "growth"):
        asymptote = max(asymptote, 1.02 * longest)
        first, k_by_age = _through_every_length(told, asymptote, lag)
    line = np.polynomial.Polynomial.fit(told, told_sd, 1, w=1 / told_sd)
    young_sd, old_sd = np.maximum(line(np.array([first, asymptote])), told_sd.min() / 2)
    return Growth(float(first), float(asymptote), k_by_age, (float(young_sd), float(old_sd)))


def _through_every_length(told_cm: Floats, asymptote_cm: float, lag: float) -> tuple[float, Floats]:
    """The first length, and a K for each age, of a curve that follows the told one however it bends."""
    progress = -np.log(asymptote_cm - told_cm)
    gains = np.maximum(np.diff(progress), 1e-4)
    k = np.append(gains, gains[-1])
    for age in reversed(range(len(gains))):  # from one told length to the next, a fish grows at two ages' rates
        k[age] = max((gains[age] - lag * k[age + 1]) / (1 - lag), 1e-4)
    first = asymptote_cm - np.exp(lag * k[0] - progress[0])
    return max(first, told_cm[0] / 4), k
