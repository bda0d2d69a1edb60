"""The catches that drive fisheries, and the cells over which each is spread.

A table of `year, fishery, catch` drives the fisheries whose `driven_by` gives its unit. A missing row is no catch.

| Further columns | Meaning |
|---|---|
| `quarter` or `month` | A quarter's or a year's catch is shared among its months by their effort, or else evenly |
| `zone` | one of the fishery's zones; without it, all of them |
| `lat, lon` | a cell; rows in one cell are added. One on a coast or just outside the fishery's zones goes to its nearest cell. Those further off are dropped, and are an error if they hold a tenth of the catch |

Such a fishery follows the effort of a plain table that names it, or of a commission's file of its gear. Where there is
none, its `grounds` decide.
"""  # noqa: E501

from collections import defaultdict

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.effort_files import fisheries_in, fishery_numbers
from schoolsim.models.schools.inputs.fishing.grounds import fishing_grounds
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.months import describe_years
from schoolsim.models.schools.inputs.ready import Effort, Quotas
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sphere import great_circle_km
from schoolsim.tables.dates import read_dated_table
from schoolsim.tables.positions import POSITION_COLUMNS, latitudes, longitudes
from schoolsim.tables.read import KINDS, UNITS, Table

ANYWHERE = -1
_MOVED_CELLS, _MOST_DROPPED, _ADD_ZONE = 1.5, 0.1, "Add to its other_zones"
_UNITS = dict.fromkeys(["t", "mt", "tonnes", "tons"], "tonnes") | dict.fromkeys(
    ["no", "nr", "number", "numbers", "fish"], "fish"
)
_UNITS |= dict.fromkeys(["kg", "lb", "lbs", "kt", "thousands"], "neither")
_KEYS = ["month", "fishery", "zone", "cell"]
_OPTIONAL = ("quarter", "month", "zone", *(name for position in POSITION_COLUMNS for name in position))


def with_catches(
    scenario: SchoolScenario, grid: Grid, effort: Effort, mean_sst: Floats
) -> tuple[Effort, Quotas | None, list[str]]:
    """Gives each catch the entries that take it: those of its known effort, or else of its grounds."""
    fisheries = list(scenario.fisheries.values())
    driven = np.array([fishery.by_catch for fishery in fisheries])
    if not driven.any() and not scenario.inputs.catch:
        return effort, None, []
    rows, notes = _catch_rows(scenario, grid)
    kept = ~driven[effort.fishery]
    parts = [(*(column[kept] for column in vars(effort).values()), np.full(kept.sum(), -1))]
    grounds, sources = fishing_grounds(scenario.fisheries, grid, mean_sst)
    quotas, first, unknown, assumed = [], 0, [], defaultdict[str, list[str]](list)
    for number, own in rows.groupby("fishery"):
        weight = np.zeros((scenario.time.months, grid.n_cells))
        known = effort.fishery == number
        weight[effort.month[known], effort.cell[known]] = effort.amount[known]
        open_to = np.isin(grid.zone + 1, fisheries[number].zones)
        name = list(scenario.fisheries)[number]
        by_month, spread, by_fish = _spread(own, weight, grounds[number], open_to, grid)
        assumed[sources[number]] += [name] * bool(by_fish)
        quota, cell = spread["quota"].to_numpy(), spread["cell"].to_numpy()
        month = by_month["month"].to_numpy()
        parts.append((month[quota], cell, np.full(len(cell), number), spread["amount"].to_numpy(), first + quota))
        quotas.append((month, np.full(len(month), number), by_month["catch"].to_numpy()))
        first += len(month)
        if by_fish and known.any():
            unknown.append(f"{name} ({by_fish:.1%})")
    if unknown:
        notes.append(f"Some catch has no known effort, and goes by the fishery's grounds: {', '.join(unknown)}.")
    for source, names in assumed.items():
        notes += [f"Fishing grounds are assumed. They are {source}, for {', '.join(names)}."] * bool(source and names)
    month, cell, fishery, amount, quota = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort((month.astype(np.int64) * grid.n_cells + cell) * len(fisheries) + fishery, kind="stable")
    month, cell, fishery, quota = (column[order].astype(np.int32) for column in (month, cell, fishery, quota))
    empty = np.zeros(0, np.int64)
    when, whose, wanted = map(np.concatenate, zip(*quotas, (empty, empty, np.zeros(0)), strict=True))
    return Effort(month, cell, fishery, amount[order]), Quotas(quota, when, whose, wanted, empty), notes


