"""The files of the Lowestoft VPA suite: one for each quantity, an index file that may list them, and a tuning file."""

import re
from collections.abc import Sequence
from os.path import isfile  # unlike Path.is_file, it takes a name of any length
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.assessment.ages.data import FEWEST_YEARS, Index, Stock
from schoolsim.assessment.ages.free_format import Lines
from schoolsim.assessment.ages.tables import on_grid
from schoolsim.errors import InputError

_QUANTITIES = {2: "landings", 22: "discards", 25: "catch", 4: "stock weight", 5: "natural mortality", 6: "maturity"}
_SAM_CODES = {"cn": 2, "sw": 4, "nm": 5, "mo": 6} | dict.fromkeys(["cw", "dw", "lw", "lf", "pf", "pm"], 0)
"""SAM knows a file by its name, so the code in it is often wrong."""
_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR = 1, 2, 3, 5
_TWO = r"\d+[\s,;]+\d+\b.*"


class _Matrix(NamedTuple):
    path: Path
    years: Ints
    ages: Ints
    values: Floats


def _top(path: Path, count: int) -> str:
    return "\n".join(line for _, line in Lines(path, titled=True).lines[:count])


def is_index_file(path: Path) -> bool:
    return bool(re.fullmatch(r"[12]([ \t]+[^\d\s].*)?\n.*[A-Za-z].*", _top(path, 2)))


def is_tuning_file(path: Path) -> bool:
    return bool(re.fullmatch(r"[1-9]\d\d([ \t]+[^\d\s].*)?", _top(path, 1)))


def is_data_file(path: Path) -> bool:
    """Under its title are two codes, the years, the ages and the layout."""
    return bool(re.fullmatch(rf"\d[\s,;]+\d+\b.*\n{_TWO}\n{_TWO}\n\d([ \t]+[^\d\s].*)?", _top(path, 4)))


def read_lowestoft(path: Path) -> tuple[Stock, list[Path]]:
    """The stock of an index file, and any tuning files that it lists."""
    lines = Lines(path, titled=True)
    if lines.numbers("the number of sexes")[0] != 1:
        raise lines.error("only files with the sexes combined are read. Pool them, and put 1 here")
    names = [PureWindowsPath(line.strip("'\"")) for _, line in lines.lines[1:]]
    files = {name.name: _listed_file(name, path.parent) for name in names}
    tuning = [file for file in files.values() if file and is_tuning_file(file)]
    absent = ", ".join(name for name, file in files.items() if not file)
    notes = [f"{path.name} lists files that are not there: {absent}."] if absent else []
    return _stock([file for file in files.values() if file and file not in tuning], {}, str(path), notes), tuning


def read_data_files(paths: Sequence[Path]) -> Stock:
    """With no index file, as SAM's users keep them."""
    return _stock(paths, _SAM_CODES, ", ".join(map(str, paths)), [])


def _stock(paths: Sequence[Path], codes: dict[str, int], source: str, notes: list[str]) -> Stock:
    """Catch is the total if given, or else landings and discards."""
    given: dict[str, Lines] = {}
    for path in paths:
        data = Lines(path, titled=True)
        code = int(np.nan_to_num(data.numbers("the codes for sex and quantity", 2)[1]))
        if quantity := _QUANTITIES.get(codes.get(path.stem.lower(), code)):
            if quantity in given:
                raise data.error(f"the code means {quantity}, like that of {given[quantity].path.name}. Correct one")
            given[quantity] = data
    not_needed = ("landings", "discards") if "catch" in given else ()
    found = {quantity: _matrix(data, quantity, notes) for quantity, data in given.items() if quantity not in not_needed}
    catch = found.get("catch") or found.get("landings")
    if catch is None:
        problem = "no file has catch numbers (code 2 or 25 on line 2). Add one."
        raise InputError(" ".join([f"{source}: {problem}", *notes]))
    notes.append(f"Read: {', '.join(f'{quantity} from {one.path.name}' for quantity, one in found.items())}.")
    if unused := [path.name for path in paths if path not in [one.path for one in found.values()]]:
        notes.append(f"Files not used: {', '.join(unused)}.")
    catch = _without_gaps(catch, notes)
    values = {quantity: _cut_to(catch, matrix) for quantity, matrix in found.items()}
    catch_n = catch.values + values.get("discards", 0)
    m, weight = values.get("natural mortality", np.full(catch_n.shape, np.nan)), values.get("stock weight")
    for quantity, total in (("stock weight", "biomass"), ("maturity", "spawning biomass")):
        if quantity in values and (count := np.isnan(values[quantity]).any(axis=1).sum()):
            notes.append(f"{found[quantity].path.name}: {quantity} is missing in {count} year(s), so {total} is too.")
    mature_weight = weight * values["maturity"] if weight is not None and "maturity" in values else None
    return Stock(catch.years, catch.ages, catch_n, m, weight, mature_weight, source, notes)


