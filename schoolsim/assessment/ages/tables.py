"""Catch at age and indices from tables."""

import re
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.ages.data import FEWEST_AGES, Index, Stock
from schoolsim.errors import InputError
from schoolsim.tables.read import Table, read_table
from schoolsim.tables.records import find_rows, read_records

OLDEST_AGE = 200
STOCK_COLUMNS = ("year", "age", "catch_n")
INDEX_COLUMNS = ("fleet", "year", "age", "value", "start", "end")
_AGE_HEADING = re.compile(r"(?:x|age_?)?(\d{1,3})(?:_0|_?plus)?")
_WIDE_LAYOUTS = [
    ("year", heading.format(age)) for heading in ("{}", "{}_0", "x{}", "age{}", "age_{}") for age in range(30)
]


def read_stock(path: Path) -> Stock:
    """A row for each year and age, or else a grid of catches, either way round. M is NaN if not given."""
    try:
        header = read_records(path, [STOCK_COLUMNS, *_WIDE_LAYOUTS]).header
    except InputError:
        if stock := _grid_stock(path):
            return stock
        raise
    age_of = {name: int(match[1]) for name in header if (match := _AGE_HEADING.fullmatch(name))}
    if "age" in header or not age_of:
        return _long_stock(read_table(path, STOCK_COLUMNS, optional=("m", "stock_weight", "maturity")))
    for place, name in enumerate(header, 1):
        is_margin = not name and (place == 1 or not any(header[place:]))
        if name not in (*age_of, "year", "total") and not is_margin:
            raise InputError(f"{path}: column {place} is not headed by an age. Head it like 3 or 10+, or remove it.")
    return _wide_stock(read_table(path, ("year", *age_of)), age_of)


def read_indices(path: Path, stock: Stock) -> list[Index]:
    """Empty values, zeros and -1 are missing. Years and ages that the stock lacks are dropped."""
    table = read_table(path, INDEX_COLUMNS)
    stock.notes.extend(table.notes)
    fleets = np.array([name.strip() for name in table.columns["fleet"]])
    table.refuse(fleets == "", "fleet", "is missing. Fill it in")
    years, ages, values = table.years(), _ages(table), table.numbers("value", allow_missing=True)
    table.refuse_repeats([fleets, years, ages], "fleet, year and age")
    table.refuse((values < 0) & (values != -1), "value", "is negative. Correct it, or leave it empty if it is missing")
    start, end = table.numbers("start"), table.numbers("end")
    table.refuse((start < 0) | (start > 1), "start", "is not a fraction of the year. Give one from 0 to 1")
    table.refuse((end < start) | (end > 1), "end", "is not a fraction of the year. Give one from start to 1")
    indices = []
    for fleet in dict.fromkeys(fleets.tolist()):
        own = fleets == fleet
        for name, timing in (("start", start), ("end", end)):
            table.refuse(own & (timing != timing[own][0]), name, "differs from the fleet's first. Split the fleet")
        placed = on_grid(stock, fleet, years[own], ages[own], values[own])
        indices.append(Index(fleet, placed, start[own][0], end[own][0]))
    return indices


def on_grid(stock: Stock, name: str, years: Ints, ages: Ints, values: Floats) -> Floats:
    """By the stock's (year, age), with NaN where there is no value."""
    grid = np.full(stock.catch_n.shape, np.nan)
    inside = np.isin(years, stock.years) & np.isin(ages, stock.ages)
    if count := (~inside & (values > 0)).sum():
        stock.notes.append(f"{name}: {count} value(s) outside the years and ages of the catch are not used.")
    grid[years[inside] - stock.years[0], ages[inside] - stock.ages[0]] = values[inside]
    return grid


def _ages(table: Table) -> Ints:
    ages = table.convert("age", lambda text: table.number(text.removesuffix("+")))
    table.refuse(~np.isin(ages, range(OLDEST_AGE + 1)), "age", f"is not a whole age from 0 to {OLDEST_AGE}. Correct it")
    return ages.astype(int)


def _amounts(table: Table, name: str) -> Floats:
    values = table.numbers(name)
    table.refuse(values < 0, name, "is negative, which no catch, weight or rate can be. Correct it")
    return values


