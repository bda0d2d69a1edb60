"""Reads a user's tables for M3, and refuses data that the possible moves could not have given.

Give `fit m3` a folder or the files. A table is known by its file's name, and may be CSV or a workbook.

| Table | Columns | Notes |
|---|---|---|
| `seasons` | `season`, `months`, `spawning` | `spawning` is 1 for the season that starts with ageing and recruitment; not the first |
| `stocks` | `stock`, `spawning_zone`, `steepness`, `spawning_index_sd` | |
| `biology` | `stock`, `age`, `natural_mortality`, `mean_length`, `length_sd`, `mean_weight`, `maturity` | per year, cm and kg. The first age is the recruits', the last a plus group |
| `moves` | `stock`, `season`, `from_zone`, `to_zone` | each move that is possible as the season starts, staying included. This names the zones. Fish stay in a zone that has no row |
| `fleets` | `fleet`, `flat_topped`, `catch_sd`, `index_sd`, `largest_sample_size` | `flat_topped` is 0 or 1; the paper asks for at least one such fleet |
| `length_bins` | `length_from`, `length_to` | in order; the end bins take the tails |
| `catch` | `year`, `season`, `zone`, `fleet`, `effort`, `catch` | tonnes. Effort is the index of F of eq. 4. No row means no fishing; a catch of 0 or NA is not fitted |
| `lengths` | `year`, `season`, `zone`, `fleet`, `length_from`, `count` | optional, as are those below |
| `index` | `year`, `season`, `zone`, `fleet`, `index` | of vulnerable biomass, not density; one scale for all of a fleet's zones |
| `spawning_index` | `year`, `stock`, `index` | |
| `origin` | `year`, `season`, `zone`, `fleet`, `stock`, `count` | |
| `tags` | `tag`, `stock`, `year`, `season`, `zone` | a row for each position, at most 3 years apart; `stock` is NA if unknown |

Catches, samples and tracks that the `moves` rule out are refused, with their line. M3 has been tried only on simulated
data.

`export --to csv` of a `bluefin` run writes a template.
"""  # noqa: E501

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.assessment.m3.columns import MISSING, amounts, filled, names_in, places, positive, read_tables, texts
from schoolsim.assessment.m3.data import LONGEST_GAP_YEARS, Data, Tracks
from schoolsim.assessment.m3.inputs import possible_moves
from schoolsim.assessment.m3.layout import AT_AGE, BY_FLEET, STRATUM
from schoolsim.errors import InputError
from schoolsim.tables.read import Table

_NO_FISH = "is where the table moves lets no such fish be in that season. Correct one of the two"


@dataclass(frozen=True)
class _Axes:
    years: Ints
    n_seasons: int
    zones: list[str]
    fleets: list[str]
    stocks: list[str]

    @property
    def strata(self) -> tuple[int, ...]:
        return len(self.years), self.n_seasons, len(self.zones), len(self.fleets)

    def keys(self, table: Table, *names: str) -> list[Ints]:
        return [self._key(table, name) for name in names]

    def _key(self, table: Table, name: str) -> Ints:
        if name in ("year", "season"):
            first, last = (1, self.n_seasons) if name == "season" else self.years[[0, -1]]
            return table.integers(name, first, last) - first
        if name.endswith("zone"):
            return places(table, name, self.zones, "moves")
        return places(table, name, self.stocks if name == "stock" else self.fleets, f"{name}s")