def read_tuning(path: Path, stock: Stock) -> list[Index]:
    """Each row is an effort and the catches at age that it took. Values that are not above 0 are missing."""
    lines = Lines(path, titled=True)
    promised, count, indices = int(lines.numbers("100 plus the number of fleets")[0]) - 100, 0, []
    while count < promised and not (count and lines.at_end()):
        count, name = count + 1, lines.text("the next fleet's name")
        years = lines.span("year")
        start, end = lines.numbers("two codes, and the start and end of fishing", 4)[2:4]
        if not 0 <= start <= end <= 1:
            raise lines.error("the start and end of fishing must be fractions of the year, in order. Correct them")
        ends = lines.numbers("the first and last age", 2)
        ages = lines.span("age", ends) if not ends[0] < 0 else np.zeros(1, int)
        rows = np.array([lines.row(f"the effort and catches of {name} in {year}", 1 + len(ages)) for year in years])
        _note_spare(lines, f"{path.name}, {name}", stock.notes)
        if ends[0] < 0:
            stock.notes.append(f"{path.name}, {name}: not used, as its ages of {ends[0]:g} mark an index of biomass.")
            continue
        year, age = np.meshgrid(years, ages, indexing="ij")
        indices.append(Index(name, on_grid(stock, name, year, age, ratio(rows[:, 1:], rows[:, :1])), start, end))
    if count < promised:
        stock.notes.append(f"{path.name}: its second line promises {promised} fleets, and it has {count}.")
    elif not lines.at_end():
        rest = lines.lines[lines.place][0]
        stock.notes.append(f"{path.name}: from line {rest} it is not used, as its second line promises {count} fleets.")
    return indices


def _listed_file(name: PureWindowsPath, folder: Path) -> Path | None:
    """Lists made on Windows take no care of case, and may name a folder of another machine."""
    beside = (file for file in sorted(folder.iterdir()) if file.name.lower() == name.name.lower())
    return next(filter(isfile, (folder / name.as_posix(), *beside)), None)


def _matrix(lines: Lines, quantity: str, notes: list[str]) -> _Matrix:
    """A catch, weight or maturity that is negative or NA is missing."""
    years, ages = lines.span("year"), lines.span("age")
    layout = lines.numbers("the code for the layout")[0]
    if layout not in (_BY_YEAR_AND_AGE, _BY_AGE, _ONE_VALUE, _BY_YEAR):
        raise lines.error("the layout must be 1 (a row a year), 2 (one row), 3 (one value) or 5 (a value a year)")
    rows = []
    for year in years if layout in (_BY_YEAR_AND_AGE, _BY_YEAR) else years[:1]:
        row = lines.row(f"the {quantity} of {year}", 1 if layout in (_ONE_VALUE, _BY_YEAR) else len(ages))
        may_lack = quantity in ("catch", "landings", "stock weight", "maturity")
        if not may_lack:  # an M of NA matters only in the years and ages that are fitted
            lines.refuse_negative(np.nan_to_num(row) if quantity == "natural mortality" else row, quantity)
        rows.append(np.where(row >= 0, row, np.nan))
        if quantity == "maturity" and (row > 1.01).any():
            raise lines.error("a maturity is above 1. Give shares, not percentages")
    _note_spare(lines, lines.path.name, notes)
    return _Matrix(lines.path, years, ages, np.broadcast_to(rows, (len(years), len(ages))))


def _note_spare(lines: Lines, where: str, notes: list[str]) -> None:
    if rows := lines.skip_numbers():
        notes.append(f"{where}: {rows} spare row(s), beyond the years and layout at the top, are not used.")
    if lines.long_rows:
        notes.append(
            f"{where}: the spare values of {lines.long_rows} row(s), beyond the ages at the top, are not used."
        )
    lines.long_rows = 0


def _without_gaps(catch: _Matrix, notes: list[str]) -> _Matrix:
    """The latest unbroken run of years. A VPA cannot cross a missing catch, as SAM can."""
    whole = (catch.values >= 0).all(axis=1)
    if whole.all():
        return catch
    runs = np.split(np.flatnonzero(whole), np.flatnonzero(np.diff(np.flatnonzero(whole)) > 1) + 1)
    problem = f"a catch is negative or missing in {', '.join(map(str, catch.years[~whole][:10]))}"
    if len(kept := runs[-1]) < FEWEST_YEARS:
        raise InputError(f"{catch.path}: {problem}, and an age model needs them all. Fill them in.")
    notes.append(f"{catch.path.name}: {problem}, so only {catch.years[kept[0]]}-{catch.years[kept[-1]]} is fitted.")
    return catch._replace(years=catch.years[kept], values=catch.values[kept])


def _cut_to(catch: _Matrix, other: _Matrix) -> Floats:
    if not (np.isin(catch.years, other.years).all() and np.isin(catch.ages, other.ages).all()):
        raise InputError(f"{other.path}: it lacks some years or ages of {catch.path.name}. Add them.")
    return other.values[np.ix_(catch.years - other.years[0], catch.ages - other.ages[0])]
