"""Natural mortality at length."""

import numpy as np
from scipy.special import expit

from schoolsim.arrays import Floats
from schoolsim.models.schools.settings.life import CubicMortality, DecliningMortality, Mortality, TableMortality


def mortality_per_year(curve: Mortality, length_cm: Floats) -> Floats:
    """By (sex, length), males first. The cubic is eq. 12."""
    if isinstance(curve, CubicMortality):
        rates = [np.polynomial.polynomial.polyval(length_cm, sex) for sex in (curve.male, curve.female)]
        return np.maximum(rates, curve.floor_per_year)
    if isinstance(curve, DecliningMortality):
        still_small = expit((curve.midpoint_cm - length_cm) / curve.width_cm)
        return np.tile(curve.large_per_year + (curve.small_per_year - curve.large_per_year) * still_small, (2, 1))
    if isinstance(curve, TableMortality):
        sexes = curve.male_per_year, curve.female_per_year
        return np.array([np.interp(length_cm, curve.lengths_cm, sex) for sex in sexes])
    return np.full((2, len(length_cm)), curve.per_year)
