"""What M3 is fitted to, and how it is taken from observed.nc."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.datasets.steps import year_shares, years_of
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

LONGEST_GAP_YEARS = 3
"""Between two positions of one tag."""


class Tracks(NamedTuple):
    """A row for each position of an electronic tag, sorted by tag and time. All count from 0."""

    tag: Ints
    stock: Ints
    """-1 if unknown."""
    step: Ints
    """Seasons since the start of the first year."""
    zone: Ints


@dataclass(frozen=True, eq=False)
class Data:
    """A stratum is a (year, season, zone, fleet). What was not observed is NaN, or a count of 0."""

    years: Ints
    stocks: list[str]
    zones: list[str]
    fleets: list[str]
    season_years: Floats
    spawning_season: int
    """From 0, but never the first."""
    length_edges_cm: Floats
    natural_mortality: Floats
    """By (stock, age), as are the next four."""
    mean_length: Floats
    length_sd: Floats
    mean_weight: Floats
    maturity: Floats
    steepness: Floats
    """By stock, as are the next two."""
    spawning_zone: Ints
    spawning_index_sd: Floats
    moves: Bools
    """Those that are possible, by (stock, season, zone, zone to)."""
    flat_topped: Bools
    """By fleet, as are the next three."""
    catch_sd: Floats
    index_sd: Floats
    largest_sample_size: Floats
    effort: Floats
    """By stratum, as are the next two."""
    catch: Floats
    index: Floats
    spawning_index: Floats
    """By (year, stock)."""
    lengths: Floats
    """Fish by (stratum, length)."""
    origins: Floats
    """Fish by (stratum, stock)."""
    tracks: Tracks


def is_for_m3(observed: xr.Dataset) -> bool:
    return "told_moves" in observed


def from_observed(observed: xr.Dataset, rule: Assessment) -> Data:
    if not is_for_m3(observed):
        raise InputError("m3 needs the data of mixing stocks. Run the bluefin scenario, or one that extends it.")
    years, n_seasons = np.unique(years_of(observed)), observed.sizes["season"]
    if observed.sizes["time"] != len(years) * n_seasons:
        raise InputError("m3 needs whole years of data. Leave out the last year's seasons.")
    names = observed["fishery_fleet"].values.tolist()
    fleets, zones = list(dict.fromkeys(names)), observed["zone_name"].values.tolist()
    fleet, zone = [fleets.index(name) for name in names], observed["fishery_zone"].values - 1

    def by_stratum(name: str, absent: float) -> Floats:
        values = observed[name].values
        dense = np.full((len(values), len(zones), len(fleets), *values.shape[2:]), absent)
        dense[:, zone, fleet] = values
        return dense.reshape(len(years), n_seasons, *dense.shape[1:])

    def told(name: str) -> np.ndarray:
        return observed[f"told_{name}"].transpose("stock", ...).values

    middles, each_fleet = observed["length"].values, np.ones(len(fleets))
    spawning_season, index_sd = observed["told_spawning_season"].item() - 1, observed["told_effort_sd"].item()
    return Data(
        years=years,
        stocks=observed["stock"].values.tolist(),
        zones=zones,
        fleets=fleets,
        season_years=year_shares(observed)[:n_seasons],
        spawning_season=spawning_season,
        length_edges_cm=2 * middles[0] * np.arange(len(middles) + 1),
        natural_mortality=told("natural_mortality"),
        mean_length=told("mean_length"),
        length_sd=told("length_sd"),
        mean_weight=told("weight_coefficient")[:, None] * told("mean_length") ** told("weight_exponent")[:, None],
        maturity=told("maturity"),
        steepness=told("steepness"),
        spawning_zone=told("spawning_zone") - 1,
        spawning_index_sd=np.full(observed.sizes["stock"], index_sd),
        moves=told("moves") > 0,
        flat_topped=observed["told_flat_topped"].values[[names.index(name) for name in fleets]] > 0,
        catch_sd=observed["told_catch_sd"].item() * each_fleet,
        index_sd=index_sd * each_fleet,
        largest_sample_size=rule.largest_sample_size * each_fleet,
        effort=by_stratum("effort", 0.0),
        catch=by_stratum("catch", np.nan),
        index=by_stratum("vulnerable_index", np.nan),
        spawning_index=observed["spawning_index"].values[spawning_season::n_seasons],
        lengths=by_stratum("length_frequency", 0.0),
        origins=by_stratum("stock_of_origin", 0.0),
        tracks=_tracks(observed),
    )


def _tracks(observed: xr.Dataset) -> Tracks:
    if "track_zone" not in observed:
        return Tracks(*np.zeros((4, 0), int))
    zones = observed["track_zone"].values
    tag, later = np.nonzero(zones)
    stock, start = (observed[name].values[tag] for name in ("track_stock", "track_start"))
    return Tracks(tag, stock - 1, start + later, zones[tag, later] - 1)
