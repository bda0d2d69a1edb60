"""The files of the Lowestoft VPA suite: an index file that lists one file for each quantity, and a tuning file."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.assessment.ages.data import Index, Stock
from schoolsim.assessment.ages.free_format import Lines
from schoolsim.assessment.ages.tables import on_grid
from schoolsim.errors import InputError

_QUANTITIES = {2: "landings", 22: "discards", 25: "catch", 4: "stock weight", 5: "natural mortality", 6: "maturity"}
_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE = 1, 2, 3


class _Matrix(NamedTuple):
    path: Path
    years: Ints
    ages: Ints
    values: Floats


def is_index_file(path: Path) -> bool:
    lines = [line for _, line in Lines(path, titled=True).lines[:2]]
    return len(lines) == 2 and bool(re.fullmatch(r"[12](\s+\D.*)?", lines[0]) and re.search("[A-Za-z]", lines[1]))


def is_tuning_file(path: Path) -> bool:
    return any(re.fullmatch(r"1\d\d(\s+\D.*)?", line) for _, line in Lines(path, titled=True).lines[:1])


def read_lowestoft(path: Path) -> tuple[Stock, list[Path]]:
    """The stock, and any tuning files that are listed. Catch is the total if given, or else landings and discards."""
    lines = Lines(path, titled=True)
    if lines.numbers("the number of sexes")[0] != 1:
        raise lines.error("only files with the sexes combined are read. Pool them, and put 1 here")
    found: dict[str, _Matrix] = {}
    tuning = []
    while not lines.at_end():
        listed = _listed_file(lines)
        if is_tuning_file(listed):
            tuning.append(listed)
            continue
        data = Lines(listed, titled=True)
        if quantity := _QUANTITIES.get(int(np.nan_to_num(data.numbers("the codes for sex and quantity", 2)[1]))):
            if quantity in found:
                raise data.error(f"the code means {quantity}, like that of {found[quantity].path.name}. Correct one")
            found[quantity] = _matrix(data, quantity)
    catch = found.get("catch") or found.get("landings")
    if catch is None:
        raise InputError(f"{path}: no file that it lists has catch numbers (code 2 or 25 on line 2). Add one.")
    values = {quantity: _cut_to(catch, matrix) for quantity, matrix in found.items()}
    catch_n = values["catch"] if "catch" in values else values["landings"] + values.get("discards", 0)
    m, weight = values.get("natural mortality", np.full(catch_n.shape, np.nan)), values.get("stock weight")
    mature_weight = weight * values["maturity"] if weight is not None and "maturity" in values else None
    return Stock(catch.years, catch.ages, catch_n, m, weight, mature_weight, str(path)), tuning


def read_tuning(path: Path, stock: Stock) -> list[Index]:
    """Each row is an effort and the catches at age that it took. Values that are not above 0 are missing."""
    lines = Lines(path, titled=True)
    indices = []
    for _ in range(int(lines.numbers("100 plus the number of fleets")[0]) - 100):
        name = lines.text("the next fleet's name")
        years = lines.span("year")
        start, end = lines.numbers("two codes, and the start and end of fishing", 4)[2:4]
        if not 0 <= start <= end <= 1:
            raise lines.error("the start and end of fishing must be fractions of the year, in order. Correct them")
        ages = lines.span("age")
        rows = np.array([lines.row(f"the effort and catches of {name} in {year}", 1 + len(ages)) for year in years])
        year, age = np.meshgrid(years, ages, indexing="ij")
        indices.append(Index(name, on_grid(stock, year, age, ratio(rows[:, 1:], rows[:, :1])), start, end))
    return indices


def _listed_file(lines: Lines) -> Path:
    """Lists made on Windows take no care of case, and may name a folder of another machine."""
    name, folder = PureWindowsPath(lines.text("a file's name").strip("'\"")), lines.path.parent
    beside = (file for file in sorted(folder.iterdir()) if file.name.lower() == name.name.lower())
    for file in (folder / name.as_posix(), *beside):
        if file.is_file():
            return file
    raise lines.error(f"there is no file {name.name} beside this one. Put it there, or remove the line")


def _matrix(lines: Lines, quantity: str) -> _Matrix:
    years, ages = lines.span("year"), lines.span("age")
    layout = lines.numbers("the code for the layout")[0]
    if layout not in (_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE):
        raise lines.error("the layout must be 1 (a row a year), 2 (one row) or 3 (one value). Correct it")
    rows = [
        lines.refuse_negative(
            lines.row(f"the {quantity} of {year}", 1 if layout == _ONE_VALUE else len(ages)), quantity
        )
        for year in (years if layout == _BY_YEAR_AND_AGE else years[:1])
    ]
    if not lines.at_end() and re.match(r"[\d.]", lines.text("")):
        raise lines.error("there are more rows than the years and layout at the top allow. Correct those, or the rows")
    return _Matrix(lines.path, years, ages, np.broadcast_to(rows, (len(years), len(ages))))


def _cut_to(catch: _Matrix, other: _Matrix) -> Floats:
    if not (np.isin(catch.years, other.years).all() and np.isin(catch.ages, other.ages).all()):
        raise InputError(f"{other.path}: it lacks some years or ages of {catch.path.name}. Add them.")
    return other.values[np.ix_(catch.years - other.years[0], catch.ages - other.ages[0])]