def _span(table: Table, what: str, labels: Ints) -> Ints:
    span = np.arange(labels.min(), labels.max() + 1)
    for lacking in np.setdiff1d(span, labels)[:1]:
        raise InputError(f"{table.path}: {what} {lacking} is missing. Add it, with zeros if nothing was caught.")
    return span


def _long_stock(table: Table) -> Stock:
    year, age = table.years(), _ages(table)
    table.refuse_repeats([year, age], "year and age")
    years, ages = _span(table, "year", year), _span(table, "age", age)

    def grid(name: str) -> Floats:
        values = np.full((len(years), len(ages)), np.nan)
        if table.has(name):
            values[year - years[0], age - ages[0]] = _amounts(table, name)
        return values

    catch = grid("catch_n")
    for row, column in np.argwhere(np.isnan(catch))[:1]:
        raise InputError(f"{table.path}: there is no row for age {ages[column]} in {years[row]}. Add it.")
    weight = grid("stock_weight") if table.has("stock_weight") else None
    mature_weight = None
    if weight is not None and table.has("maturity"):
        table.refuse(table.numbers("maturity") > 1, "maturity", "is above 1. Give a share, not a percentage")
        mature_weight = weight * grid("maturity")
    return Stock(years, ages, catch, grid("m"), weight, mature_weight, str(table.path), table.notes)


def _grid_stock(path: Path) -> Stock | None:
    """With years or ages across the top, and the other down a first column whose heading may be absent."""

    def label(text: str) -> int:
        found = re.fullmatch(r"(?:x|y|age[_ ]?)?(\d{1,4})(?:[.,]0|\+|[_ ]?plus)?", text.lower())
        return int(found[1]) if found else -9

    def run_in(fields: list[str]) -> Ints:
        """The places of the labels, if they go up or down by one and leave at most two other columns."""
        labels = np.array([label(one) for one in fields])
        steps = np.flatnonzero(abs(np.diff(labels)) == 1)
        is_run = len(steps) >= max(FEWEST_AGES - 1, len(fields) - 3) and abs(np.diff(labels)[steps].sum()) == len(steps)
        return np.append(steps, steps[-1] + 1) if is_run and (np.diff(steps) == 1).all() else steps[:0]

    delimiter, rows = find_rows(path, lambda fields: len(run_in(fields)) > 0)
    if len(rows) < 2:
        return None
    top = [""] * (len(rows[1][1]) > len(rows[0][1])) + rows[0][1]  # R gives its row names no heading
    labels = {place: label(top[place]) for place in run_in(top)}
    across, others = np.sort(list(labels.values())), [place for place in range(len(top)) if place not in labels]
    down, names = "age" if across[0] > OLDEST_AGE else "year", [str(one) for one in across]
    key = max(others, key=lambda place: top[place] not in ("", "X"), default=None)
    if key is None or sum(top[place] not in ("", "X") for place in others) > 1:
        return None
    header = [down if place == key else str(labels.get(place, "row")) for place in range(len(top))]
    table = Table.of_rows(path, delimiter, header, rows[1:])
    if down == "year":
        return _wide_stock(table, dict(zip(names, across.tolist(), strict=True)))
    age = _ages(table)
    table.refuse_repeats([age], "age")
    catch = np.array([_amounts(table, name) for name in names])[:, np.argsort(age)]
    return Stock(across, _span(table, "age", age), catch, np.full(catch.shape, np.nan), source=str(path))


def _wide_stock(table: Table, age_of: dict[str, int]) -> Stock:
    year = table.years()
    table.refuse_repeats([year], "year")
    names = sorted(age_of, key=age_of.__getitem__)
    years, ages = _span(table, "year", year), _span(table, "age", np.array(list(age_of.values())))
    if len(names) > len(ages):
        raise InputError(f"{table.path}: two columns of the header are for one age. Remove one.")
    catch = np.column_stack([_amounts(table, name) for name in names])[np.argsort(year)]
    return Stock(years, ages, catch, np.full(catch.shape, np.nan), source=str(table.path))
