"""Where fish spawn, and how many recruits come of it."""

import numpy as np
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Bools, Floats
from schoolsim.scenario.life import Spawning


def fit_for_spawning(rule: Spawning, lat: Floats, sst: Floats) -> Bools:
    """By (month, cell): near the equator, or warm and warming.

    The first December stands in for the month before the series.
    """
    last_month = np.concatenate([sst[11:12], sst[:-1]])
    return (np.abs(lat) <= rule.band_degrees) | ((sst > rule.sst_celsius) & (sst > last_month))


def beverton_holt(spawning_tonnes: Floats, ceiling_fish: float, half_saturation_tonnes: float) -> Floats:
    """Expected recruits (eq. 15)."""
    return ceiling_fish * spawning_tonnes / np.maximum(half_saturation_tonnes + spawning_tonnes, 1e-300)


def lognormal_noise(standard_normals: Floats, sd: float | Floats) -> Floats:
    """Multipliers with mean 1 (eq. 15 and 22)."""
    return np.exp(sd * standard_normals - sd**2 / 2)


def fit_beverton_holt(spawning_tonnes: Floats, recruits: Floats) -> tuple[float, float]:
    """The ceiling and half saturation, by least squares on the logs of recruits.

    Such a fit follows the median, so the ceiling is then scaled to give the mean of the recruits.
    """
    usable = (spawning_tonnes > 0) & (recruits > 0)
    if not usable.any():
        return 0.0, 0.0
    spawners, log_recruits, typical = spawning_tonnes[usable], np.log(recruits[usable]), spawning_tonnes.mean()

    def misfit(log_ratio: float) -> float:  # the best ceiling only shifts the residuals, so it drops out
        return float(np.var(log_recruits + np.log1p(typical * np.exp(log_ratio) / spawners)))

    half_saturation = float(typical * np.exp(minimize_scalar(misfit, bounds=(-14, 7)).x))
    return float(recruits.sum() / beverton_holt(spawning_tonnes, 1, half_saturation).sum()), half_saturation
