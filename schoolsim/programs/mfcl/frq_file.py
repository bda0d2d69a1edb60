"""Anyone's .frq file, of versions 4 to 9 with one species."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.tables.number_stream import NumberStream

MISSING = -1
_MOST = 100_000
_REMEDY = "Correct it, or the counts above it. Versions 4 to 9 of a .frq file with one species can be read."


class Sizes(NamedTuple):
    """The samples of length, or those of weight."""

    edges: Floats
    """Of the bins."""
    record: Ints
    """Those that have a sample, from 0."""
    counts: Floats
    """By (sample, bin)."""
    place: Ints
    """Of each sample's first count among the file's numbers."""

    @property
    def means(self) -> Floats:
        return ratio(self.counts @ (self.edges[:-1] + self.edges[1:]) / 2, self.counts.sum(axis=1))


@dataclass(frozen=True, eq=False)
class FrqFile:
    numbers: NumberStream
    zone: Ints
    """By fishery, as is the next."""
    in_tonnes: Bools
    n_tag_groups: int
    recruitments_per_year: int
    recruitment_month: int
    """With which the fit's year begins, from 1."""
    year: Ints
    """By record, as are the rest. It is in the fit's own numbering."""
    month: Ints
    fishery: Ints
    """From 0."""
    catch: Floats
    effort: Floats
    catch_place: Ints
    """Among the file's numbers. The effort comes next."""
    lengths: Sizes
    weights: Sizes

    @property
    def time(self) -> Floats:
        """The middle of each record's month, in years."""
        return self.year.astype(float) + (self.month - 0.5) / 12

    @property
    def origin(self) -> float:
        """When the fit's first year begins."""
        within = (self.recruitment_month - 1) / 12
        return float(np.floor(self.time.min() - within) + within)


def read_frq(path: Path) -> FrqFile:
    """Its layout must account for every number of the file."""
    numbers = NumberStream(path, _REMEDY)
    zones, fisheries = (numbers.whole(f"the number of {what}", 1, _MOST) for what in ("regions", "fisheries"))
    _, tag_groups, _, _, _, seasons, first_month = numbers.take("the header", 7, -_MOST, _MOST).astype(int)
    version = numbers.whole("the version", 4, 9)
    numbers.take("the sizes of the regions", zones)
    zone = numbers.take("the region of a fishery", fisheries, 1, zones).astype(int)
    numbers.take("the links between regions", zones * (zones - 1) // 2)
    in_tonnes = numbers.take("the data flags", 5 * fisheries)[:fisheries] == 1
    numbers.take("the seasons of recruitment", max(seasons, 0) * zones * (version >= 6))
    numbers.take("the weeks of movement", numbers.whole("the number of movements a year", 0, 48))
    count = numbers.whole("the number of records", 1, 100 * _MOST)
    edges = [_edges(numbers, kind) for kind in ("length", "weight")]
    if version >= 6:
        numbers.take("the number of ages in age samples, which are not read", 1, 0, 0)
        numbers.take("the first age", 1)
    heads, samples = _records(numbers, count, 6 + (version >= 6), [len(one) - 1 for one in edges], fisheries)
    numbers.require_end(f"the last of its {count:,} records")
    year, month, _, fishery, catch, effort = numbers.values[heads + np.arange(6)[:, None]]
    lengths, weights = (
        Sizes(own, record, numbers.values[place[:, None] + np.arange(len(own) - 1)], place)
        for own, (record, place) in zip(edges, samples, strict=True)
    )
    return FrqFile(
        numbers=numbers,
        zone=zone,
        in_tonnes=in_tonnes,
        n_tag_groups=int(tag_groups),
        recruitments_per_year=max(int(seasons), 1),
        recruitment_month=int(first_month) if 1 <= first_month <= 12 else 1,
        year=year.astype(int),
        month=month.astype(int),
        fishery=fishery.astype(int) - 1,
        catch=catch,
        effort=effort,
        catch_place=heads + 4,
        lengths=lengths,
        weights=weights,
    )


def _edges(numbers: NumberStream, kind: str) -> Floats:
    bins = numbers.whole(f"the number of {kind} bins", 0, _MOST)
    first, width, _ = numbers.take(f"the {kind} bins", 3)
    return first + width * np.arange(bins + 1)


def _records(numbers: NumberStream, count: int, width: int, bins: list[int], fisheries: int) -> tuple[Ints, list[Ints]]:
    """The place of each record, and for each kind of size the record and place of each sample."""
    heads, samples = [], [list[tuple[int, int]]() for _ in bins]
    for record in range(count):
        heads.append(numbers.taken)
        _, month, _, fishery, *_ = numbers.take(what := f"record {record + 1:,} of {count:,}", width)
        if not 1 <= month <= 12:
            raise numbers.error(heads[-1] + 1, f"the month of {what}", "from 1 to 12")
        if not 1 <= fishery <= fisheries:
            raise numbers.error(heads[-1] + 3, f"the fishery of {what}", f"from 1 to {fisheries}")
        for size, found in zip(bins, samples, strict=True):
            if size and numbers.peek() != MISSING:
                found.append((record, numbers.taken))
                numbers.take(f"a count in {what}", size, 0)
            else:
                numbers.skip(what, min(size, 1))
    return np.array(heads), [np.array(found, int).reshape(-1, 2).T for found in samples]
