"""Samples that are as noisy as real ones, whose fish come from a few sets that each hold fish of like size.

The fish that a fishery meets are split into overlapping ranges of size. A sample takes those in Dirichlet shares, as if
from a number of sets, and then draws its fish at random. So its expected shares are exactly the true ones.
"""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.observations import Bins

MOST_FISH, FEWEST_SETS = 10_000, 0.5
_WIDTHS = (1, 2, 3, 5, 8, 12, 20, 35, 60)
_LEAST_SPREAD = 0.1


class Clustering(NamedTuple):
    sets: float = 0.0
    """0 if the fish alone make the samples noisy enough."""
    set_width: float = 1.0
    """In bins."""


def fish_in(counts: Floats) -> Floats:
    """By sample. Counts are often raised or scaled, but the smallest is usually of one fish."""
    smallest = np.where(counts > 0, counts, np.inf).min(axis=1)
    return np.rint(counts.sum(axis=1) / smallest).clip(1, MOST_FISH)


def _positions(bins: Bins) -> Floats:
    return np.resize(np.arange(len(bins.edges) - 1.0), bins.width)


def _ranges(bins: Bins, set_width: float) -> Floats:
    """By (bin, range): the part of each bin's fish that is in each range of size."""
    position = _positions(bins) / set_width
    return (1 - np.abs(position[:, None] - np.arange(np.ceil(position.max()) + 1))).clip(0)


def draw_shares(random: np.random.Generator, expected: Floats, fish: Floats, bins: Bins, rule: Clustering) -> Floats:
    """By (sample, bin). A row of NaN stays so."""
    known = np.isfinite(expected).all(axis=1, keepdims=True)
    shares = np.where(known, expected, 1.0)
    shares /= shares.sum(axis=1, keepdims=True)
    if rule.sets:
        ranges = _ranges(bins, rule.set_width)
        in_range = shares @ ranges
        shares = shares * (
            ratio(random.gamma(rule.sets * in_range) + 1e-200 * in_range, in_range, otherwise=0) @ ranges.T
        )
        shares /= shares.sum(axis=1, keepdims=True)
    count = np.maximum(fish, 1).astype(np.int64)
    return np.where(known, random.multinomial(count, shares) / count[:, None], np.nan)


def clustering_of(real: Floats, expected: Floats, fish: Floats, bins: Bins) -> Clustering:
    """That which gives a fit's residuals: bin by bin (McAllister and Ianelli 1997), and in mean size (Francis 2011).

    Each is measured as the mean over samples of 1 / effective sample size.
    """
    position, expected = _positions(bins), np.nan_to_num(expected)
    spread = (expected * (1 - expected)).sum(axis=1)
    variance = expected @ position**2 - (expected @ position) ** 2
    if not (use := (spread > _LEAST_SPREAD) & (variance > _LEAST_SPREAD)).any():
        return Clustering()
    expected, spread, variance, of_fish = expected[use], spread[use], variance[use], np.mean(1 / fish[use])
    residuals = real[use] / real[use].sum(axis=1, keepdims=True) - expected
    found = np.array([np.mean((residuals**2).sum(axis=1) / spread), np.mean((residuals @ position) ** 2 / variance)])
    if not ((excess := (found - of_fish) / max(1 - of_fish, 1e-9)) > 0).all():
        return Clustering()

    def of_one_set(set_width: float) -> Floats:
        ranges = _ranges(bins, set_width)
        in_range = expected @ ranges
        by_bin = ratio(expected**2 @ ranges**2, in_range, otherwise=0).sum(axis=1) - (expected**2).sum(axis=1)
        in_mean = ratio(((expected * position) @ ranges) ** 2, in_range, otherwise=0).sum(axis=1)
        return np.array([np.mean(by_bin / spread), np.mean((in_mean - (expected @ position) ** 2) / variance)])

    options = []
    for width in _WIDTHS:
        logs = np.log(np.maximum(of_one_set(width), 1e-12) / excess)
        sets = max(float(np.exp(logs.mean())) - 1, FEWEST_SETS)
        options.append((float(np.sum((logs - np.log(sets + 1)) ** 2)), Clustering(sets, width)))
    return min(options)[1]
