"""Length and weight samples, drawn fish by fish."""

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.sampling.settings import Sampling

_MOST_FISH = 999_999_999  # the limit of NumPy's draws without replacement


def sample_sizes(rule: Sampling, catch_numbers: Floats, table: Ints | None) -> Ints:
    """Fish measured in each quarter and fishery: never more than were caught."""
    wanted = table if table is not None else rule.size or np.rint(rule.fraction * catch_numbers)
    return np.minimum(wanted, np.minimum(catch_numbers, _MOST_FISH)).astype(np.int64)


def second_stage_sizes(rule: Sampling, sizes: Ints) -> Ints:
    return np.rint(rule.second_stage * sizes).astype(np.int64)


def raised(rule: Sampling, counts: Ints) -> Ints:
    """The second stage's counts, multiplied back up to the whole sample."""
    factor = 1 / rule.second_stage
    return (counts * round(factor) if factor.is_integer() else np.rint(counts * factor)).astype(np.int32, copy=False)


def draw_fish(random: np.random.Generator, catch: Floats, sizes: Ints) -> Ints:
    """Counts by the bins of the catch's last axis.

    A random part of a random sample is itself a random sample, so the two stages need only one draw.
    """
    counts, sampled = np.zeros(catch.shape, np.int32), sizes > 0
    counts[sampled] = random.multinomial(sizes[sampled], catch[sampled] / catch[sampled].sum(axis=-1, keepdims=True))
    return counts
