"""The observations in anyone's SS3 data file, and that file with other values in their place."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.datasets.observations import Bins, Keys, Kind, Observation, Returns, Sex, Unit
from schoolsim.programs.like import Edits, Refilled, UserData, Values, not_simulated, text_of, totals_by_row
from schoolsim.programs.report_file import plain_name
from schoolsim.programs.ss3.data_file import Rows, read_data_file

_FISHERY, _EQUILIBRIUM, _DISCARDED, _AT_ITS_MONTH = 1, -999, 1, 1000
_INDICES: dict[float, tuple[Kind, Unit]] = {0: ("index", "fish"), 1: ("index", "tonnes"), 2: ("effort", "tonnes")}
_SEXES: tuple[Sex, ...] = ("both", "female", "male", "apart")
_LEAST_SHARE = 1e-7
_TO_KG_OR_CM = {1: 1.0, 2: 0.4536, 3: 1.0, 4: 2.54}


class _Row(NamedTuple):
    """One that is in the likelihood."""

    fleet_place: int
    """A minus sign there takes the row out."""
    year: float
    season: int
    fleet: int
    start: float
    months: float
    rest: Floats
    """The values after the fleet."""


class _Slot(NamedTuple):
    observation: Observation
    place: int
    fleet_place: int


class Ss3Data(UserData):
    def __init__(self, path: Path, months_per_year: int) -> None:
        self.path, self.file = path, read_data_file(path)
        file, self._key, self._months_per_year = self.file, Keys(), months_per_year
        self._season_edges = np.append(0, file.season_months.cumsum()) / file.season_months.sum() * months_per_year
        self._taken_out: dict[int, str] = {}
        self._discarding = {abs(row[2]) for row in file.discards.values}
        self._discarding |= {
            abs(row[2]) for rows in (file.lengths, file.ages) for row in rows.values if row[4] == _DISCARDED
        }
        self._slots = [*self._catches(), *self._indices(), *self._lengths(), *self._ages(), *self._general_sizes()]
        others = {"discards": file.discards, "mean body size": file.mean_sizes, "mean size at age": file.sizes_at_age}
        for what, rows in (others | {"morph composition": file.morphs}).items():
            self._taken_out |= {row.fleet_place: what for row in self._fitted(rows)}
        self.observations = [slot.observation for slot in self._slots] + list(self._tag_groups())
        group, year, season, fleet, fish = file.tags.recaptures.values.T
        month = self._season(year, season.astype(int).clip(1, len(file.season_months)) - 1)[0] + 1e-3
        self.real_returns = Returns(group.astype(int), month, fleet.astype(int), 0 * fish, fish)
        counts = ", ".join(f"{count:,} of {what}" for what, count in Counter(self._taken_out.values()).items())
        self.rows_taken_out = len(self._taken_out)
        self.notes = [f"Rows that the schools cannot give are taken out: {counts}."] * bool(counts)
        if (file.catches.values[file.catches.values[:, 0] == _EQUILIBRIUM, 3] > 0).any():
            self.notes.append("The equilibrium catch before the first year keeps its real value.")

    def _season(self, year: Floats, season: Floats | int) -> tuple[Floats, Floats]:
        """Its start and length, in months."""
        edges, index = self._season_edges, np.asarray(season, int)
        return (year - self.file.first_year) * self._months_per_year + edges[index], np.diff(edges)[index]

    def _fleet(self, place: int, number: float) -> int:
        if not 1 <= abs(number) <= len(self.file.fleets):
            raise self.file.numbers.error(place, "a fleet", f"from 1 to {len(self.file.fleets)}")
        return int(abs(number))

    def _fitted(self, rows: Rows, first_column: int = 0) -> Iterator[_Row]:
        """A pair of negative months marks a super-period, whose one fitted row stands for all its seasons."""
        pooled: list[_Row] = []
        fitted: list[_Row] = []
        for place, values in rows.each():
            (year, month, fleet), rest = values[first_column : first_column + 3], values[first_column + 3 :]
            if not self.file.first_year <= year <= self.file.last_year:
                continue
            row = self._dated(place + first_column + 2, year, abs(month), fleet, rest)
            fitted += [row] * bool(fleet > 0)
            if month < 0 or pooled:
                pooled.append(row)
                if month < 0 and len(pooled) > 1:
                    start, end = min(one.start for one in pooled), max(one.start + one.months for one in pooled)
                    fitted, pooled = [one._replace(start=start, months=end - start) for one in fitted], []
            if not pooled:
                yield from fitted
                fitted = []
        yield from fitted

    def _dated(self, place: int, year: float, month: float, fleet: float, rest: Floats) -> _Row:
        """A row is of its season if that is short or SS3 says so. Otherwise it is of a month about its date."""
        kind, timing = self.file.fleets[(number := self._fleet(place, fleet)) - 1, :2]
        within = min(max(month % _AT_ITS_MONTH - 1, 0) / 12, 0.9999) * self._months_per_year
        season = int(self._season_edges.searchsorted(within + 1e-6) - 1)
        start, months = map(float, self._season(np.array(year), season))
        is_of_catch = kind == _FISHERY and ((timing < 0 and month < _AT_ITS_MONTH) or months <= 3)
        if not is_of_catch and self.file.season_months.sum() >= 11.9:
            last = (self.file.last_year - self.file.first_year + 1) * self._months_per_year - 1
            start, months = float(np.clip(start - self._season_edges[season] + within - 0.5, 0, last)), 1.0
        return _Row(place, year, season, number, start, months, rest)

    def _catches(self) -> Iterator[_Slot]:
        """A season of 0 is the whole year."""
        file = self.file
        for place, (year, season, fleet, catch, _) in file.catches.each():
            if not (file.first_year <= year <= file.last_year and catch > 0):
                continue
            kind, _, _, in_fish, _ = file.fleets[(number := self._fleet(place + 2, fleet)) - 1]
            if kind == _FISHERY:
                start, months = map(
                    float, self._season(np.array(year), int(np.clip(season, 1, len(file.season_months))) - 1)
                )
                period = start, months if season > 0 else self._months_per_year
                unit: Unit = "fish" if in_fish == 2 else "tonnes"
                row = Observation(
                    self._key("catch", year, season, number), "catch", number, *period, np.array([catch]), unit
                )
                yield _Slot(row, place + 3, place + 2)

    def _indices(self) -> Iterator[_Slot]:
        rows = list(self._fitted(self.file.indices))
        may_be_zero = {row.fleet for row in rows if row.rest[0] <= 0}
        for row in rows:
            if (unit := self.file.index_units[row.fleet - 1]) not in _INDICES or row.fleet in may_be_zero:
                self._taken_out[row.fleet_place] = "an index that is no catch rate or effort"
                continue
            kind, counted = _INDICES[unit]
            key = self._key(kind, row.year, row.season, row.fleet, counted)
            observation = Observation(key, kind, row.fleet, row.start, row.months, row.rest[:1], counted)
            yield _Slot(observation, row.fleet_place + 1, row.fleet_place)

    def _sample(
        self,
        row: _Row,
        kind: Kind,
        counts_at: int,
        bins: Bins,
        unit: Unit = "fish",
        lengths: tuple[float, float] = (0, np.inf),
    ) -> Iterator[_Slot]:
        """Its sex and its part of the catch come first. Only the bins of its sexes are its values."""
        sex, part = row.rest[:2]
        if part == _DISCARDED or (part and row.fleet in self._discarding):
            self._taken_out[row.fleet_place] = "a sample of only the kept or the discarded fish"
            return
        bins = bins._replace(sex=_SEXES[int(sex) % 4] if self.file.sexes == 2 else "both")
        counts_at += bins.width * (bins.sex == "male")
        if not (real := row.rest[counts_at : counts_at + bins.width]).sum() > 0 or real.min() < 0:
            raise self.file.numbers.error(
                row.fleet_place + 1 + counts_at, f"a sample of {kind}", "counts that add up to over 0"
            )
        key = self._key(kind, row.year, row.season, row.fleet, unit, bins, lengths)
        observation = Observation(key, kind, row.fleet, row.start, row.months, real, unit, bins, lengths)
        yield _Slot(observation, row.fleet_place + 1 + counts_at, row.fleet_place)

    def _lengths(self) -> Iterator[_Slot]:
        for row in self._fitted(self.file.lengths):
            yield from self._sample(row, "length", 3, Bins(_with_tails(self.file.length_edges_cm)))

    def _general_sizes(self) -> Iterator[_Slot]:
        for method in self.file.size_methods:
            lower = np.abs(method.lower_edges) * _TO_KG_OR_CM[method.scale]
            bins = Bins(_with_tails(lower, first=float(lower[0]) * (method.lower_edges[0] < 0)))
            for row in self._fitted(method.rows, first_column=1):
                kind: Kind = "weight" if method.scale <= 2 else "length"
                yield from self._sample(row, kind, 3, bins, "tonnes" if method.is_of_biomass else "fish")

    def _ages(self) -> Iterator[_Slot]:
        set_up = self.file.age_set_up
        for row in self._fitted(self.file.ages):
            definition, low, high = row.rest[2:5]
            if not 1 <= definition <= len(set_up.errors):
                raise self.file.numbers.error(row.fleet_place + 3, "an ageing error", "one of those defined")
            mean, sd = set_up.errors[int(definition) - 1]
            if sd[0] < 0:
                self._taken_out[row.fleet_place] = "ages whose error is estimated"
                continue
            mean = np.where(mean < 0, np.arange(len(mean)) + 0.5, mean)
            bins = Bins(_with_tails(set_up.lower_edges), ageing=tuple(zip(mean.tolist(), sd.tolist(), strict=True)))
            yield from self._sample(row, "age", 6, bins, lengths=self._length_range(low, high))

    def _length_range(self, low: float, high: float) -> tuple[float, float]:
        """From the lower edge of one population bin to the upper edge of another. The end bins take the tails."""
        lower, method = self.file.population_edges_cm, self.file.age_set_up.length_method
        numbered = lower if method == 1 else self.file.length_edges_cm

        def population_bin(given: float) -> int:
            length_cm = given if method == 3 else numbered[min(int(given), len(numbered)) - 1]
            return int(np.abs(lower - length_cm).argmin())

        edges = _with_tails(lower)
        is_open = high <= 0 or (method != 3 and high > len(numbered))
        return edges[population_bin(low) if low > 0 else 0], edges[-1 if is_open else population_bin(high) + 1]

    def _tag_groups(self) -> Iterator[Observation]:
        for number, (_, area, year, season, _, sex, age, fish) in enumerate(self.file.tags.releases.values, 1):
            yield Observation(self._key("tags", area, year, season, sex, age), "tags", number, 0, 0, np.array([fish]))

    def refilled(self, values: Values) -> Refilled:
        edits, taken_out, kept = Edits(self.file.numbers), [], []
        for row, place, fleet_place in self._slots:
            if (own := values.by_key.get(row.key)) is not None:
                is_floored = self.file.adds_nothing and not np.array_equal(own, row.real)
                edits.put(place, np.maximum(own, _LEAST_SHARE * own.sum()) if is_floored else own)
            elif row.kind == "catch":
                kept.append(row)
            else:
                taken_out.append(row)
                edits.replace(fleet_place, 1, str(-row.fleet))
        for place in self._taken_out:
            edits.put(place, -edits.numbers.values[place : place + 1])
        if len(self.file.tags.releases.values):
            self._write_recaptures(values.returns, edits)
        return Refilled({plain_name(self.path): edits.text}, [*self.notes, *not_simulated(taken_out, kept)])

    def _write_recaptures(self, returns: Returns, edits: Edits) -> None:
        """SS3 needs one row, even if it is of no fish."""
        count_place, releases, recaptures = self.file.tags
        years, within = np.divmod(returns.month, self._months_per_year)
        season = self._season_edges.searchsorted(within, side="right")
        rows = totals_by_row((returns.group, self.file.first_year + years, season, returns.fleet), returns.fish)
        rows = rows if len(rows) else np.array([[1, *releases.values[0, 2:4], 1, 0]])
        edits.replace(count_place, 1, str(len(rows)))
        edits.replace(recaptures.start, recaptures.values.size, "\n".join(map(text_of, rows)))


def _with_tails(lower_edges: Floats, first: float = 0.0) -> tuple[float, ...]:
    return first, *lower_edges[1:].round(6).tolist(), np.inf
