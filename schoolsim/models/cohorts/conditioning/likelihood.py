"""The weighted likelihood of the abundance indices (Pallarés et al., eq. 21-22)."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.models.cohorts.conditioning.data import Index

_LEAST_VARIANCE = 1e-8  # keeps the likelihood of a perfect fit finite


class IndexFit(NamedTuple):
    predicted: Floats
    catchability: float
    additional_sd: float
    negative_log_likelihood: float
    """Before its weight."""


def fit_index(index: Index, abundance: Floats, additional_sd: float | None) -> IndexFit:
    """One fleet's term of eq. 21, at its best catchability, and its best additional SD if that is None."""
    seen = np.isfinite(index.values)
    log_observed, sampling = np.log(index.values[seen]), index.log_sd[seen] ** 2
    gap = log_observed - np.log(np.maximum(abundance[seen], 1e-300))

    def at(sd: float) -> IndexFit:
        variance = np.maximum(sampling + sd**2, _LEAST_VARIANCE)
        log_q = (gap / variance).sum() / (1 / variance).sum()
        terms = np.log(2 * np.pi * variance) + 2 * log_observed + (gap - log_q) ** 2 / variance
        return IndexFit(np.exp(log_q) * abundance, float(np.exp(log_q)), sd, float(terms.sum() / 2))

    if additional_sd is None:
        bounds = 0, np.ptp(gap) + 1e-6
        additional_sd = float(minimize_scalar(lambda sd: at(sd).negative_log_likelihood, bounds=bounds).x)
    return at(additional_sd)


def index_weight(index: Index, fleet_tonnes: Floats, all_tonnes: float) -> float:
    """Eq. 22: the yield of the index's fleet in the index's years, as a share of all yield."""
    return float(fleet_tonnes[np.isfinite(index.values)].sum() / all_tonnes)
