"""The catch and index tables that a scenario is conditioned on."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.tables.companions import PERCENT_FROM, cannot_be_an_index, is_companion
from schoolsim.tables.read import read_table
from schoolsim.tables.records import read_records

FEWEST_INDEX_VALUES = 3

_TOTAL = r"^(total|(total_)?(catch|catches|yield|landings))(_t|_mt|_tonnes)?$"
_INDEX = r"cpue|(^|_)index\d*(_|$)"
_ERROR = r"^(se|cv)(_|$)|_(se|cv)$"


@dataclass(frozen=True, eq=False)
class Catches:
    tonnes: pd.DataFrame
    """By year of the run, with a column for each group of fleets."""
    fleet_group: Ints
    """The column of each fleet."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Index:
    """Arrays are by year of the run, and NaN where there is no value."""

    name: str
    values: Floats
    log_sd: Floats


def read_catches(path: Path, scenario: CohortScenario, stock: str) -> Catches:
    """Takes the finest columns that account for the whole catch: by fleet, or else by gear, or else the total."""
    header = _header(path, "catch")
    fleets = {name: fleet for name, fleet in scenario.fisheries.items() if stock in fleet.stocks}
    totals = [name for name in header if re.search(_TOTAL, name)]
    gears = {"longline", "purse_seine", "baitboat", "other"}
    known = {*map(_column_name, scenario.fisheries), *gears} & set(header)
    for columns in ([_column_name(name) for name in fleets], [fleet.gear for fleet in fleets.values()]):
        if set(columns) == known:
            break
    else:
        if len(totals) != 1:
            raise InputError(
                f"{path}: give one column of tonnes named catch, or one for each gear "
                f"({', '.join(dict.fromkeys(columns))}), or one for each fleet ({', '.join(fleets)})."
            )
        columns = totals * len(fleets)
    names = list(dict.fromkeys(columns))
    table, notes = _yearly(path, names, scenario, zero_is_allowed=True)
    if table.isna().any(axis=None):
        name = table.columns[table.isna().any()][0]
        raise InputError(
            f"{path}: there is no {name} in {table[name].isna().idxmax()}. Give it, with 0 for no catch, "
            "or change time.first_year or time.last_year."
        )
    if not table.any(axis=None):
        raise InputError(f"{path}: every catch of {table.index[0]}-{table.index[-1]} is 0. Check the file.")
    if names != totals and len(totals) == 1:
        _check_sum(path, table, totals[0], scenario)
    group = dict(zip(fleets, map(names.index, columns), strict=True))
    fleet_group = np.array([group.get(name, 0) for name in scenario.fisheries])
    return Catches(table, fleet_group, (f"{path.name}: the catches are those of {', '.join(names)}.", *notes))


def read_indices(path: Path, scenario: CohortScenario) -> tuple[list[Index], list[str]]:
    """Each column with cpue or index in its name, and notes. The errors of cpue_late are in se_late or cv_late."""
    header = _header(path, "cpue")
    errors = [name for name in header if re.search(_ERROR, name)]
    names = [name for name in header if re.search(_INDEX, name) and not is_companion(name, header)]
    if not names:
        raise InputError(f"{path}: there is no index. Give a column with cpue or index in its name.")
    partners = {}
    for error in errors:
        matches = [name for name in names if _label(name) == _label(error)]
        if len(matches) != 1 or matches[0] in partners:
            raise InputError(f"{path}: which index is {error} of? Name each pair alike, as in cpue_late and se_late.")
        partners[matches[0]] = error
    table, notes = _yearly(path, names, scenario, zero_is_allowed=False)
    sds = _yearly(path, errors, scenario, zero_is_allowed=True)[0]
    if len(odd := [name for name in names if cannot_be_an_index(table[name])]) < len(names):
        names = [name for name in names if name not in odd]
    if unused := [name for name in header if name not in (*names, *errors)]:
        notes.append(f"{path.name}: columns not used: {', '.join(unused)}.")
    indices = []
    for name in names:
        if table[name].count() < FEWEST_INDEX_VALUES:
            raise InputError(
                f"{path}: {name} has under {FEWEST_INDEX_VALUES} values in {table.index[0]}-{table.index[-1]}. "
                "Add years, or remove the column."
            )
        sd = sds[partners[name]] if name in partners else 0 * table[name]
        if (lacking := sd.isna() & table[name].notna()).any():
            raise InputError(
                f"{path}: {name} has a value in {lacking.idxmax()}, but {partners[name]} has none. Add it."
            )
        if sd.median() >= PERCENT_FROM:
            if not re.search("(^|_)cv(_|$)", partners[name]):
                raise InputError(f"{path}: {partners[name]} is about {sd.median():.3g}. Give SEs of logs, or CVs.")
            notes.append(f"{path.name}: {partners[name]} looks like percentages, and was divided by 100.")
            sd = sd / 100
        indices.append(Index(name, table[name].to_numpy(), sd.to_numpy()))
    return indices, notes


def _header(path: Path, usual: str) -> list[str]:
    return [name for name in read_records(path, [("year", usual), ("year",)]).header if name not in ("", "year")]


def _column_name(fleet: str) -> str:
    """As the table reader spells a header."""
    return re.sub(r"[\W_]+", "_", fleet.lower()).strip("_")


def _label(name: str) -> str:
    """What an index and its errors have in common."""
    return re.sub("cpue|index|_", "", re.sub(_ERROR, "", name))


def _yearly(
    path: Path, names: list[str], scenario: CohortScenario, *, zero_is_allowed: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Columns over the years of the run, and a note on any other years."""
    table, run = read_table(path, ("year", *names)), scenario.time.years
    unused = len(set(table.years().tolist()) - set(run))
    years = (table := table.in_years(run)).years()
    table.refuse_repeats([years], "year")
    columns = {name: table.numbers(name, allow_missing=True) for name in names}
    for name, values in columns.items():
        table.refuse(values < 0, name, "is negative. Correct it")
        table.refuse((values == 0) & (not zero_is_allowed), name, "has no logarithm. Leave the cell empty")
    frame = pd.DataFrame(columns, years).dropna(how="all")
    notes = [f"{path.name}: {unused} years outside {run[0]}-{run[-1]} are not used."] if unused else []
    return frame.reindex(run), notes


def _check_sum(path: Path, parts: pd.DataFrame, name: str, scenario: CohortScenario) -> None:
    total = _yearly(path, [name], scenario, zero_is_allowed=True)[0][name]
    if (apart := (parts.sum(axis=1) - total).abs() > 0.01 * total + len(parts.columns)).any():
        raise InputError(
            f"{path}: in {apart.idxmax()}, {', '.join(parts.columns)} do not add up to {name}. "
            "Add the rest of the catch to one of them."
        )
