"""Length at age, and weight at length."""

import numpy as np
from scipy.special import ndtr

from schoolsim.arrays import Floats, Ints
from schoolsim.scenario.life import GrowthCurve, LinearSpread, QuadraticSpread, Weight

_NEGLIGIBLE = 1e-18  # smaller chances become 0, as subnormal numbers would slow the products that use them


def mean_length_cm(curve: GrowthCurve, age_months: Floats | Ints) -> Floats:
    """Von Bertalanffy growth with an early slow-down (eq. 1-3)."""
    from_slowest = (age_months - curve.slowdown_age_months) / curve.slowdown_sd_months
    slowdown = curve.slowdown / (curve.slowdown_sd_months * np.sqrt(2 * np.pi)) * np.exp(-(from_slowest**2) / 2)
    brody = np.exp(slowdown - curve.k_per_month)
    progress = (1 - brody ** (age_months - 1)) / (1 - brody ** (curve.last_age_months - 1))
    return curve.first_length_cm + (curve.last_length_cm - curve.first_length_cm) * progress


def length_sd_cm(spread: LinearSpread | QuadraticSpread, mean_cm: Floats) -> Floats:
    """The SD of length at age (eq. 4)."""
    if isinstance(spread, LinearSpread):
        return spread.cv * mean_cm
    return np.maximum(np.polynomial.polynomial.polyval(mean_cm, spread.coefficients), spread.floor_cm)


def mean_weight_kg(weight: Weight, length_cm: Floats) -> Floats:
    """Eq. 6."""
    return weight.coefficient_kg * length_cm**weight.exponent


def weight_given_length(weight: Weight, length_cm: Floats, edges_kg: Floats) -> Floats:
    """The chance of each weight bin at each length (eq. 6-8)."""
    mean_kg = mean_weight_kg(weight, length_cm)
    return binned_normal(mean_kg, weight.sd_kg + weight.sd_slope * mean_kg, edges_kg)


def length_given_weight(weight_kg: Floats, edges_cm: Floats) -> Floats:
    """The chance of each length bin at each weight, for yellowfin (eq. 9-11). The dynamics do not use it."""
    mean_cm = 38.552 * weight_kg**0.334
    return binned_normal(mean_cm, 4.0930 - 0.0009 * mean_cm, edges_cm)


def binned_normal(mean: Floats, sd: Floats, edges: Floats) -> Floats:
    """Normal chances integrated over bins, on a new last axis. The end bins take the tails."""
    open_edges = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
    chances = np.diff(ndtr((open_edges - mean[..., None]) / sd[..., None]))
    return np.where(chances < _NEGLIGIBLE, 0.0, chances)
