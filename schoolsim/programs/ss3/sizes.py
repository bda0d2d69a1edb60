"""Length and weight samples, in bins that SS3 can use."""

from dataclasses import dataclass
from math import ceil

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.observed import sample_weights, size_kinds
from schoolsim.assessment.regions import is_regional
from schoolsim.errors import InputError
from schoolsim.programs.ss3.growth import Growth
from schoolsim.scenario.assessment import Assessment

_MOST_BINS = 120
_WIDEST_POPULATION_BIN_CM = 4.0
_TAIL = 1e-4
"""Bins at either end that together hold less than this share of the samples are pooled."""


@dataclass(frozen=True, eq=False)
class Samples:
    lower_edges: Floats
    """The first bin also takes all smaller fish, and the last all larger."""
    counts: Ints
    """By (time, fishery, bin)."""
    size: Floats
    """How many fish a sample counts as, by (time, fishery); 0 where there is none."""


def lower_edges(middles: Floats) -> Floats:
    return middles - (middles[1] - middles[0]) / 2


def equivalent_length_cm(observed: xr.Dataset, weight_kg: Floats) -> Floats:
    coefficient, exponent = float(observed["told_weight_coefficient"]), float(observed["told_weight_exponent"])
    return (np.maximum(weight_kg, 0) / coefficient) ** (1 / exponent)


def population_edges(observed: xr.Dataset, rule: Assessment, growth: Growth) -> Floats:
    """Lower edges, in cm, from well below the recruits to well above the asymptote, in step with the data's."""
    width = float(np.diff(observed["length"].values[:2])[0]) * _bins_merged(observed, rule)
    width /= ceil(width / min(_WIDEST_POPULATION_BIN_CM, growth.first_cm / 3))
    shortest, longest = growth.first_cm / 2, growth.asymptote_cm + 3 * growth.sd_cm[1]
    return width * np.arange(max(int(shortest / width), 1), ceil(longest / width) + 1)


def _bins_merged(observed: xr.Dataset, rule: Assessment) -> int:
    """How many length bins make one, so that those which hold the told ages are not too many."""
    longest = observed["told_mean_length"].values[-1] + 3 * observed["told_length_sd"].values[-1]
    lengths = observed["length"].values
    for_speed = int(_WIDEST_POPULATION_BIN_CM / (lengths[1] - lengths[0])) if is_regional(observed, rule) else 1
    return max(ceil((lengths < longest).sum() / _MOST_BINS), for_speed, 1)


def size_samples(observed: xr.Dataset, rule: Assessment, population: Floats) -> dict[str, Samples]:
    """By kind, for each of length and weight that is asked for and was sampled."""
    samples = {}
    for kind in size_kinds(rule):
        counts = observed[f"{kind}_frequency"].values
        size = np.where(counts.any(axis=-1), np.nan_to_num(sample_weights(observed, rule, kind)), 0)
        if size.any():
            edges = lower_edges(observed[kind].values)
            usable = (
                _length_starts(edges, _bins_merged(observed, rule), population)
                if kind == "length"
                else _weight_starts(observed, edges, population)
            )
            if len(usable) < 2:
                raise InputError(f"The {kind} bins do not divide the sizes of the fish. Change them under [bins].")
            starts = _without_tails(usable, counts, size)
            samples[kind] = Samples(edges[starts], np.add.reduceat(counts, [0, *starts[1:]], axis=-1), size)
        elif kind == "weight" and observed["length_frequency"].values.any():
            raise InputError(
                f"assessment.sizes is '{rule.sizes}', but no fish were weighed. "
                "Set sampling.weights = true, or assessment.sizes = 'lengths'."
            )
    return samples


def _length_starts(edges: Floats, merged: int, population: Floats) -> Ints:
    """The observed bins at which one of SS3's may start: it fails on any outside the population's."""
    starts = np.arange(0, len(edges), merged)
    return starts[(edges[starts] > population[0] - 1e-6) & (edges[starts] < population[-1] + 1e-6)]


def _weight_starts(observed: xr.Dataset, edges: Floats, population: Floats) -> Ints:
    """Likewise. SS3 fails on a weight bin that is narrower than a population bin, so each spans at least two."""
    span = 2 * (population[1] - population[0])
    starts, reached = [0], population[0]
    for index, length in enumerate(equivalent_length_cm(observed, edges)):
        if reached + span <= length < population[-2]:
            starts.append(index)
            reached = length
    return np.array(starts)


def _without_tails(starts: Ints, counts: Ints, size: Floats) -> Ints:
    shares = counts[size > 0] / counts[size > 0].sum(axis=-1, keepdims=True)
    cumulative = np.cumsum(np.add.reduceat(shares.mean(axis=0), [0, *starts[1:]]))
    first, last = np.searchsorted(cumulative, [_TAIL, 1 - _TAIL])
    first = min(max(first - 1, 0), len(starts) - 2)
    return starts[first : max(last, first + 1) + 1]
