"""Catch, effort and lengths by cell and month. A *record* is one fishery's, in a cell and month that it fished."""

from typing import Any, NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.compiled import kernel
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import size_of
from schoolsim.models.schools.observation.cell_noise import blurred, luck
from schoolsim.models.schools.observation.haul import Haul
from schoolsim.models.schools.observation.size_samples import SizeSampler
from schoolsim.models.schools.truth.fisheries import selected
from schoolsim.sampling.errors import Streams


class CellRecords(NamedTuple):
    """By record, before any error of reporting."""

    month: Ints
    cell: Ints
    fishery: Ints
    effort: Floats
    fish: Floats
    tonnes: Floats


class CellLengths(NamedTuple):
    """A row for each record and length of which fish were measured."""

    record: Ints
    length_bin: Ints
    fish: Ints


class CellRecorder:
    """Shares each quarter's catch and length samples among its records, so that they add up to the zone's."""

    def __init__(self, model: Model, streams: Streams, sizes: SizeSampler) -> None:
        self._sizes, self._noise, self._sharing = sizes, streams("cell catches"), streams("cell samples")
        self._catches: list[Floats] = []
        self._records: list[CellRecords] = []
        self._lengths: list[CellLengths] = []
        self._count = 0
        self._zone_numbers = np.zeros((-(-model.months // 3), model.zoning.n_zones, 2, model.sizes.n_ages))

    def __call__(self, haul: Haul) -> None:
        state = haul.state
        _count_by_zone(state.schools, state.model.zoning.zone, self._zone_numbers[state.month // 3])
        self._catches.append(haul.catch)
        if state.month % 3 == 2:
            self._end_quarter(state, np.concatenate(self._catches))
            self._catches = []

    def records(self) -> CellRecords:
        return CellRecords(*map(np.concatenate, zip(*self._records, strict=True)))

    def lengths(self) -> CellLengths:
        return CellLengths(*map(np.concatenate, zip(*self._lengths, strict=True)))

    def true_index(self, state: State) -> Floats:
        """By (quarter, zone): the fish that the index fishery could catch, as the mean of three months' starts."""
        chosen = state.model.zoning.index_fishery
        vulnerable = selected(state, self._zone_numbers[: len(self._records)] / 3)[
            :, np.arange(len(chosen)), chosen - 1
        ]
        return np.where(chosen, vulnerable, np.nan)

    def _end_quarter(self, state: State, catch: Floats) -> None:
        model, effort = state.model, state.model.inputs.effort
        entries = np.arange(*model.first_entry[[state.month - 2, state.month + 1]])
        fished = state.records.entry_effort[entries] > 0
        entries, catch = entries[fished], catch[fished]
        fishery = model.zoning.fishery[model.entry_part[entries]]
        fish, tonnes = catch.sum(axis=1), catch @ model.life.weight_at_length_kg / 1000
        cell, spent = effort.cell[entries], state.records.entry_effort[entries]
        seen = np.array([fish, tonnes])
        if dispersion := model.scenario.sampling.cell_dispersion:
            seen = blurred(seen, spent, fishery, cell, model.inputs.grid) * luck(
                self._noise, spent, fishery, dispersion
            )
            seen = np.array([_adding_up_to(*pair, fishery) for pair in zip((fish, tonnes), seen, strict=True)])
        self._records.append(CellRecords(effort.month[entries], cell, fishery, spent, *seen))
        measured = self._sizes.quarters[-1]["length"].counts[0].astype(np.int64)
        record, length, count = _share_samples(
            self._sharing, measured, catch, ratio(seen[0], fish, otherwise=0), fishery
        )
        self._lengths.append(CellLengths(record + self._count, length.astype(np.int16), count.copy()))
        self._count += len(entries)


def _adding_up_to(true: Floats, noisy: Floats, fishery: Ints) -> Floats:
    return noisy * np.nan_to_num(ratio(np.bincount(fishery, true), np.bincount(fishery, noisy)))[fishery]


@kernel
def _count_by_zone(schools: Schools, zone: Ints, numbers: Floats) -> None:
    for age, row in enumerate(schools.row_of_age):
        for i in range(schools.filled[row]):
            (size, beyond), there = size_of(schools, age, i), zone[schools.cell[row, i]]
            for sex in range(2):
                numbers[there, sex, size] += (1 - beyond) * schools.numbers[row, sex, i]
                if beyond:
                    numbers[there, sex, size + 1] += beyond * schools.numbers[row, sex, i]


@kernel
def _share_samples(random: Any, measured: Ints, catch: Floats, reported: Floats, fishery: Ints) -> Ints:
    """Rows of record, length and fish. Each length's fish go to the records by their catch at that length."""
    counts, left = np.zeros(catch.shape, np.int32), measured.copy()
    weights = catch * np.maximum(reported, 1e-30).reshape(-1, 1)
    later = np.zeros(measured.shape)
    for record in range(len(catch) - 1, -1, -1):  # each weight becomes its share of itself and all that follow
        for length in range(catch.shape[1]):
            later[fishery[record], length] += weights[record, length]
            if weights[record, length] > 0:
                weights[record, length] /= later[fishery[record], length]
    for record in range(len(catch)):
        for length in range(catch.shape[1]):
            if left[fishery[record], length] and weights[record, length] > 1e-12:
                counts[record, length] = random.binomial(
                    left[fishery[record], length], min(weights[record, length], 1.0)
                )
                left[fishery[record], length] -= counts[record, length]
    records, lengths = np.nonzero(counts)
    rows = np.empty((3, len(records)), np.int32)
    for i in range(len(records)):
        rows[0, i], rows[1, i], rows[2, i] = records[i], lengths[i], counts[records[i], lengths[i]]
    return rows
