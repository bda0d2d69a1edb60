"""Selectivity at length, and catchability through time."""

import numpy as np
from scipy.special import expit

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.settings.fisheries import DomeSelectivity, Fishery, LogisticSelectivity, Selectivity


def selectivity_curve(curve: Selectivity, length_cm: Floats) -> Floats:
    """The logistic is eq. 21."""
    if isinstance(curve, LogisticSelectivity):
        return expit((length_cm - curve.midpoint_cm) / curve.width_cm)
    if isinstance(curve, DomeSelectivity):
        near_peaks = np.geomspace(min(curve.peaks_cm), max(curve.peaks_cm), 1000)
        return _domes(curve, length_cm) / _domes(curve, near_peaks).max()
    return np.interp(length_cm, curve.lengths_cm, curve.values)


def selectivity(fishery: Fishery, length_cm: Floats) -> Floats:
    """A fishery's curve, cut off below its smallest length."""
    return selectivity_curve(fishery.selectivity, length_cm) * (length_cm >= fishery.smallest_cm)


def selectivity_in(fishery: Fishery, length_cm: Floats, year: int, first_year: int) -> Floats:
    """In a year of a run. The smallest length does not drift."""
    curves = [fishery.selectivity, *(one.selectivity for one in fishery.selectivity_periods if one.from_year <= year)]
    shifted = np.maximum(length_cm - fishery.selectivity_cm_per_year * (year - first_year), 1e-6)
    return selectivity_curve(curves[-1], shifted) * (length_cm >= fishery.smallest_cm)


def expected_catchability(fishery: Fishery, season_amplitude: float, month: Ints, first_year: int = 0) -> Floats:
    """Catchability with its trend, period and season, before noise (eq. 22). Month 0 is the first January."""
    months_from_june = np.abs(month % 12 - 5)
    direction = {"none": 0, "north": 1, "south": -1}[fishery.season]
    season = 1 + direction * season_amplitude * (1 - months_from_june / 3)
    years, multipliers = np.transpose([[0, 1], *fishery.catchability_periods])
    of_period = multipliers[np.searchsorted(years, first_year + month // 12, "right") - 1]
    return fishery.catchability * (1 + fishery.trend_per_year) ** (month / 12) * season * of_period


def _domes(curve: DomeSelectivity, length_cm: Floats) -> Floats:
    distance = np.log(length_cm[:, None] / curve.peaks_cm) / curve.log_widths
    return np.exp(-(distance**2) / 2) @ curve.heights
