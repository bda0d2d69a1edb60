"""The tables that ``schoolsim fit m3`` reads, and the writing of simulated data as those tables."""

from typing import Any

import numpy as np
import pandas as pd

from schoolsim.arrays import Bools
from schoolsim.assessment.m3.data import Data
from schoolsim.tables.write import csv_text

STRATUM = ("year", "season", "zone", "fleet")
AT_AGE = ("natural_mortality", "mean_length", "length_sd", "mean_weight", "maturity")
BY_FLEET = ("catch_sd", "index_sd", "largest_sample_size")
COLUMNS = {
    "seasons": ("season", "months", "spawning"),
    "stocks": ("stock", "spawning_zone", "steepness", "spawning_index_sd"),
    "biology": ("stock", "age", *AT_AGE),
    "moves": ("stock", "season", "from_zone", "to_zone"),
    "fleets": ("fleet", "flat_topped", *BY_FLEET),
    "length_bins": ("length_from", "length_to"),
    "catch": (*STRATUM, "effort", "catch"),
    "lengths": (*STRATUM, "length_from", "count"),
    "index": (*STRATUM, "index"),
    "spawning_index": ("year", "stock", "index"),
    "origin": (*STRATUM, "stock", "count"),
    "tags": ("tag", "stock", "year", "season", "zone"),
}
OPTIONAL = ("lengths", "index", "spawning_index", "origin", "tags")


def m3_files(data: Data) -> dict[str, str]:
    """By file name. A table with no rows is left out."""
    seasons, edges, tracks = np.arange(1, len(data.season_years) + 1), data.length_edges_cm, data.tracks
    stocks, zones = np.array([*data.stocks, None]), np.array(data.zones)
    strata, at_age = (data.years, seasons, zones, data.fleets), [getattr(data, name) for name in AT_AGE]
    year, season = np.divmod(tracks.step, len(seasons))
    columns: dict[str, list[Any]] = {
        "seasons": [seasons, 12 * data.season_years, (seasons - 1 == data.spawning_season).astype(int)],
        "stocks": [data.stocks, zones[data.spawning_zone], data.steepness, data.spawning_index_sd],
        "biology": _rows(data.maturity >= 0, (stocks, np.arange(data.maturity.shape[1])), *at_age),
        "moves": _rows(data.moves, (stocks, seasons, zones, zones)),
        "fleets": [data.fleets, data.flat_topped.astype(int), *(getattr(data, name) for name in BY_FLEET)],
        "length_bins": [edges[:-1], edges[1:]],
        "catch": _rows(np.isfinite(data.catch) | (data.effort > 0), strata, data.effort, data.catch),
        "lengths": _rows(data.lengths > 0, (*strata, edges), data.lengths),
        "index": _rows(data.index > 0, strata, data.index),
        "spawning_index": _rows(data.spawning_index > 0, (data.years, stocks), data.spawning_index),
        "origin": _rows(data.origins > 0, (*strata, stocks), data.origins),
        "tags": [tracks.tag + 1, stocks[tracks.stock], data.years[year], seasons[season], zones[tracks.zone]],
    }
    tables = {name: pd.DataFrame(dict(zip(COLUMNS[name], values, strict=True))) for name, values in columns.items()}
    return {f"{name}.csv": csv_text(table) for name, table in tables.items() if len(table)}


def _rows(wanted: Bools, labels: tuple[Any, ...], *values: np.ndarray) -> list[Any]:
    """A column for each axis, and one for each array."""
    places = np.nonzero(wanted)
    keys = [np.asarray(names)[place] for names, place in zip(labels, places, strict=True)]
    return keys + [one[places] for one in values]
