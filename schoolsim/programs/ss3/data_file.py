"""Anyone's data file of Stock Synthesis 3.30, as tables that know their places in it."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.tables.number_stream import NumberStream

END_OF_LIST = -9999
_MOST = 100_000


class Rows(NamedTuple):
    start: int
    """Among the file's words."""
    values: Floats
    """By (row, column)."""

    @property
    def places(self) -> Ints:
        return self.start + self.values.shape[1] * np.arange(len(self.values))

    def each(self) -> list[tuple[int, Floats]]:
        return list(zip(self.places.tolist(), self.values, strict=True))


NO_ROWS = Rows(0, np.zeros((0, 10)))


class SizeMethod(NamedTuple):
    """Of the generalised size compositions."""

    lower_edges: Floats
    """The first is negative if smaller fish are left out."""
    is_of_biomass: bool
    scale: int
    """1 kg, 2 lb, 3 cm, 4 inches."""
    rows: Rows


class AgeSetUp(NamedTuple):
    lower_edges: Floats
    errors: Floats
    """By (definition, mean or SD, true age)."""
    length_method: int
    """Lengths are given as 1 population bins, 2 data bins or 3 cm."""


class Tags(NamedTuple):
    count_place: int
    """Of the number of recapture rows."""
    releases: Rows
    recaptures: Rows


@dataclass(frozen=True, eq=False)
class DataFile:
    numbers: NumberStream
    first_year: int
    last_year: int
    season_months: Floats
    sexes: int
    fleets: Floats
    """By fleet: its type, timing, area, unit of catch and multiplier."""
    catches: Rows
    index_units: Floats
    indices: Rows
    discards: Rows
    mean_sizes: Rows
    population_edges_cm: Floats
    length_edges_cm: Floats
    lengths: Rows
    age_set_up: AgeSetUp
    ages: Rows
    sizes_at_age: Rows
    size_methods: list[SizeMethod]
    tags: Tags
    morphs: Rows
    adds_nothing: bool
    """Whether some samples have no constant added, so that SS3 would take the log of an empty bin."""


class _Reader(NumberStream):
    adds_nothing = False

    def note_constants(self, added: Floats) -> None:
        self.adds_nothing |= bool((added <= 0).any())

    def count(self, what: str, lowest: int = 0) -> int:
        return self.whole(what, lowest, _MOST)

    def rows(self, what: str, count: int, width: int) -> Rows:
        return Rows(self.taken, self.take(what, count * width).reshape(count, width))

    def listed(self, what: str, width: int) -> Rows:
        """Down to a row that starts with -9999."""
        ends = np.flatnonzero(self.values[self.taken :: width] == END_OF_LIST)
        rows = self.rows(what, int(ends[0]) if len(ends) else self.left, width)
        self.take(f"the row that ends {what}", width)
        return rows


def read_data_file(path: Path) -> DataFile:
    """Its layout must lead to the closing 999."""
    file = _Reader(path, "Correct it, or the counts and lists above it. A data file of SS3 3.30 is expected.")
    first, last = (file.whole(f"the {which} year", -_MOST, _MOST) for which in ("first", "last"))
    season_months = file.take("the months of a season", file.count("the number of seasons", 1), 1e-3, 12.1)
    file.take("the sub-seasons and the month of spawning", 2)
    sexes, oldest = abs(file.whole("the number of sexes", -1, 2)), file.count("the oldest age")
    file.count("the number of areas", 1)
    fleets = []
    for _ in range(n_fleets := file.count("the number of fleets", 1)):
        fleets.append(file.take("a fleet's type, timing, area, unit and multiplier", 5))
        file.skip("a fleet's name", 1)
    file.take("a bycatch fleet's set-up", 6 * sum(fleet[0] == 2 for fleet in fleets))
    catches, units = file.listed("the catches", 5), file.rows("the units of the indices", n_fleets, 4)
    indices, discards, mean_sizes = file.listed("the indices", 5), NO_ROWS, NO_ROWS
    if discarding := file.count("the number of fleets with discards"):
        file.take("the units of the discards", 3 * discarding)
        discards = file.listed("the discards", 5)
    if file.count("the switch for mean body size"):
        file.take("the degrees of freedom of mean body size", 1)
        mean_sizes = file.listed("the mean body sizes", 7)
    population_edges, length_edges, lengths = _lengths(file, n_fleets, sexes)
    age_set_up, ages = _ages(file, n_fleets, sexes, oldest)
    width = 7 + 2 * sexes * len(age_set_up.lower_edges)
    sizes_at_age = file.listed("the mean sizes at age", width) if file.count("the switch for size at age") else NO_ROWS
    if file.count("the number of environmental series"):
        file.listed("the environmental data", 3)
    methods, tags, morphs = _size_methods(file, sexes), _tags(file), NO_ROWS
    if file.count("the switch for morph compositions"):
        count, kinds = file.count("the number of morph compositions"), file.count("the number of morphs")
        file.take("their added constant", 1)
        morphs = file.rows("the morph compositions", count, 5 + kinds)
    file.take("the switch for selectivity priors", 1)
    file.whole("the closing 999", 999, 999)
    return DataFile(
        file, first, last, season_months, sexes, np.array(fleets), catches, units.values[:, 1], indices, discards,
        mean_sizes, population_edges, length_edges, lengths, age_set_up, ages, sizes_at_age, methods, tags, morphs,
        file.adds_nothing,
    )  # fmt: skip


