"""Mean length at age, and lengths in bins."""

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from schoolsim.arrays import Floats, Ints
from schoolsim.scenario.growth_curve import GrowthCurve

_NEGLIGIBLE = 1e-18  # smaller chances become 0, as subnormal numbers would slow the products that use them


def mean_length_cm(curve: GrowthCurve, age_months: Floats | Ints) -> Floats:
    """Von Bertalanffy growth with an early slow-down (Labelle 2003, eq. 1-3), or a table."""
    if curve.ages_months:
        within = np.clip(age_months, curve.ages_months[0], curve.ages_months[-1])
        return PchipInterpolator(curve.ages_months, curve.lengths_cm)(within)
    from_slowest = (age_months - curve.slowdown_age_months) / curve.slowdown_sd_months
    slowdown = curve.slowdown / (curve.slowdown_sd_months * np.sqrt(2 * np.pi)) * np.exp(-(from_slowest**2) / 2)
    brody = np.exp(slowdown - curve.k_per_month)
    progress = (1 - brody ** (age_months - 1)) / (1 - brody ** (curve.last_age_months - 1))
    return curve.first_length_cm + (curve.last_length_cm - curve.first_length_cm) * progress


def binned_normal(mean: Floats, sd: Floats, edges: Floats) -> Floats:
    """Normal chances integrated over bins, on a new last axis. The end bins take the tails."""
    open_edges = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
    chances = np.diff(ndtr((open_edges - mean[..., None]) / sd[..., None]))
    return np.where(chances < _NEGLIGIBLE, 0.0, chances)
