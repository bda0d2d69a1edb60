"""Whether the data can tell how large the stock is. Each test gives the reason why not, or else nothing."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from schoolsim.arrays import Floats
from schoolsim.assessment.ages.data import Index, PooledIndex, Series, Stock

LOWEST_F_OVER_M = 0.005
CHANCE_AGREEMENT = 0.01
_FLAT = 1e-6


def nothing_to_fit(stock: Stock, indices: Sequence[Index | PooledIndex]) -> str:
    if not stock.catch_n[:, :-1].any():
        return "there is no catch below the oldest age, so nothing sets the size of the stock"
    for index in indices:
        values = np.where(index.values > 0, index.values, np.nan)
        if (np.fmax.reduce(values) > np.fmin.reduce(values) * (1 + _FLAT)).any():
            return ""
    return "every index is flat or empty, so nothing shows how the stock has changed"


def nothing_learned(stock: Stock, n: Floats, series: Sequence[Series]) -> str:
    """The stock has grown until fishing does not matter, or the indices follow it no better than chance would."""
    if (stock.catch_n.sum(axis=0) / (n * np.maximum(stock.m, 0.01)).sum(axis=0)).max() < LOWEST_F_OVER_M:
        return "the fit takes F to zero at every age, so the stock could be of any size"
    observed = np.concatenate([_standardised(one.observed) for one in series])
    predicted = np.concatenate([_standardised(one.predicted) * np.sign(one.power) for one in series])
    correlation = min(observed @ predicted / len(observed), 1 - 1e-12)
    freedom = max(len(observed) - len(series) - 1, 1)
    if not stdtr(freedom, -correlation * np.sqrt(freedom / max(1 - correlation**2, 1e-12))) < CHANCE_AGREEMENT:
        return f"the indices follow the fitted stock no better than chance (correlation {correlation:.2f})"
    return ""


def _standardised(values: Floats) -> Floats:
    logs = np.log(values)
    logs -= logs.sum() / len(logs)
    return logs / max(np.sqrt(logs @ logs / len(logs)), _FLAT)
