"""Single fish drawn from a month's catch, each from a school that was there."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.compiled import kernel
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.sizes import between, size_of
from schoolsim.models.schools.observation.haul import Haul, Listed
from schoolsim.models.schools.settings.sampling import covers
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import Streams


class Fish(NamedTuple):
    """By fish."""

    month: Ints
    cell: Ints
    part: Ints
    length_bin: Ints
    sex: Ints
    age: Ints
    """Months since its school recruited."""
    place: Ints
    """Of its school, in the row of that age."""
    read_age_months: Ints


NO_FISH = Fish(*np.zeros((len(Fish._fields), 0), np.int32))


@dataclass(eq=False)
class FishSampler:
    """Takes a year's fish in equal shares by month and by stratum. What a month cannot give, the next ones do."""

    per_year: int
    years: list[int]
    sampled: Bools
    """By fishery of the scenario."""
    strata_cm: float
    """A stratum is a fishery's catch, or the part of it within such a range of lengths."""
    choices: np.random.Generator
    readings: np.random.Generator
    taken_this_year: int = 0

    @classmethod
    def of(
        cls, name: str, scenario: SchoolScenario, streams: Streams, per_year: int, years: list[int], names: list[str]
    ) -> "FishSampler":
        sampled = np.array([not names or one in names for one in scenario.fisheries])
        strata_cm = scenario.sampling.otolith_strata_cm if name == "otolith" else 0.0
        return cls(per_year, years, sampled, strata_cm, streams(f"{name} samples"), streams(f"{name} ageing"))

    def draw(self, haul: Haul) -> Fish:
        state, harvest = haul.state, haul.harvest
        model, (year, month) = state.model, divmod(state.month, 12)
        self.taken_this_year *= month > 0
        wanted = self.per_year * (month + 1) // 12 - self.taken_this_year
        if not wanted or not covers(self.years, model.scenario.time.first_year + year):
            return NO_FISH
        life, source = model.life, model.zoning.source[harvest.entry_fishery]
        band = (life.length_cm // (self.strata_cm or np.inf)).astype(np.int64)
        chances, available = _evened(haul.catch, source, self.sampled, band, wanted)
        if not (count := min(wanted, int(available))):
            return NO_FISH
        self.taken_this_year += count
        where, which = self.choices.random((2, count))
        entry, length = np.divmod(np.searchsorted(chances, np.sort(where) * chances[-1], "right"), len(band))
        cell = harvest.entry_cell[entry].astype(np.int64)
        exposure = harvest.exposure[:, harvest.ground_of_cell[cell], length]
        sex, age, place = _choose_schools(
            state.schools, haul.by_cell, cell, length, exposure, model.sizes.length_given_age, which
        )
        read = life.age_months[age] * (1 + model.scenario.sampling.ageing_cv * self.readings.standard_normal(count))
        columns = np.full(count, state.month), cell, harvest.entry_fishery[entry], length, sex, age, place
        return Fish(*np.array([*columns, np.maximum(np.rint(read), life.age_months[0])], np.int32))


def joined(batches: list[Fish]) -> Fish:
    return Fish(*map(np.concatenate, zip(NO_FISH, *batches, strict=True)))


def fish_table(prefix: str, fish: Fish, state: State) -> dict[str, Any]:
    """What is seen of them."""
    model = state.model
    columns = {
        "time": month_dates(model.scenario, fish.month),
        "fishery": (model.zoning.fishery[fish.part] + 1).astype(np.int32),
        "cell": fish.cell + 1,
        "length": model.life.length_cm[fish.length_bin].astype(np.float32),
        "sex": (fish.sex + 1).astype(np.int8),
        "age_months": fish.read_age_months,
    }
    return {f"{prefix}_{name}": values for name, values in columns.items()}


def month_dates(scenario: SchoolScenario, months: Ints) -> Any:
    """The first day of each of the run's months."""
    calendar = np.datetime64(f"{scenario.time.first_year}-01") + np.arange(months.max(initial=0) + 1)
    return calendar.astype("datetime64[s]")[months]


@kernel
def _evened(catch: Floats, fishery: Ints, sampled: Bools, band: Ints, wanted: int) -> tuple[Floats, float]:
    """Cumulative chances over (entry, length), and the fish to be had. Strata count alike, unless they hold too few."""
    totals = np.zeros((len(sampled), band[-1] + 1))
    for entry in range(len(catch)):
        for length in range(len(band) if sampled[fishery[entry]] else 0):
            totals[fishery[entry], band[length]] += catch[entry, length]
    share = np.where(totals > 0, np.minimum(totals, wanted) / totals, 0)
    chances, running = np.empty(catch.size), 0.0
    for entry in range(len(catch)):
        for length in range(len(band)):
            running += catch[entry, length] * share[fishery[entry], band[length]]
            chances[entry * len(band) + length] = running
    return chances, totals.sum()


@kernel
def _choose_schools(
    schools: Schools,
    by_cell: Listed,
    cell: Ints,
    length: Ints,
    exposure: Floats,
    length_given_age: Floats,
    uniforms: Floats,
) -> Ints:
    """Each fish's sex, age and place, by what each school of its cell gave to the catch at its length."""
    first, ages, places = by_cell
    chosen, cumulative = np.empty((3, len(cell)), np.int64), np.empty(2 * np.diff(first).max())
    for fish in range(len(cell)):
        start, count = first[cell[fish]], first[cell[fish] + 1] - first[cell[fish]]
        if fish == 0 or cell[fish] != cell[fish - 1] or length[fish] != length[fish - 1]:
            total = 0.0
            for i in range(2 * count):
                sex, age, place = i % 2, ages[start + i // 2], places[start + i // 2]
                size, beyond = size_of(schools, age, place)
                at_length = between(length_given_age[sex, :, length[fish]], size, beyond)
                total += schools.numbers[schools.row_of_age[age], sex, place] * at_length * exposure[sex, fish]
                cumulative[i] = total
        i = np.searchsorted(cumulative[: 2 * count - 1], uniforms[fish] * cumulative[2 * count - 1], side="right")
        chosen[0, fish], chosen[1, fish], chosen[2, fish] = i % 2, ages[start + i // 2], places[start + i // 2]
    return chosen
