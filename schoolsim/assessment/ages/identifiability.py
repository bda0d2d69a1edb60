"""Whether the data can tell how large the stock is. Each test gives the reason why not, or else nothing.

| Status | When |
|---|---|
| `uninformative` | there is no catch, or every index is flat |
| | the indices follow the fitted stock no better than chance (pooled correlation, one-sided p of 0.01) |
| | F is below 0.5% of M at every age, so the stock could be of any size |
| | `adapt`: there are no more values than parameters, or the last year's stock has a log-scale standard error above 1 |
| | `xsa`: the early years, which no index tunes, have next to no stock or are far out of step with the indices. Set `last_years` |
| `not converged` | `xsa`: `maxit` was reached, and more iterations would move some year's biomass by 1% or more |
| | `adapt`: the search stalled, or a survivor reached its bound |

XSA seldom reaches `tol` in 30 iterations. `reached_tol` says whether it did, and `drift` is the change in biomass
still to come, extrapolated from the last two steps. Single old ages can move much more: by up to 27% in the published
cod runs, whose drift is under 1%. Raise `maxit` if they matter.

An uninformative fit is not scored. On your own files it still gives the estimates that it has, under the word
DOUBTFUL.
"""  # noqa: E501

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from schoolsim.arrays import Floats
from schoolsim.assessment.ages.data import Index, PooledIndex, Series, Stock

LOWEST_F_OVER_M = 0.005
CHANCE_AGREEMENT = 0.01
LEAST_EARLY_SHARE, LARGEST_EARLY_MISFIT = 0.04, 10.0
_EARLY_YEARS = 3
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


def early_years_unsound(stock: Stock, n: Floats, indices: Sequence[Index], tuned: int) -> str:
    """Before its last ``tuned`` years, a fit is far from the indices that it passed over, or has next to no stock."""
    if (early := len(stock.years) - tuned) < _EARLY_YEARS:
        return ""
    remedy = "; fit fewer years with last_years, or tune more with tsrange"
    size = (n * (1.0 if stock.weight is None else stock.weight)).sum(axis=1)
    if (share := size[:_EARLY_YEARS].mean() / np.median(size[early:])) < LEAST_EARLY_SHARE:
        return f"the stock of the first years, which no index tunes, is only {share:.1%} of its recent size{remedy}"
    logs = np.ma.log(np.ma.masked_invalid([index.values[:, :-1] / n[:, :-1] for index in indices]))
    misfit = (
        (logs - logs[:, early:].mean(axis=1, keepdims=True)).swapaxes(0, 1).reshape(len(n), -1)[:early].mean(axis=1)
    )
    first = misfit.compressed()[: 2 * _EARLY_YEARS]
    if len(first) >= _EARLY_YEARS and (factor := np.exp(abs(np.median(first)))) > LARGEST_EARLY_MISFIT:
        return f"the first years, which are not tuned, are out of step with the indices {factor:.0f}-fold{remedy}"
    return ""


def _standardised(values: Floats) -> Floats:
    logs = np.log(values)
    logs -= logs.sum() / len(logs)
    return logs / max(np.sqrt(logs @ logs / len(logs)), _FLAT)
