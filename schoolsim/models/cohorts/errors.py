"""The observation errors of Pallarés et al. and Soto et al. (2006), as functions of plain arrays."""

import numpy as np
from scipy.special import betaincinv

from schoolsim.arrays import Floats, Ints
from schoolsim.biology.slicing import slice_lengths
from schoolsim.models.cohorts.build import von_bertalanffy_cm
from schoolsim.models.cohorts.settings.stocks import VonBertalanffy
from schoolsim.sampling.errors import lognormal_noise


def lognormal_matrix(at_age: Floats, n_years: int, cv: float, random: np.random.Generator) -> Floats:
    """M or weight by (year, age), each with its own error of mean 1 and this CV."""
    return at_age * lognormal_noise(random.standard_normal((n_years, len(at_age))), np.sqrt(np.log1p(cv**2)))


def confused(small: Floats, other: Floats, cv: float, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Two yearly catches, split again by a Beta share with the true mean and this CV (Soto et al., section 2.3).

    A share's variance is below mean x (1 - mean), and is held to 99% of that. Draws are quantiles, so that they
    are paired between CVs.
    """
    total, quantiles = small + other, random.random(np.shape(small))
    mixed = (small > 0) & (other > 0) & (cv > 0)
    mean = small[mixed] / total[mixed]
    precision = np.maximum((1 - mean) / (cv**2 * mean), 1 / 0.99) - 1
    reported = np.array(small, float)
    reported[mixed] = total[mixed] * betaincinv(mean * precision, (1 - mean) * precision, quantiles[mixed])
    return reported, np.where(mixed, total - reported, other)


def unreported_share(lowest: float, highest: float, random: np.random.Generator) -> float:
    """One uniform draw, which holds for the whole period (Soto et al., section 2.5)."""
    return float(random.uniform(lowest, max(lowest, highest)))


def under_reported(catch: Floats, years: Ints, first_year: int, share: float) -> Floats:
    """Yearly catches, less a share from some year on."""
    return catch * np.where(years >= first_year, 1 - share, 1)


def sliced(at_length: Floats, edges_cm: Floats, curve: VonBertalanffy, n_ages: int) -> Floats:
    """Each fish is given the nearest whole age on the curve."""
    return slice_lengths(at_length, edges_cm, lambda age: von_bertalanffy_cm(curve, age), np.arange(n_ages - 1) + 0.5)
