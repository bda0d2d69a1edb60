"""Each fishery's effort: from a plain table, else a commission's file, else the stand-in; then normalised.

Each fishery takes its effort from the first of these that applies. WCPFC publishes its files as
`WCPFC_{L,S,P}_PUBLIC_BY_YY_MM`.

- Plain tables of `year, month, lat, lon, fishery, effort`, if any row names it. `fishery` is its name, or its number
  from 1 in the scenario's order. A row goes to the one cell that holds its position, which may be the cell's centre or
  south-west corner. Gear `other` needs such a table.
- [A commission's files](#the-commissions-files) of its gear, by set type and zone. A square is shared by area among the
  ocean cells that overlap it. WCPFC's annual and quarterly files are refused.
- The stand-in.

WCPFC's purse-seine days are split in proportion to sets: `log` is LOG, `fad` is DFAD and AFAD, `free_school` is UNA, and
`other` is OTH and days with no sets.

Effort is then normalised over the run's years, as in the paper. Each fishery is divided by its mean over the months
and cells in which it fishes, and all longline fisheries by one joint mean. So changing the years or the cells changes
what a catchability means. A table for only some longline fisheries must be in hundreds of hooks.

| Case | Result |
|---|---|
| WCPFC files have no row in a month of the run | Error, from 1952 for longline, 1970 for purse seine and 1950 for pole-and-line. Earlier months may be empty |
| A fishery in a plain table starts late, pauses or stops | Note |
| The plain tables together skip a year, or end before the run does | Error. A row with effort 0 declares a year without fishing |
| A file is given twice, or two files give the same stratum | Error |
| A plain table repeats a month, position and fishery | The rows are added, with a note |
| Rows are withheld, negative, outside the grid or the fishery's zone, taken by no fishery, or displaced by a table | Dropped, with a note of the rows and their share of effort |
| All of a file's effort is outside the grid | Error |

WCPFC sets strata with fewer than three vessels to zero, so the published effort is below the true effort. Its hooks
are nominal, where the paper's are standardised for habitat.
"""  # noqa: E501

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from schoolsim.arrays import Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.assignment import assign_points, assign_squares
from schoolsim.models.schools.inputs.fishing.effort_files import (
    WCPFC,
    EffortFile,
    check_coverage,
    check_table_coverage,
    read_effort_files,
    ready_to_assign,
)
from schoolsim.models.schools.inputs.fishing.wcpfc import FIRST_FULL_YEAR
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import describe_months, describe_years
from schoolsim.models.schools.inputs.ready import NO_EFFORT, Effort
from schoolsim.models.schools.inputs.stand_in.effort import stand_in_effort
from schoolsim.models.schools.settings.fisheries import Fishery
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.scenario.section import STAND_IN


@dataclass(frozen=True, eq=False)
class NominalEffort:
    """Effort in the units of its sources, pooled and sorted as in ``Effort``."""

    effort: Effort
    source: str
    """Which fisheries came from which file."""
    uses_stand_in: bool
    notes: list[str]


def load_effort(scenario: SchoolScenario, grid: Grid) -> NominalEffort:
    names, fisheries = list(scenario.fisheries), list(scenario.fisheries.values())
    for name, fishery in scenario.fisheries.items():
        if fishery.zones[-1] > grid.n_zones:
            key = "zone is" if fishery.zone > grid.n_zones else "other_zones has"
            raise InputError(
                f"fisheries.{name}.{key} {fishery.zones[-1]}, but the last zone of '{scenario.grid.own_zones}' is "
                f"{grid.n_zones}. Change the zone, or grid.zones."
            )
    files = read_effort_files(scenario.inputs.effort, names, scenario.time.years)
    gathered = _Gathered(names, fisheries, grid, scenario.time.years)
    gathered.add_tables([file for file in files if file.gear is None])
    for gear in dict.fromkeys([*(each.gear for each in fisheries), *(file.gear for file in files)]):
        if gear is not None:
            gathered.add_gear(gear, [file for file in files if file.gear == gear])
    return gathered.finish()


def normalise(effort: Effort, fisheries: Sequence[Fishery]) -> Effort:
    """Divides each fishery by its mean over active strata, and longline by one joint mean (Appendix B)."""
    group_of_fishery = [
        0 if each.gear == "longline" and not each.by_catch else index + 1 for index, each in enumerate(fisheries)
    ]
    group = np.array(group_of_fishery)[effort.fishery]
    mean = np.bincount(group, effort.amount)[group] / np.bincount(group)[group]
    return Effort(effort.month, effort.cell, effort.fishery, effort.amount / mean)


