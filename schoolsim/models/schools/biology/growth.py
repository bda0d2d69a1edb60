"""The spread of length at age, and weight at length."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.biology.growth import binned_normal
from schoolsim.models.schools.settings.life import LinearSpread, Spread, TableSpread, Weight


def length_sd_cm(spread: Spread, mean_cm: Floats) -> Floats:
    """The SD of length at age (eq. 4)."""
    if isinstance(spread, LinearSpread):
        return spread.cv * mean_cm
    if isinstance(spread, TableSpread):
        return np.interp(mean_cm, spread.lengths_cm, spread.sds_cm)
    return np.maximum(np.polynomial.polynomial.polyval(mean_cm, spread.coefficients), spread.floor_cm)


def mean_weight_kg(weight: Weight, length_cm: Floats) -> Floats:
    """Eq. 6."""
    return weight.coefficient_kg * length_cm**weight.exponent


def weight_given_length(weight: Weight, length_cm: Floats, edges_kg: Floats) -> Floats:
    """The chance of each weight bin at each length (eq. 6-8)."""
    mean_kg = mean_weight_kg(weight, length_cm)
    return binned_normal(mean_kg, weight.sd_kg + weight.sd_slope * mean_kg, edges_kg)
