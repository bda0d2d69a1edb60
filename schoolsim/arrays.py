"""Names for the array types used in annotations, and two small sums."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike, *, otherwise: float = np.nan) -> Floats:
    """``otherwise`` where the bottom is not above 0."""
    quotient = np.divide(top, np.where(np.greater(bottom, 0), bottom, np.nan))
    return quotient if np.isnan(otherwise) else np.where(np.greater(bottom, 0), quotient, otherwise)


def total_by(values: Floats | None, indices: tuple[Ints, ...], shape: tuple[int, ...]) -> Floats:
    """Adds each value, or else 1, into the place that its indices name."""
    if not len(indices[0]):
        return np.zeros(shape)
    totals = np.bincount(np.ravel_multi_index(indices, shape), values, minlength=int(np.prod(shape)))
    return totals.astype(float).reshape(shape)
