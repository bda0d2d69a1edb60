"""The shares that a planned sample should have in its own bins, from the fish that its fishery meets."""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from schoolsim.arrays import Floats, ratio, total_by
from schoolsim.datasets.observations import Bins, Sex
from schoolsim.sampling.plan import Series

MALE, FEMALE = 0, 1


class Sizes(NamedTuple):
    length_edges_cm: Floats
    weight_coefficient_kg: float
    weight_exponent: float

    @property
    def length_cm(self) -> Floats:
        return (self.length_edges_cm[:-1] + self.length_edges_cm[1:]) / 2

    @property
    def weight_kg(self) -> Floats:
        return self.weight_coefficient_kg * self.length_cm**self.weight_exponent


class FishMet(Protocol):
    """By one fishery, in any unit. A period is in months since the run began."""

    def at_length(self, start: Floats, months: Floats) -> Floats:
        """By (period, sex, length)."""

    def at_age_and_length(self, start: float, months: float) -> Floats:
        """By (sex, the fit's age class, length)."""


def over_periods(by_step: Floats, step_months: float, start: Floats, months: Floats) -> Floats:
    """The total of the steps in each period, where a step that is partly in it counts in part."""
    first, last = start[:, None] / step_months, (start + months)[:, None] / step_months
    steps = np.floor(first).astype(int) + np.arange(int(np.max(np.ceil(last) - np.floor(first), initial=1)))
    inside = (np.minimum(steps + 1, last) - np.maximum(steps, first)).clip(0) * (steps < len(by_step))
    return np.einsum("ps,ps...->p...", inside, by_step[np.minimum(steps, len(by_step) - 1)])


def expected_shares(series: Series, fish: FishMet, sizes: Sizes) -> Floats:
    """By (row, bin); NaN where no fish falls in the bins. A fish weighs what its length says, as in both programs."""
    if series.kind == "age":
        counts = _ages(series, fish, sizes)
    else:
        edges_cm = np.array(series.bins.edges)
        if series.kind == "weight":
            edges_cm = (edges_cm / sizes.weight_coefficient_kg) ** (1 / sizes.weight_exponent)
        at_length = _of_sex(fish.at_length(series.start, series.months), series.bins.sex)
        counts = _rebinned(at_length * (sizes.weight_kg if series.unit == "tonnes" else 1), sizes, edges_cm)
    counts = counts.reshape(len(series.key), -1)
    return ratio(counts, counts.sum(axis=1, keepdims=True))


def _of_sex(counts: Floats, sex: Sex) -> Floats:
    """Its second axis becomes the sexes of a sample."""
    if sex == "both":
        return counts.sum(axis=1, keepdims=True)
    return counts[:, {"female": [FEMALE], "male": [MALE], "apart": [FEMALE, MALE]}[sex]]


def _rebinned(at_length: Floats, sizes: Sizes, edges_cm: Floats) -> Floats:
    """Through a smooth cumulative curve, so that bins need not nest."""
    own = sizes.length_edges_cm
    shares = ratio(at_length, at_length.sum(axis=(1, 2), keepdims=True), otherwise=0)
    below = np.concatenate([np.zeros_like(shares[..., :1]), shares.cumsum(axis=-1)], axis=-1).round(14)
    return np.diff(PchipInterpolator(own, below, axis=-1)(np.clip(edges_cm, own[0], own[-1]))).clip(0)


def _ages(series: Series, fish: FishMet, sizes: Sizes) -> Floats:
    """By (row, sex, bin). A length beyond all fish has the ages of the nearest length that has any."""
    met, rows, edges = cache(fish.at_age_and_length), [], sizes.length_edges_cm
    for start, months, low, high in zip(series.start, series.months, series.low_cm, series.high_cm, strict=True):
        joint = _of_sex(met(start, months)[None], series.bins.sex)[0]
        inside, at_length = np.diff(np.clip(edges, low, high)) / np.diff(edges), joint.sum(axis=(0, 1))
        if not inside @ at_length > 0:
            distance = np.where(at_length > 0, np.abs(sizes.length_cm - low), np.inf)
            inside = (distance == distance.min()).astype(float)
        rows.append(joint @ inside)
    return np.array(rows) @ _as_read(series.bins, rows[0].shape[-1])


def _as_read(bins: Bins, ages: int) -> Floats:
    """By (true age class, bin). The last class of the ageing error is a plus group."""
    edges = np.array([-np.inf, *bins.edges[1:-1], np.inf])
    if not bins.ageing:
        return total_by(
            None, (np.arange(ages), edges.searchsorted(np.arange(ages), "right") - 1), (ages, len(edges) - 1)
        )
    mean, sd = np.array(bins.ageing)[np.minimum(np.arange(ages), len(bins.ageing) - 1)].T
    return np.diff(ndtr((edges - mean[:, None]) / np.maximum(sd, 1e-6)[:, None]))
