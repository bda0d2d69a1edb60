"""The data file of VPA-2BOX (Porch 2018), for its first area."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.ages.data import PooledIndex, Selectivity, Stock
from schoolsim.assessment.ages.free_format import Lines
from schoolsim.errors import InputError
from schoolsim.tables.companions import PERCENT_FROM

_NUMBERS, _BIOMASS = 1, 2
_FRACTIONS = 2
_SELECTIVITIES: dict[float, Selectivity] = {1: "given", _FRACTIONS: "yearly", 3: "yearly", 4: "constant"}


def is_vpa2box_file(path: Path) -> bool:
    """It starts with two years, three or four ages, and the number of indices."""
    top = "\n".join(line for _, line in Lines(path, titled=False).lines[:3])
    return bool(re.fullmatch(r"\d+[ \t,;]+\d+.*\n\d+([ \t,;]+\d+){2}.*\n\d+([ \t]+\D.*)?", top))


def read_vpa2box(path: Path) -> tuple[Stock, list[PooledIndex]]:
    """The stock, with M as NaN since the file has none, and the indices that are switched on."""
    lines = Lines(path, titled=False)
    years = lines.span("year")
    age_limits = lines.numbers("the first, last and plus-group ages", 3)
    file = _Blocks(lines, years, lines.span("age", age_limits))
    if age_limits[2] not in file.ages[2:]:
        raise lines.error("the plus group must be one of the ages, from the third on. Correct it")
    lines.numbers("the number of indices")
    lines.numbers("the month of spawning")
    maturity = lines.refuse_negative(lines.row("the spawning fraction at each age", len(file.ages)), "maturity")
    lines.text("the title")
    catch = file.by_year("catch")
    for year in years[np.isnan(catch[:, 0])][:1]:
        raise InputError(f"{path}: the catch of {year} is missing. Add its row, with zeros if nothing was caught.")
    specifications = {row[0]: row for row in file.specifications()}
    values = file.by_index("index values", 2, signed=True)
    at_age = file.by_index("selectivities or partial catches", len(file.ages))
    weights = file.by_index("index weights", len(file.ages))
    fecundity = file.by_year("fecundity")
    mature_weight = None if np.isnan(fecundity).any() else fecundity * maturity
    stock = Stock(years, file.ages, catch, np.full(catch.shape, np.nan), None, mature_weight, str(path), file.notes)
    if mature_weight is None and not np.isnan(fecundity).all():
        stock.notes.append("There is no spawning biomass, as some years have no fecundity.")
    if unused := sorted(set(specifications) ^ set(values)):
        stock.notes.append(
            f"Indices that are switched off, or have no values: {', '.join(map('{:g}'.format, unused))}."
        )
    if not lines.at_end():
        stock.notes.append(f"From line {lines.lines[lines.place][0]} the file is not used. Only one area is read.")
    indices = [
        _index(stock, row, values[number], at_age.get(number), weights.get(number))
        for number, row in specifications.items()
        if number in values
    ]
    plus = int(age_limits[2])
    return stock.with_plus_group(plus), [index.with_plus_group(plus - file.ages[0]) for index in indices]


def _index(stock: Stock, row: Floats, values: Floats, at_age: Floats | None, weights: Floats | None) -> PooledIndex:
    number, _, units, method, month, youngest, oldest = row[:7]
    value, spread = np.where(values[:, 0] > 0, values[:, 0], np.nan), values[:, 1]
    cv = _cvs(f"Index {number:g}", value, spread, stock.notes)
    covered = (stock.ages >= youngest) & (stock.ages <= oldest)
    weight: Floats = np.ones(stock.catch_n.shape)
    if units == _BIOMASS:
        weight = weight * np.nan if weights is None else weights
        for year in stock.years[(value > 0) & np.isnan(weight[:, 0])][:1]:
            raise InputError(f"{stock.source}: index {number:g} is of biomass, but has no weights in {year}. Add them.")
    selectivity = _SELECTIVITIES[method]
    if at_age is None:
        at_age, selectivity = np.ones(weight.shape), "given"
    elif method == _FRACTIONS:
        at_age = at_age * stock.catch_n
    if lacking := (np.isnan(at_age[:, 0]) & (value > 0)).sum():
        effect = {
            "given": "they select all its ages alike",
            "yearly": "they are not used",
            "constant": "the rest set its selectivity",
        }
        stock.notes.append(f"Index {number:g}: {lacking} year(s) have no row at age, so {effect[selectivity]}.")
    at_age = np.nan_to_num(at_age, nan=selectivity == "given")
    start, end = (0, 1) if month < 0 else (month / 12, month / 12)
    log_sd, weight = np.sqrt(np.log1p(cv**2)), np.nan_to_num(weight) * covered
    return PooledIndex(f"{number:g}", value, log_sd, weight, at_age, selectivity, start, end)


def _cvs(name: str, value: Floats, spread: Floats, notes: list[str]) -> Floats:
    """A negative spread is a standard error."""
    given = spread[(value > 0) & (spread > 0)]
    if len(given) and (typical := np.median(given)) >= PERCENT_FROM:
        notes.append(
            f"{name}: CVs of about {typical:.3g} look like percentages, and were divided by 100. "
            "If they are not, use --set index_weights=equal."
        )
        spread = np.where(spread > 0, spread / 100, spread)
    cv = np.where(spread < 0, -spread / value, spread)
    stand_in = np.median(cv[cv > 0]) if (cv > 0).any() else 1
    if lacking := ((value > 0) & ~(cv > 0)).sum():
        notes.append(f"{name}: {lacking} value(s) have no CV, and were given {stand_in:.2g}.")
    return np.where(cv > 0, cv, stand_in)


@dataclass(frozen=True)
class _Blocks:
    """Each block of rows ends with a negative number. Rows outside the file's years are dropped."""

    lines: Lines
    years: Ints
    ages: Ints
    notes: list[str] = field(default_factory=list)

    def rows(self, what: str, count: int) -> Iterator[Floats]:
        while not (row := self.lines.numbers(f"a row of {what}, or the -1 that ends them"))[0] < 0:
            if len(row) < count:
                raise self.lines.error(f"a row of {what} needs {count} numbers, and this has {len(row)}. Complete it")
            yield row

    def specifications(self) -> Iterator[Floats]:
        for row in self.rows("index specifications", 7):
            if row[1] == 0:
                continue
            if row[2] not in (_NUMBERS, _BIOMASS):
                raise self.lines.error("only indices of numbers or biomass are fitted. Set this one's second code to 0")
            if row[3] not in _SELECTIVITIES or not row[4] <= 12 or not self.ages[0] <= row[5] <= row[6]:
                raise self.lines.error("the selectivity code (1 to 4), month or ages are out of range. Correct them")
            yield row

    def by_year(self, what: str) -> Floats:
        """Some versions put the area's number before the year."""
        grid = np.full((len(self.years), len(self.ages)), np.nan)
        for row in self.rows(what, 1 + len(self.ages)):
            has_area = len(row) > 1 + len(self.ages) and row[0] == 1 and (1 not in self.years or row[1] in self.years)
            self._place(grid, row[int(has_area) :], what)
        return grid

    def by_index(self, what: str, count: int, *, signed: bool = False) -> dict[float, Floats]:
        grids: dict[float, Floats] = {}
        for row in self.rows(what, 2 + count):
            self._place(grids.setdefault(row[0], np.full((len(self.years), count), np.nan)), row[1:], what, signed)
        return grids

    def _place(self, grid: Floats, row: Floats, what: str, signed: bool = False) -> None:
        if row[0] in self.years:
            place, values = int(row[0]) - self.years[0], row[1 : 1 + grid.shape[1]]
            if not np.isnan(grid[place]).all():
                raise self.lines.error(f"year {row[0]:g} is repeated in the {what}. Remove one of the two rows")
            grid[place] = values if signed else self.lines.refuse_negative(values, what)
        elif (note := f"Rows of {what} outside {self.years[0]}-{self.years[-1]} are not used.") not in self.notes:
            self.notes.append(note)
