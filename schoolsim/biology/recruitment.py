"""The Beverton-Holt curve."""

import numpy as np
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats


def beverton_holt(spawning_tonnes: Floats, ceiling_fish: float, half_saturation_tonnes: float) -> Floats:
    """Expected recruits (Labelle 2003, eq. 15)."""
    return ceiling_fish * spawning_tonnes / np.maximum(half_saturation_tonnes + spawning_tonnes, 1e-300)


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