def read_data(paths: Sequence[Path]) -> Data:
    tables = read_tables(paths)
    stocks, fleets, moves, catch = (tables[name] for name in ("stocks", "fleets", "moves", "catch"))
    stocks.refuse_repeats([np.array(texts(stocks, "stock"))], "stock")
    fleets.refuse_repeats([np.array(texts(fleets, "fleet"))], "fleet")
    season_years, spawning_season = _seasons(tables["seasons"])
    zones = list(dict.fromkeys(names_in(moves, "from_zone") + names_in(moves, "to_zone")))
    axes = _Axes(_years(catch), len(season_years), zones, names_in(fleets, "fleet"), names_in(stocks, "stock"))
    possible = np.zeros((len(axes.stocks), axes.n_seasons, len(zones), len(zones)), bool)
    possible[tuple(axes.keys(moves, "stock", "season", "from_zone", "to_zone"))] = True
    steepness, edges = stocks.numbers("steepness"), _edges(tables["length_bins"])
    stocks.refuse((steepness <= 0.2) | (steepness > 1), "steepness", "is not above 0.2 and at most 1. Correct it")
    effort, tonnes = amounts(catch, "effort"), amounts(catch, "catch", allow_missing=True)
    catch.refuse((effort == 0) & (tonnes > 0), "effort", "cannot take a catch. Give the effort")
    strata = axes.keys(catch, *STRATUM)
    others: dict[str, Any] = _biology(tables["biology"], axes) | {name: positive(fleets, name) for name in BY_FLEET}
    data = Data(
        axes.years,
        axes.stocks,
        zones,
        axes.fleets,
        season_years,
        spawning_season,
        edges,
        steepness=steepness,
        spawning_zone=axes.keys(stocks, "spawning_zone")[0],
        spawning_index_sd=positive(stocks, "spawning_index_sd"),
        moves=possible,
        flat_topped=fleets.integers("flat_topped", 0, 1) > 0,
        effort=filled(catch, strata, effort, axes.strata, 0.0),
        catch=filled(catch, strata, tonnes, axes.strata, np.nan),
        index=np.full(axes.strata, np.nan),
        spawning_index=np.full((len(axes.years), len(axes.stocks)), np.nan),
        lengths=np.zeros((*axes.strata, len(edges) - 1)),
        origins=np.zeros((*axes.strata, len(axes.stocks))),
        tracks=Tracks(*np.zeros((4, 0), int)),
        **others,
    )
    present = _presence(data)
    at_home = present[spawning_season - 1, data.spawning_zone, np.arange(len(axes.stocks))]
    stocks.refuse(~at_home, "spawning_zone", "is never reached in the season before spawning. Add a move to it")
    catch.refuse((tonnes > 0) & ~present[strata[1], strata[2]].any(axis=-1), "zone", _NO_FISH)
    return replace(data, **_optional(tables, axes, data, present))


def _optional(tables: dict[str, Table], axes: _Axes, data: Data, present: Bools) -> dict[str, Any]:
    def by_stratum(table: Table, column: str, like: Floats, *last: Ints) -> Floats:
        keys, values = axes.keys(table, *STRATUM), amounts(table, column, allow_missing=column == "index")
        there = present[keys[1], keys[2], last[0]] if table.has("stock") else present[keys[1], keys[2]].any(axis=-1)
        table.refuse((values > 0) & ~there, "zone", _NO_FISH)
        return filled(table, [*keys, *last], values, like.shape, float(like.flat[0]))

    found: dict[str, Any] = {}
    for name in {"index", "spawning_index"} & set(tables):
        zeros = tables[name].numbers("index", allow_missing=True) == 0
        tables[name].refuse(zeros, "index", "cannot be lognormal. Remove the row, or give a value above 0")
    if table := tables.get("index"):
        found["index"] = by_stratum(table, "index", data.index)
    if table := tables.get("spawning_index"):
        keys, values = axes.keys(table, "year", "stock"), amounts(table, "index", allow_missing=True)
        found["spawning_index"] = filled(table, keys, values, data.spawning_index.shape, np.nan)
    if table := tables.get("lengths"):
        matches = np.isclose(table.numbers("length_from")[:, None], data.length_edges_cm[:-1])
        table.refuse(matches.sum(axis=1) == 0, "length_from", "starts no bin of the table length_bins. Correct it")
        found["lengths"] = by_stratum(table, "count", data.lengths, matches.argmax(axis=1))
    if table := tables.get("origin"):
        found["origins"] = by_stratum(table, "count", data.origins, *axes.keys(table, "stock"))
    if table := tables.get("tags"):
        found["tracks"] = _tracks(table, axes, possible_moves(data), present)
    return found


def _years(catch: Table) -> Ints:
    years = catch.years()
    if len(absent := np.setdiff1d(np.arange(years.min(), years.max()), years)):
        raise InputError(f"{catch.path}: there is no row for {absent[0]}. Correct the years, or add an effort of 0.")
    return np.unique(years)


