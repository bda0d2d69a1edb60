"""The observations in anyone's .frq, .tag and .age_length files, and those files with other values in their place."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.datasets.observations import NO_BINS, Bins, Keys, Kind, Observation, Returns, Unit
from schoolsim.programs.like import Edits, Refilled, UserData, Values, not_simulated, text_of, totals_by_row
from schoolsim.programs.mfcl.fitted.catches import SURVEY_FLAG, is_token
from schoolsim.programs.mfcl.frq_file import MISSING, FrqFile, Sizes, read_frq
from schoolsim.programs.mfcl.report import Labelled
from schoolsim.programs.mfcl.user_run import UserRun
from schoolsim.programs.report_file import find_file, plain_name
from schoolsim.tables.mfcl_tag_file import read_tag_file
from schoolsim.tables.number_stream import NumberStream


class _Slot(NamedTuple):
    observation: Observation
    place: int


class MfclData(UserData):
    def __init__(self, run: UserRun, class_months: int) -> None:
        self.path, self.frq, self._key, self.notes = run.frq, read_frq(run.frq), Keys(), []
        frq, stem = self.frq, plain_name(run.frq).rpartition(".")[0]
        self._months_per_year, self._class_months = class_months * frq.recruitments_per_year, class_months
        self._month = self._month_of(frq.time)
        self._is_spread = class_months > 3 and len(np.unique(self._month % class_months // 3)) == 1
        self._slots = [*self._amounts(_index_fisheries(frq, run.parameters)), *self._samples()]
        tags, otoliths = (find_file(run.frq.parent, f"{stem}.{ending}") for ending in ("tag", "age_length"))
        self._tags = read_tag_file(tags, first_year=0) if tags and frq.n_tag_groups else None
        self._otoliths = NumberStream(otoliths, "Correct it, or the count at the top.") if otoliths else None
        self._aged = list(self._ages_at_length(self._otoliths)) if self._otoliths else []
        self.observations = [slot.observation for slot in (*self._slots, *self._aged)] + list(self._tag_groups())
        self.real_returns = self._real_returns()

    def _month_of(self, time: Floats) -> Floats:
        return (time - self.frq.origin) * self._months_per_year + 1e-6

    def _period(self, month: Any) -> tuple[Any, int]:
        """A record is of its quarter, unless all have one date in a longer step."""
        months = self._class_months if self._is_spread else 3
        return month // months * months, months

    def _row(self, kind: Kind, record: int, real: Floats, unit: Unit = "fish", bins: Bins = NO_BINS) -> Observation:
        frq = self.frq
        key = self._key(
            kind, frq.year[record], frq.month[record], frq.fishery[record], unit, len(bins.edges), *bins.edges[:2]
        )
        return Observation(
            key, kind, int(frq.fishery[record]) + 1, *self._period(self._month[record]), real, unit, bins
        )

    def _amounts(self, is_index: Bools) -> Iterator[_Slot]:
        """An index is its record's catch over its effort."""
        frq = self.frq
        for record, (catch, effort, place) in enumerate(
            zip(frq.catch, frq.effort, frq.catch_place.tolist(), strict=True)
        ):
            unit: Unit = "tonnes" if frq.in_tonnes[frq.fishery[record]] else "fish"
            if is_index[frq.fishery[record]]:
                if catch > 0 and effort > 0:
                    yield _Slot(
                        self._row("index", record, np.array([catch / effort]), unit)._replace(catch=catch), place + 1
                    )
                continue
            if catch > 0:
                yield _Slot(self._row("catch", record, np.array([catch]), unit), place)
            if effort > 0:
                row = self._row("effort", record, np.array([effort]), unit)
                yield _Slot(row._replace(catch=catch, is_steady=False), place + 1)

    def _samples(self) -> Iterator[_Slot]:
        """MFCL takes no fish from beyond the bins."""
        kinds: dict[Kind, Sizes] = {"length": self.frq.lengths, "weight": self.frq.weights}
        for kind, (edges, records, counts, places) in kinds.items():
            bins = Bins(tuple(edges.round(6).tolist()))
            for record, real, place in zip(records.tolist(), counts, places.tolist(), strict=True):
                if real.any():
                    yield _Slot(self._row(kind, record, real, bins=bins), place)

    def _ages_at_length(self, file: NumberStream) -> Iterator[_Slot]:
        """Each sample has a row of ages for each length bin. The file's size gives the number of ages."""
        count, edges = file.whole("the number of samples", 1, 10**6), self.frq.lengths.edges.round(6).tolist()
        file.take("a sample's weight", count)
        ages = max((file.left // count - 4) // max(len(edges) - 1, 1), 2)
        bins = Bins((*map(float, range(ages)), np.inf))
        for sample in range(1, count + 1):
            year, month, fishery, _ = file.take(f"the date and fishery of sample {sample}", 4, 0)
            place, period = file.taken, self._period(float(self._month_of(np.array(year + (month - 0.5) / 12))))
            counts = file.take(f"a count of sample {sample}", ages * (len(edges) - 1), 0).reshape(-1, ages)
            for length in np.flatnonzero(counts.any(axis=1)).tolist():
                key, lengths = (
                    self._key("age", year, month, fishery, edges[length], ages),
                    (edges[length], edges[length + 1]),
                )
                row = Observation(key, "age", int(fishery), *period, counts[length], "fish", bins, lengths)
                yield _Slot(row, place + length * ages)
        file.require_end(f"the last of its {count} samples")

    def _tag_groups(self) -> Iterator[Observation]:
        for number, one in enumerate(self._tags.groups if self._tags else [], 1):
            key = self._key("tags", one.region, one.year, one.month, round(one.fish.sum()))
            yield Observation(key, "tags", number, 0, 0, np.array([one.fish.sum()]))

    def _real_returns(self) -> Returns:
        groups = self._tags.groups if self._tags else []
        rows = [
            np.column_stack([np.full(len(one.recaptures.fish), number), *one.recaptures])
            for number, one in enumerate(groups, 1)
        ]
        group, release_cm, fishery, year, month, fish = np.concatenate([np.zeros((0, 6)), *rows]).T
        return Returns(
            group.astype(int), self._month_of(year + (month - 0.5) / 12), fishery.astype(int), release_cm, fish
        )

    def refilled(self, values: Values) -> Refilled:
        edits, taken_out, kept = Edits(self.frq.numbers), [], []
        for row, place in self._slots:
            if (own := values.by_key.get(row.key)) is not None:
                edits.put(place, (row.catch / own).astype(own.dtype) if row.kind == "index" else own)
            elif row.kind in ("length", "weight"):
                taken_out.append(row)
                edits.replace(place, len(row.real), str(MISSING))
            else:
                kept.append(row)
        files = {plain_name(self.path): edits.text}
        if self._otoliths:
            edits = Edits(self._otoliths)
            for row, place in self._aged:
                edits.put(place, values.by_key.get(row.key, 0 * row.real))
            taken_out += [row for row, _ in self._aged if row.key not in values.by_key]
            files[plain_name(self._otoliths.path)] = edits.text
        if self._tags:
            files[plain_name(self._tags.numbers.path)] = self._with_recaptures(values.returns)
        return Refilled(files, not_simulated(taken_out, kept))

    def _with_recaptures(self, returns: Returns) -> str:
        """Each goes to a length at which its group has fish, and is dated as a record of its fishery."""
        assert self._tags is not None
        edits, (year, month) = Edits(self._tags.numbers), self._record_dates(returns)
        width = self._tags.width_cm
        for number, group in enumerate(self._tags.groups, 1):
            own, lower = returns.group == number, self._tags.length_cm[group.fish > 0] - width / 2
            length_cm = returns.release_cm[own]
            if len(lower):
                length_cm = np.ceil(lower[np.abs(length_cm[:, None] - lower - 0.499 * width).argmin(axis=1)])
            dates = np.maximum(12 * year[own] + month[own] - 1, 12 * group.year + group.month - 1)
            rows = totals_by_row((length_cm, returns.fleet[own], dates // 12, dates % 12 + 1), returns.fish[own])
            edits.replace(self._tags.count_place + number - 1, 1, str(len(rows)))
            edits.replace(group.recapture_place, 5 * len(group.recaptures.fish), "\n".join(map(text_of, rows)))
        return edits.text

    def _record_dates(self, returns: Returns) -> tuple[Ints, Ints]:
        """MFCL books a recapture with no record to the one before."""
        record = np.zeros(len(returns.fish), int)
        for fleet in np.unique(returns.fleet):
            own, records = returns.fleet == fleet, np.flatnonzero(self.frq.fishery == fleet - 1)
            months, month = self._month[records], returns.month[own, None]
            record[own] = records[
                (np.abs(months - month) + 100 * (self._period(months)[0] != self._period(month)[0])).argmin(axis=1)
            ]
        return self.frq.year[record], self.frq.month[record]


def _index_fisheries(frq: FrqFile, parameters: Path | None) -> Bools:
    found = np.array([is_token(frq.catch[frq.fishery == number]) for number in range(len(frq.zone))])
    if parameters and len(flags := Labelled.read(parameters).words.get("fish flags", [])) == 100 * len(found):
        found |= np.array(flags[SURVEY_FLAG - 1 :: 100]) != "0"
    return found
