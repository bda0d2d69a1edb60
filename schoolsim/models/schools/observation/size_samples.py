"""Length and weight samples of each fishery and quarter."""

from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.models.schools.biology.life_table import LifeTable
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.observation.by_school import catch_by_school, draw_schools
from schoolsim.models.schools.observation.haul import Haul
from schoolsim.sampling import sizes
from schoolsim.sampling.errors import Streams
from schoolsim.sampling.settings import Sampling


class Sample(NamedTuple):
    """Of one kind, by (quarter, fishery)."""

    counts: Ints
    """By bin too, before they are raised."""
    effective_size: Floats


def size_streams(rule: Sampling, streams: Streams) -> dict[str, np.random.Generator]:
    return {kind: streams(f"{kind} samples") for kind in (["length", "weight"] if rule.weights else ["length"])}


def fish_by_fish(
    randoms: dict[str, np.random.Generator], life: LifeTable, catch_at_length: Floats, kept: Ints
) -> dict[str, Sample]:
    catch = catch_at_length.astype(np.float32).astype(float)  # as truth.nc holds it
    return {
        kind: Sample(sizes.draw_fish(random, _in_bins(kind, life, catch), kept), kept.astype(float))
        for kind, random in randoms.items()
    }


def _in_bins(kind: str, life: LifeTable, at_length: Floats) -> Floats:
    return at_length @ life.weight_given_length if kind == "weight" else at_length


class SizeSampler:
    """Samples each quarter as it ends, for the designs that need more than the truth holds."""

    def __init__(self, model: Model, streams: Streams, table: Ints | None) -> None:
        rule = model.scenario.sampling
        self._randoms, self._table = size_streams(rule, streams), table
        shape = len(model.zoning.source), model.sizes.n_ages, len(model.life.length_cm)
        self._by_school = np.zeros(shape) if rule.fish_per_school else None
        self.quarters: list[dict[str, Sample]] = []

    def __call__(self, haul: Haul) -> None:
        state, model, quarter = haul.state, haul.state.model, haul.state.month // 3
        if self._by_school is not None:
            self._by_school += catch_by_school(haul.harvest, model.sizes)
        if state.month % 3 == 2:
            rule, by_part = model.scenario.sampling, state.records.catch_at_length[quarter : quarter + 1]
            catch = model.zoning.merged(by_part)
            measured = sizes.sample_sizes(rule, catch.sum(axis=-1), self._given_sizes(model, quarter, by_part))
            kept = sizes.second_stage_sizes(rule, measured)
            if self._by_school is None:
                self.quarters.append(fish_by_fish(self._randoms, model.life, catch, kept))
            else:
                self.quarters.append(self._school_by_school(model, self._by_school, measured[0], kept[0]))

    def samples(self) -> dict[str, Sample]:
        return {
            kind: Sample(*map(np.concatenate, zip(*(quarter[kind] for quarter in self.quarters), strict=True)))
            for kind in self._randoms
        }

    def _given_sizes(self, model: Model, quarter: int, catch_by_part: Floats) -> Ints | None:
        """A fishery that is split shares its sample by its catch. After the table, its last year goes on."""
        if self._table is None:
            return None
        row, zoning = self._table[quarter if quarter < len(self._table) else quarter % 4 - 4], model.zoning
        fish = catch_by_part.sum(axis=-1)
        shares = np.nan_to_num(ratio(fish, np.bincount(zoning.source, fish[0])[zoning.source]))
        return np.rint(zoning.merged(row[zoning.source] * shares)).astype(np.int64)

    def _school_by_school(self, model: Model, by_part: Floats, measured: Ints, kept: Ints) -> dict[str, Sample]:
        life, catch, samples = model.life, model.zoning.merged(by_part, 0), {}
        for kind, random in self._randoms.items():
            bins = life.weight_given_length.shape[kind == "weight"]
            sample = samples[kind] = Sample(np.zeros((1, len(kept), bins), np.int64), np.zeros((1, len(kept))))
            for one in np.flatnonzero(kept):
                design = int(measured[one]), int(kept[one]), model.scenario.sampling.fish_per_school
                sample.counts[0, one], sample.effective_size[0, one] = draw_schools(
                    random, _in_bins(kind, life, catch[one]), *design
                )
        by_part[:] = 0
        return samples