@dataclass
class _Gathered:
    """The effort found so far, and where it came from."""

    names: list[str]
    fisheries: list[Fishery]
    grid: Grid
    years: range
    parts: list[Effort] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fisheries_by_source: dict[str, list[int]] = field(default_factory=dict)
    in_tables: set[int] = field(default_factory=set)

    def add_tables(self, tables: list[EffortFile]) -> None:
        if not tables:
            return
        named = np.unique(np.concatenate([table.rows["fishery"] for table in tables]))
        if not all(self.fisheries[index].by_catch for index in named):
            check_table_coverage(tables, self.years)
        strata = []
        for table in tables:
            part, notes = assign_points(table.path.name, table.rows, self.grid, self.years, self.fisheries)
            own = np.unique(table.rows["fishery"]).tolist()
            self._keep(table.fingerprint, own, part, notes)
            self.in_tables.update(own)
            strata.append((table, self._keys(part)))
            in_run = table.rows[table.rows["year"].isin(self.years) & (table.rows["effort"] > 0)]
            if repeats := in_run.duplicated(["year", "month", "lat", "lon", "fishery"]).sum():
                self.notes.append(
                    f"{table.path.name}: rows that repeat another's month, position and fishery were added "
                    f"to it ({repeats:,} in all)."
                )
        for (first, first_keys), (second, second_keys) in combinations(strata, 2):
            if (both := np.intersect1d(first_keys, second_keys)).size:
                month, _, fishery = np.unravel_index(both[0], self._shape)
                raise InputError(
                    f"{second.path}: it and {first.path} both give effort of '{self.names[fishery]}' in one "
                    f"cell in {describe_months(12 * self.years[0] + month)}. Give tables that do not overlap."
                )
        for index in sorted(self.in_tables):
            listed = np.concatenate([each.rows["year"][each.rows["fishery"] == index] for each in tables])
            if (unlisted := np.setdiff1d(self.years, listed)).size and not self.fisheries[index].by_catch:
                self.notes.append(
                    f"'{self.names[index]}' has no rows for {describe_years(unlisted)}, and is idle then."
                )

    def add_gear(self, gear: str, files: list[EffortFile]) -> None:
        of_gear = [index for index, each in enumerate(self.fisheries) if each.gear == gear and not each.by_catch]
        takers = [index for index in of_gear if index not in self.in_tables]
        if gear == "other":
            self.notes += [
                f"{file.path.name}: {file.rows['line'].nunique():,} rows of other gears are not used." for file in files
            ]
            files = []
        if any(each.gear == gear and index not in self.in_tables for index, each in enumerate(self.fisheries)):
            files, notes = ready_to_assign(files, self.years)
            self.notes += notes
        is_used = self._add_maps(gear, files)
        if not takers:
            files = [] if is_used else files
            reason = f"every {gear} fishery has a plain table" if of_gear else f"no fishery has gear '{gear}'"
            self.notes += [
                f"{file.path.name} is not used{f' for {gear}' * (file.publisher != WCPFC)}: {reason}." for file in files
            ]
            return
        if gear == "other":
            raise InputError(
                f"fisheries.{self.names[takers[0]]}: gear 'other' takes effort only from a plain table, and "
                "no row names it. Give inputs.effort a table of year, month, lat, lon, fishery, effort."
            )
        if gear == "longline" and len(takers) < len(of_gear):
            self.notes.append(
                "Longline fisheries share one mean effort, and only some have a plain table: it must be in "
                "hundreds of hooks, like the rest."
            )
        run = (self.grid, self.years, self._only(of_gear), takers)
        if not files:
            part, _ = assign_squares(f"The {gear} stand-in", stand_in_effort(gear, self.years), *run)
            self._keep(STAND_IN, takers, part, [])
            return
        check_coverage(files, gear, self.years)
        for file in files:
            self._keep(file.fingerprint, takers, *assign_squares(file.path.name, file.rows, *run))
        if files[0].publisher == WCPFC and self.years[0] < FIRST_FULL_YEAR[gear]:
            self.notes.append(f"WCPFC publishes little or no {gear} effort before {FIRST_FULL_YEAR[gear]}.")

    def _add_maps(self, gear: str, files: list[EffortFile]) -> bool:
        """Where the fisheries that are driven by catch fish. Several may follow the same effort."""
        followers = [
            index
            for index, each in enumerate(self.fisheries)
            if each.gear == gear and each.by_catch and index not in self.in_tables
        ]
        for file, index in product(files, followers):
            part, _ = assign_squares(file.path.name, file.rows, self.grid, self.years, self._only([index]), [index])
            self._keep(file.fingerprint, [index], part, [])
        return bool(followers)

    def _only(self, chosen: list[int]) -> list[Fishery]:
        """The fisheries, with no others that could claim the effort of these."""
        return [
            each if index in chosen else each.model_copy(update={"gear": "other"})
            for index, each in enumerate(self.fisheries)
        ]

    def finish(self) -> NominalEffort:
        if not self.parts:
            return NominalEffort(NO_EFFORT, "the catches alone", False, self.notes)
        keys, place = np.unique(np.concatenate([self._keys(part) for part in self.parts]), return_inverse=True)
        amount = np.bincount(place, np.concatenate([part.amount for part in self.parts])).astype(float)
        month, cell, fishery = (np.ascontiguousarray(index) for index in np.unravel_index(keys, self._shape))
        fished = np.bincount(fishery, minlength=len(self.names))
        if idle := [index for index, each in enumerate(self.fisheries) if not (fished[index] or each.by_catch)]:
            self.notes.append(f"There is no effort, and so no catch, in this run for {self._list(idle)}.")
        by_source = self.fisheries_by_source
        source = "; ".join(f"{self._list(indices)}: {source}" for source, indices in by_source.items())
        return NominalEffort(
            Effort(month, cell, fishery, amount),
            STAND_IN if list(by_source) == [STAND_IN] else source,
            STAND_IN in by_source,
            self.notes,
        )

    def _keep(self, source: str, fisheries: list[int], part: Effort, notes: list[str]) -> None:
        self.fisheries_by_source.setdefault(source, []).extend(fisheries)
        self.parts.append(part)
        self.notes += notes

    def _list(self, fisheries: list[int]) -> str:
        return ", ".join(self.names[index] for index in sorted(fisheries))

    @property
    def _shape(self) -> tuple[int, int, int]:
        return 12 * len(self.years), self.grid.n_cells, len(self.fisheries)

    def _keys(self, part: Effort) -> Ints:
        """One number for each month, cell and fishery, which sorts in that order."""
        return np.ravel_multi_index((part.month, part.cell, part.fishery), self._shape)