def _spread(
    rows: pd.DataFrame, weight: Floats, grounds: Floats, open_to: Bools, grid: Grid
) -> tuple[pd.DataFrame, pd.DataFrame, float]:
    """One fishery's monthly quotas, their entries, and the share of its catch that had no effort to follow."""
    quotas, entries, by_fish, count = [], [], 0.0, 0
    for (zone, cell, length), part in rows.groupby(["zone", "cell", "months"]):
        cells = np.flatnonzero(open_to & ((zone == ANYWHERE) | (grid.zone == zone))) if cell == ANYWHERE else [cell]
        months, catch = part["month"].to_numpy()[:, None] + np.arange(length), part["catch"].to_numpy()
        amounts = weight[:, cells][months]
        unknown = ~amounts.any(axis=(1, 2))
        amounts[unknown] = grounds[cells]
        by_fish += catch[unknown].sum() * (cell == ANYWHERE)
        in_month = amounts.sum(axis=2)
        fished = in_month > 0
        shares = in_month / in_month.sum(axis=1, keepdims=True)
        quotas.append(pd.DataFrame({"month": months[fished], "catch": (catch[:, None] * shares)[fished]}))
        quota, place = np.nonzero(amounts[fished])
        columns = {"quota": count + quota, "cell": np.array(cells)[place], "amount": amounts[fished][quota, place]}
        entries.append(pd.DataFrame(columns))
        count += fished.sum()
    return pd.concat(quotas), pd.concat(entries), by_fish / rows["catch"].sum()


