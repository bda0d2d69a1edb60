"""Lognormal errors in the indices, with catchability and variance at their best values for given biomasses."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.compiled import kernel

LEAST_VARIANCE = 1e-16
"""Keeps the likelihood of an exact fit finite."""


@kernel
def log_residuals(log_indices: Floats, log_stock: Floats, fixed_log_q: Floats) -> tuple[Floats, Floats, Floats]:
    """The residuals by (index, year), with 0 where missing; and each index's log q and mean square.

    Where it is not fixed, q is the geometric mean of index / stock.
    """
    residuals, log_q, mean_square = np.zeros(log_indices.shape), fixed_log_q.copy(), np.empty(len(log_indices))
    for index, logs in enumerate(log_indices):
        count, total, squares = 0, 0.0, 0.0
        for year in range(len(logs)):
            if not np.isnan(logs[year]):
                count += 1
                total += logs[year] - log_stock[year]
        if np.isnan(log_q[index]):
            log_q[index] = total / count
        for year in range(len(logs)):
            if not np.isnan(logs[year]):
                residuals[index, year] = logs[year] - log_stock[year] - log_q[index]
                squares += residuals[index, year] ** 2
        mean_square[index] = squares / count + LEAST_VARIANCE
    return residuals, log_q, mean_square


@kernel
def weights(variances: Floats, counts: Ints) -> Floats:
    """Multipliers of each series' residuals that turn maximum likelihood into least squares.

    If the variances are the mean squares, the weighted squares sum to n times the geometric mean of those. That
    has the minimum of the concentrated likelihood, and its gradient is found with the weights held still.
    """
    mean_log = 0.0
    for series in range(len(counts)):
        mean_log += counts[series] * np.log(variances[series]) / counts.sum()
    return np.sqrt(np.exp(mean_log) / variances)


def negative_log_likelihood(mean_square: Floats, variances: Floats, counts: Ints) -> float:
    """With the variance at the mean square, each index adds n/2 (ln(2 pi) + 2 ln(sigma) + 1)."""
    return float(counts @ (np.log(2 * np.pi * variances) + mean_square / variances)) / 2
