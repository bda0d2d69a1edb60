"""Samples with a fault taken out. They keep their totals, but are no longer of whole fish."""

import numpy as np

from schoolsim.arrays import Floats, ratio

_LEAST_SHARE = 1e-6


def as_expected(counts: Floats, fish: Floats) -> Floats:
    """With no sampling error. Both have their bins last."""
    shares = ratio(fish, fish.sum(axis=-1, keepdims=True), otherwise=0)
    return _with_total(counts, shares * (shares > _LEAST_SHARE))


def as_if_of(counts: Floats, sampled: Floats, others: Floats) -> Floats:
    """As if drawn, with the same luck, from other fish than those that were sampled."""
    return _with_total(counts, counts * np.nan_to_num(ratio(others, sampled)))


def _with_total(counts: Floats, weights: Floats) -> Floats:
    total, found = (one.sum(axis=-1, keepdims=True, dtype=float) for one in (counts, weights))
    return np.where(found > 0, total * ratio(weights, found), counts).astype(np.float32)