def _catch_rows(scenario: SchoolScenario, grid: Grid) -> tuple[pd.DataFrame, list[str]]:
    """Each has the first month and the number of months, the fishery, the zone and the cell, and a catch above 0."""
    years, path, notes = np.array(scenario.time.years), scenario.inputs.catch, list[str]()
    names = list(scenario.fisheries)
    table = _table(path, scenario) if path else None
    parts = [_read(table.in_years(scenario.time.years), scenario, grid, notes)] if table else []
    if parts and (unlisted := np.setdiff1d(years - years[0], parts[0]["month"] // 12)).size:
        if len(unlisted) == len(years):
            raise InputError(f"{path}: no row is in {years[0]}-{years[-1]}. Change the table or the run's years.")
        notes.append(f"The catch table has no rows for {describe_years(years[0] + unlisted)}, so nothing is caught.")
    listed = fisheries_in(table, names) if table else set()
    for number, (name, fishery) in enumerate(scenario.fisheries.items()):
        if fishery.by_catch and bool(fishery.yearly_catch) == (number in listed):
            problem, remedy = ("both", "Remove one") if number in listed else ("neither", "Give it one")
            joined = "and" if number in listed else "nor"
            raise InputError(f"fisheries.{name} has {problem} a yearly_catch {joined} rows in inputs.catch. {remedy}.")
        if fishery.yearly_catch:
            given_years, amounts = np.transpose(fishery.yearly_catch)
            catch = np.interp(years, given_years, amounts, left=0, right=0)
            columns = {"month": 12 * (years - years[0]), "months": 12, "fishery": number, "catch": catch}
            parts.append(pd.DataFrame(columns | {"zone": ANYWHERE, "cell": ANYWHERE}))
        if fishery.other_zones and not scenario.grid.simulated_zones:
            notes.append(f"{name} fishes several zones. Assessments are told that it is all in zone {fishery.zone}.")
    rows = pd.concat(parts)
    return rows[rows["month"].between(0, scenario.time.months - 1) & (rows["catch"] > 0)], notes


def _table(path: str, scenario: SchoolScenario) -> Table:
    return read_dated_table(path, ("year", "fishery", "catch"), optional=(*_OPTIONAL, *KINDS), words=scenario.fisheries)


def _read(table: Table, scenario: SchoolScenario, grid: Grid, notes: list[str]) -> pd.DataFrame:
    names, fisheries = list(scenario.fisheries), list(scenario.fisheries.values())
    month: Ints | int
    if table.has("month"):
        month, months = table.months() - 1, 1
    else:
        month, months = (3 * table.integers("quarter", 1, 4) - 3, 3) if table.has("quarter") else (0, 12)
    fishery, catch = fishery_numbers(table, names), table.numbers("catch")
    table.refuse(catch < 0, "catch", "is negative. Correct it")
    by_effort = np.array([not one.by_catch for one in fisheries])[fishery]
    table.refuse(by_effort, "fishery", "is driven by effort. Set its driven_by to 'tonnes' or 'fish'")
    table.require_one_kind(fishery)
    _check_units(table, np.array([one.driven_by for one in fisheries])[fishery])
    open_to = np.array([np.isin(np.arange(grid.n_zones) + 1, one.zones) for one in fisheries])
    if position := next((one for one in POSITION_COLUMNS if table.has(*one)), None):
        cell, catch = _cells(table, position, grid, open_to[:, grid.zone], fishery, catch, notes)
        zone = grid.zone[cell]
    else:
        cell = np.full(len(catch), ANYWHERE)
        zone = table.integers("zone", 1, grid.n_zones) - 1 if table.has("zone") else cell
        table.refuse((zone >= 0) & ~open_to[fishery, zone], "zone", f"is outside the fishery's zones. {_ADD_ZONE}")
    month = month + 12 * (table.years() - scenario.time.first_year)
    rows = pd.DataFrame(
        {"month": month, "months": months, "fishery": fishery, "zone": zone, "cell": cell, "catch": catch}
    )
    if (cell == ANYWHERE).all():
        table.refuse_repeats([rows[key].to_numpy() for key in _KEYS], "time and fishery")
    return rows.groupby([*_KEYS, "months"], as_index=False).sum()  # finer squares may share a cell


def _check_units(table: Table, driven_by: NDArray[np.str_]) -> None:
    for name in filter(table.has, UNITS):
        unit = pd.Series(table.columns[name], dtype="str").str.strip().str.lower().map(_UNITS)
        is_wrong = (unit.notna() & (unit != driven_by)).to_numpy()
        table.refuse(is_wrong, name, "is not that of the fishery's driven_by. Give tonnes or single fish to match")


def _cells(
    table: Table, position: tuple[str, str], grid: Grid, open_to: Bools, fishery: Ints, catch: Floats, notes: list[str]
) -> tuple[Ints, Floats]:
    """Each row's cell among those open to its fishery, and its catch, which is 0 if it is dropped."""
    lat, lon = latitudes(table, position[0]), longitudes(table, position[1])
    cell, km = grid.locate(lat, lon), np.zeros(len(lat))
    astray = (cell < 0) | ~open_to[fishery, cell]
    places = pd.DataFrame({"lat": lat, "lon": lon, "fishery": fishery})[astray]
    for (y, x, own), rows in places.groupby(list(places)).groups.items():
        distance = np.where(open_to[own], great_circle_km(y, x, grid.lat, grid.lon), np.inf)
        cell[rows], km[rows] = distance.argmin(), distance.min()
    is_far, share = km > _MOVED_CELLS * grid.cell_km, ratio(catch, np.bincount(fishery, catch)[fishery], otherwise=0)
    is_much = is_far & (catch > 0) & (np.bincount(fishery, share * is_far)[fishery] > _MOST_DROPPED)
    where = "puts the catch on land or off the grid, or outside the fishery's zones"
    table.refuse(is_much, position[0], f"{where}, with over a tenth of the fishery's. {_ADD_ZONE}, or remove such rows")
    for rows, done in ((astray & ~is_far, "moved to the nearest cell"), (is_far, "dropped")):
        if (count := (rows & (catch > 0)).sum()) > 0:
            most = np.bincount(fishery, share * rows).max()
            notes.append(
                f"{table.path.name}: {count:,} row(s) on land or outside their fishery's cells are {done}. "
                f"They have up to {most:.2%} of a fishery's catch."
            )
    return cell, catch * ~is_far
