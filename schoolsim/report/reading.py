"""Reads what the report needs from a run folder, and no more."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import opened
from schoolsim.batch.workers import ONE_WORKER, Workers

MOST_REALISATIONS = 50
"""Only the first so many are read, so that a large batch costs no more than this."""


@dataclass(frozen=True)
class Need:
    """A variable, or an attribute of the file, and the form in which it is wanted."""

    name: str
    by: str = ""
    """The dimensions wanted, in order. A variable that lacks one of them counts as absent."""
    file: str = "truth.nc"
    summed: bool = False
    """Add up over all other dimensions. Otherwise a variable that has others counts as absent."""
    first_only: bool = False
    """Take the first realisation alone. Otherwise realisations are the first axis."""
    optional: bool = False
    """If it is absent, it is given as None."""
    stock: int | None = None
    """The place of the one stock that is wanted, in a variable that has several."""


def each(name: str, by: str = "", **options: Any) -> Need:
    """A variable as it is, in each realisation."""
    return Need(name, by, **options)


def total(name: str, by: str = "", **options: Any) -> Need:
    """An amount in each realisation, added up over zones, stocks and whatever else is not in ``by``."""
    return Need(name, by, summed=True, **options)


def first(name: str, by: str = "", **options: Any) -> Need:
    """A label, a curve or a list from the first realisation."""
    return Need(name, by, first_only=True, **options)


YEARS = first("time", "time")
"""The start of each time step, in decimal years."""
FISHERIES = first("fishery", "fishery")
STOCKS = first("stock", "stock")
AGE_MONTHS = first("age_months", "age", optional=True)


def realisations_read(folder: RunFolder) -> list[int]:
    return folder.require_finished()[:MOST_REALISATIONS]


def read(folder: RunFolder, needs: Iterable[Need], workers: Workers = ONE_WORKER) -> dict[Need, Any]:
    """Opens each file once. What any of the realisations lacks is left out."""
    numbers, needs = realisations_read(folder), list(dict.fromkeys(needs))
    by_number = dict(workers.map(partial(_read_realisation, folder, needs, numbers[0]), numbers, "Reading"))
    found = {need: [by_number[number][need] for number in numbers if need in by_number[number]] for need in needs}
    return {
        need: values[0] if need.first_only else np.stack(values)
        for need, values in found.items()
        if all(one is not None for one in values)
    }


def _read_realisation(folder: RunFolder, needs: list[Need], first_number: int, number: int) -> dict[Need, Any]:
    wanted = [need for need in needs if number == first_number or not need.first_only]
    found: dict[Need, Any] = {}
    for file in sorted({need.file for need in wanted}):
        found |= _read_file(folder.realisation(number) / file, [need for need in wanted if need.file == file])
    return found


def _read_file(path: Path, needs: list[Need]) -> dict[Need, Any]:
    with opened(path) as file:
        return {need: _values(file, need) for need in needs}


def _values(file: netCDF4.Dataset, need: Need) -> Any:
    if need.name not in file.variables:
        return file.getncattr(need.name) if need.name in file.ncattrs() else None
    variable, wanted = file.variables[need.name], need.by.split()
    cut = {} if need.stock is None else {"stock": need.stock}
    dimensions = [name for name in variable.dimensions if name not in cut]
    others = [name for name in dimensions if name not in wanted]
    if not set(wanted) <= set(dimensions) or (others and not need.summed):
        return None
    stored = np.asarray(variable[...])[(*(cut.get(name, slice(None)) for name in variable.dimensions), ...)]
    values = np.transpose(stored, [dimensions.index(name) for name in wanted + others])
    if " since " in getattr(variable, "units", ""):
        dates = netCDF4.num2date(values, variable.units, getattr(variable, "calendar", "standard"))
        return np.array([date.year + (date.month - 1) / 12 for date in np.asarray(dates).flat])
    return values.sum(axis=tuple(range(len(wanted), values.ndim)), dtype=float) if others else values