def _seasons(table: Table) -> tuple[Floats, int]:
    season = table.integers("season", 1, len(table.lines)) - 1
    months = filled(table, [season], positive(table, "months"), season.shape, 0.0)
    spawning = season[table.integers("spawning", 0, 1) > 0]
    if abs(months.sum() - 12) > 1e-6:
        raise InputError(f"{table.path}: the months add up to {months.sum():g}. Make them add up to 12.")
    if len(spawning) != 1 or spawning[0] == 0:
        raise InputError(f"{table.path}: set spawning to 1 for exactly one season, which cannot be the first.")
    return months / 12, int(spawning[0])


def _edges(table: Table) -> Floats:
    starts, ends = amounts(table, "length_from"), table.numbers("length_to")
    table.refuse(ends <= starts, "length_to", "is not above length_from. Correct it")
    table.refuse(np.append(False, starts[1:] != ends[:-1]), "length_from", "is not where the last bin ends. Correct it")
    return np.append(starts, ends[-1])


def _biology(table: Table, axes: _Axes) -> dict[str, Floats]:
    ages = table.integers("age", 0, 200)
    keys, shape = [*axes.keys(table, "stock"), ages - ages.min()], (len(axes.stocks), max(np.ptp(ages) + 1, 2))
    values = {name: (amounts if name == "maturity" else positive)(table, name) for name in AT_AGE}
    table.refuse(values["maturity"] > 1, "maturity", "is above 1. Give a share")
    at_age = {name: filled(table, keys, column, shape, np.nan) for name, column in values.items()}
    for stock, maturity in zip(axes.stocks, at_age["maturity"], strict=True):
        if np.isnan(maturity).any():
            raise InputError(f"{table.path}: {stock} has no age {ages.min() + np.isnan(maturity).argmax()}. Add it.")
        if not maturity.any():
            raise InputError(f"{table.path}: the maturity of {stock} is 0 at every age. Give some mature fish.")
    return at_age


def _presence(data: Data) -> Bools:
    """Where each stock can be, by (season, zone, stock)."""
    moves, n_seasons = possible_moves(data), len(data.season_years)
    home = reached = np.eye(len(data.zones), dtype=bool)[data.spawning_zone]
    present = np.zeros((n_seasons, *home.T.shape), bool)
    for step in range(n_seasons * len(data.zones)):
        season = (data.spawning_season + step) % n_seasons
        reached = ((reached | (home & (step % n_seasons == 0)))[..., None] & moves[:, season]).any(axis=1)
        present[season] = reached.T
    return present


def _tracks(table: Table, axes: _Axes, moves: Bools, present: Bools) -> Tracks:
    table.refuse(np.isin(texts(table, "tag"), MISSING), "tag", "is missing. Fill it in")
    tag = places(table, "tag", names_in(table, "tag"), "tags")
    stock = places(table, "stock", axes.stocks, "stocks", or_none=True)
    year, season, zone = axes.keys(table, "year", "season", "zone")
    step = year * axes.n_seasons + season
    table.refuse_repeats([tag, step], "tag and season")
    order = np.lexsort((step, tag))
    for last, row in zip([-1, *order], order, strict=False):
        if last < 0 or tag[last] != tag[row]:
            could_be = present[season[row], zone[row]] & ((stock[row] < 0) | (np.arange(len(moves)) == stock[row]))
        elif stock[last] != stock[row]:
            raise table.error(row, "stock", f"differs from this tag's on line {table.lines[last]}. Make them agree")
        elif step[row] - step[last] > LONGEST_GAP_YEARS * axes.n_seasons:
            raise table.error(row, "tag", f"was last seen over {LONGEST_GAP_YEARS} years before. Split its track")
        else:
            reached = np.eye(len(axes.zones), dtype=bool)[zone[last]]
            for between in range(step[last] + 1, step[row] + 1):
                reached = (reached[..., None] & moves[:, between % axes.n_seasons]).any(axis=1)
            could_be &= reached[:, zone[row]]
        if not could_be.any():
            raise table.error(row, "zone", "cannot be reached by this fish under the table moves. Correct one of them")
    return Tracks(tag[order], stock[order], step[order], zone[order])
