"""A plain table of tag releases."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from schoolsim.arrays import Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import month_number
from schoolsim.models.schools.inputs.tags.releases import MAX_FISH, MAX_GROUPS, Releases
from schoolsim.tables.dates import read_dated_table
from schoolsim.tables.positions import POSITION_COLUMNS, latitudes, longitudes
from schoolsim.tables.read import KINDS, Table

_LENGTHS = ("length_cm", "length", "len", "fork_length_cm", "fork_length", "fl", "release_length")
_COUNTS = ("count", "number", "n", "releases", "released", "n_fish")
_PLAIN = [("year", "month", *position, length) for position, length in product(POSITION_COLUMNS, _LENGTHS)]
_SPC_BY_REGION = ("area", "year", "season", "length", "lendist")


def read_tag_table(path: str | Path, grid: Grid, years: range = range(0)) -> tuple[Releases, list[str]]:
    """A row goes to the cell that holds its position. The lengths of rows outside any ``years`` are not checked."""
    table = read_dated_table(path, *_PLAIN, _SPC_BY_REGION, optional=(*_COUNTS, "group", *KINDS), are_periods=False)
    if not any(table.has(*layout) for layout in _PLAIN):
        raise InputError(
            f"{path}: this is SPC's table of releases by area and season, which has no positions or months. "
            f"Give the .tag file of the same assessment, or a table of {', '.join(_PLAIN[0])}, count."
        )
    lat_name, lon_name = next(position for position in POSITION_COLUMNS if table.has(*position))
    length_name, count_name = _only_one(table, _LENGTHS), _only_one(table, _COUNTS)
    lat, lon = latitudes(table, lat_name), longitudes(table, lon_name)
    cell = grid.locate(lat, lon)
    is_used = (cell >= 0) & np.isin(table.years(), years or table.years())
    count = table.numbers(count_name) if count_name else np.ones(len(cell))
    table.refuse(count < 0, count_name, "is negative. Correct it")
    table.refuse(count > MAX_FISH, count_name, f"is above the limit of {MAX_FISH:,} fish. Release fewer")
    used, length_cm = table.only(is_used & (count > 0)), table.numbers_or_nan(length_name)
    used.require_one_kind()
    if count.any():
        used.refuse(used.numbers(length_name) <= 0, length_name, "is not above 0. Give the length, or remove the row")
    position = (lat, lon) if lat_name == "lat" else np.full((2, len(lat)), np.nan)  # the others name squares
    month = month_number(table.years(), table.months())
    releases = Releases(month, cell, length_cm, count, table.lines, _groups(table), *position)
    notes = [] if count_name else [f"{table.path.name}: there is no count column, so each row is one fish."]
    return releases.only(count > 0), notes


def _groups(table: Table) -> Ints:
    """A column of that name may hold anything, and is used only if it numbers every row."""
    with suppress(InputError):
        if table.has("group"):
            return table.integers("group", 1, MAX_GROUPS)
    return np.zeros(len(table.lines), int)


def _only_one(table: Table, synonyms: Sequence[str]) -> str:
    """The name that the table uses, or an empty one."""
    found = [name for name in synonyms if table.has(name)]
    if len(found) > 1:
        raise InputError(
            f"{table.path}: the columns {found[0]} and {found[1]} both mean '{synonyms[0]}'. Remove or rename one."
        )
    return found[0] if found else ""
