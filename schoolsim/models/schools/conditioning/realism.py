"""The schools beside the real stock and its data, by measures that conditioning does not fit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.models.schools.conditioning.comparison import LEAST_ZONE_SHARE, TAGS_WITHIN, Comparison, step_noise

_FEWEST_VALUES = 8


class Measure(NamedTuple):
    name: str
    simulated: float
    real: float
    limit: float
    """The factor within which the two should agree."""

    @property
    def misses(self) -> bool:
        return max(self.simulated, self.real) > self.limit * min(self.simulated, self.real)


def unfitted_measures(result: Comparison) -> list[Measure]:
    """Those for which there is a real figure."""
    measures = [
        *_of_lengths(result),
        *_of_indices(result),
        Measure("Share of the tags that come back", *result.tags_returned, 1 + TAGS_WITHIN),
        *_of_zones(result),
    ]
    return [one for one in measures if np.isfinite(one.simulated + one.real)]


def _of_lengths(result: Comparison) -> Iterator[Measure]:
    lengths = result.mean_lengths().dropna(subset=["simulated", "real"]).query("share >= 0.05")
    if len(lengths):
        name = np.log(lengths["simulated"] / lengths["real"]).abs().idxmax()
        worst = lengths.loc[name]
        yield Measure(f"Mean cm in {name}, the worst main fishery", worst["simulated"], worst["real"], 1.1)


def _of_indices(result: Comparison) -> Iterator[Measure]:
    if indices := [pair for pair in result.indices().values() if np.isfinite(pair[1]).sum() >= _FEWEST_VALUES]:
        for name, measure, limit in (
            ("Noise from one value of an index to the next, SD of logs", step_noise, 1.5),
            ("An index's last quarter of values over its first", _trend, 1.25),
        ):
            ours, real = np.exp(np.log(np.maximum([list(map(measure, pair)) for pair in indices], 1e-9)).mean(axis=0))
            yield Measure(name, ours, real, limit)


def _trend(index: Floats) -> float:
    first, *_, last = np.array_split(np.log(index[..., np.isfinite(np.atleast_2d(index)).all(axis=0)]), 4, axis=-1)
    return float(np.exp(last.mean() - first.mean()))


def _of_zones(result: Comparison) -> Iterator[Measure]:
    def swings(spawners: Floats) -> float:
        shares = (spawners / spawners.sum(axis=-1, keepdims=True))[..., result.zone_shares >= LEAST_ZONE_SHARE]
        return float((shares.std(axis=-2) / shares.mean(axis=-2)).mean())

    if (result.zone_shares >= LEAST_ZONE_SHARE).sum() > 1 and len(result.years) >= _FEWEST_VALUES:
        ours, theirs = swings(result.ours("spawning_biomass")), swings(result.yearly(result.fit.spawners))
        yield Measure("CV over years of a zone's share of the spawners, against the fit's", ours, theirs, 1.5)