def _rising(file: _Reader, what: str, count: int) -> Floats:
    edges = file.take(what, count)
    if (falls := np.diff(np.abs(edges)) <= 0).any():
        raise file.error(file.taken - count + 1 + int(falls.argmax()), what, "above the one before")
    return edges


def _lengths(file: _Reader, fleets: int, sexes: int) -> tuple[Floats, Floats, Rows]:
    population: Floats = np.zeros(0)
    edges = population
    if (method := file.whole("the method of population bins", 1, 3)) == 2:
        width = file.take("the width of population bins", 1, 0.01, _MOST)[0]
        smallest = file.take("the first population bin", 1, 0, 10_000)[0]
        largest = file.take("the last population bin", 1, smallest, 10_000)[0]
        population = np.arange(smallest, largest + width / 2, width)
    elif method == 3:
        population = _rising(file, "a population bin", file.count("the number of population bins", 1))
    if not (layout := file.whole("the switch for length compositions", 0, 2)):
        return population, edges, NO_ROWS
    if layout == 1:
        file.note_constants(file.take("the set-up of length compositions", 7 * fleets)[1::7])
    else:
        file.note_constants(file.listed("the set-up of length compositions", 9).values[:, 3])
    edges = _rising(file, "a length bin", file.count("the number of length bins", 1))
    return edges if method == 1 else population, edges, file.listed("the length compositions", 6 + sexes * len(edges))


def _ages(file: _Reader, fleets: int, sexes: int, oldest: int) -> tuple[AgeSetUp, Rows]:
    if not (bins := file.count("the number of age bins")):
        return AgeSetUp(np.zeros(0), np.zeros((0, 2, oldest + 1)), 1), NO_ROWS
    edges, definitions = _rising(file, "an age bin", bins), file.count("the number of ageing errors")
    errors = file.take("the ageing errors", definitions * 2 * (oldest + 1)).reshape(definitions, 2, oldest + 1)
    file.note_constants(file.take("the set-up of age compositions", 7 * fleets)[1::7])
    set_up = AgeSetUp(edges, errors, file.whole("the method of the lengths of ages", 1, 3))
    return set_up, file.listed("the age compositions", 9 + sexes * bins)


def _size_methods(file: _Reader, sexes: int) -> list[SizeMethod]:
    given = file.whole("the number of generalised size methods", -1, _MOST)
    count = file.count("the number of generalised size methods") if given < 0 else given
    bins = [file.count("a size method's number of bins", 1) for _ in range(count)]
    units, scales = file.take("a size method's unit", count, 1, 2), file.take("a size method's scale", count, 1, 4)
    file.note_constants(file.take("a size method's added constant", count))
    samples = [file.count("a size method's number of rows") for _ in range(count)]
    file.take("a size method's kind of error", 2 * count * (given < 0))
    edges = [_rising(file, "a size method's bin", own) for own in bins]
    return [
        SizeMethod(own, unit == 1, int(scale), file.rows("the generalised sizes", rows, 7 + sexes * len(own)))
        for own, unit, scale, rows in zip(edges, units, scales, samples, strict=True)
    ]


def _tags(file: _Reader) -> Tags:
    if not (switch := file.whole("the switch for tags", 0, 2)):
        return Tags(0, Rows(0, np.zeros((0, 8))), Rows(0, np.zeros((0, 5))))
    groups, place, rows = (
        file.count("the number of tag groups"),
        file.taken,
        file.whole("the recaptures", 0, 100 * _MOST),
    )
    file.take("the periods of the tags", 1 + switch)
    return Tags(place, file.rows("the tag releases", groups, 8), file.rows("the tag recaptures", rows, 5))
