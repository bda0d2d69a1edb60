"""Real releases and recaptures, for `condition --tags`.

| Form | What it has |
|---|---|
| One table | A row for each fish, or for `count` fish, with its release, and its recapture if there was one |
| Two: releases, then recaptures | The second names each fish's release again, or both have a column `tag_id` (or `tag`, `tag_no`, `tag_number`) |

An event has `lat` and `lon`, and `date` or else `year` and `month`. A release may have `length` in cm and `species`,
and a recapture `gear`. Where one table holds both events, a word tells them apart, before or after the name:
`rel` or `release`, and `rec`, `recap`, `recapture` or `recovery`. So `rel_lat` and `lat_recapture` are both read.

    rel_date,rel_lat,rel_lon,rel_length,rec_date,rec_lat,rec_lon,rec_gear
    2006-05-14,-6.5,41.2,52,2006-11-02,-1.0,55.3,PS
    2006-05-14,-6.5,41.2,49,,,,

| Case | Result |
|---|---|
| A release has no usable date or position, or is over 600 km from the grid's sea | Dropped, with its recapture |
| A release is nearer than that, but outside the cells | Moved into the nearest |
| A length is missing, not above 0, or beyond the bins | The fish is taken to be of the usual length |
| A recapture has no usable date, is dated before its release, or matches no release | Dropped |
| It has no position, or one over 600 km from the grid's sea | Only its date is used. Its gear's other recaptures count the more |
| The table holds several species | Error, unless `conditioning.tag_species` names one |

Each case is counted in a note.
"""  # noqa: E501

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.tags.releases import MAX_FISH
from schoolsim.sphere import great_circle_km
from schoolsim.tables.dates import months_of_dates
from schoolsim.tables.positions import usable_positions
from schoolsim.tables.read import Table, read_table

FARTHEST_KM, MOST_WEIGHT = 600.0, 10.0
_RELEASE, _RECAPTURE, _PLAIN = ("rel", "release", "released"), ("rec", "recap", "recapture", "recovery"), ()
_FIELDS = {
    "lat": ("lat", "latitude"),
    "lon": ("lon", "long", "longitude"),
    "date": ("date",),
    "year": ("year", "yr"),
    "month": ("month", "mon"),
    "length_cm": ("length_cm", "length_fl", "fork_length_cm", "fork_length", "length", "len", "fl"),
    "species": ("species", "sp", "sp_code"),
    "gear": ("gear",),
}
_COUNTS, _IDS = ("count", "number", "n", "n_fish"), ("tag_id", "tag", "tag_no", "tag_number")
Words = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TagRecords:
    """Months count from January of year 0."""

    releases: pd.DataFrame
    """month, lat, lon, cell, length_cm and count."""
    returns: pd.DataFrame
    """release_month, month, length_cm at release, km and count. By their weight, those with a km stand for all."""
    notes: Sequence[str] = ()


def read_tag_records(paths: Sequence[str], grid: Grid, longest_cm: float, species: str = "") -> TagRecords:
    if len(paths) > 2:
        raise InputError("--tags takes one table, or two: the releases and the recaptures. Join the others to those.")
    tables = sorted(map(_read, paths), key=lambda table: _roles(table)[1] is not None)
    released, recaptured = _roles(tables[0])
    if released is None or (len(tables) == 1 and recaptured is None):
        lacks = "releases" if released is None else "recaptures"
        raise InputError(f"{paths[0]}: it has no {lacks}. Give --tags their table too, or columns rel_lat and rec_lat.")
    tally = _Tally()
    fish = _events(tables[0], released).assign(count=_counts(tables[0]))
    returns = _returns_of(tables, fish, tally)
    if "species" in fish:
        kept = _species(fish["species"], species, paths[0])
        fish, returns = (
            one[one["species"].str.lower() == kept] if "species" in one else one for one in (fish, returns)
        )
    elif species:
        raise InputError(f"{paths[0]}: it has no column of species. Leave conditioning.tag_species out.")
    fish, returns = _usable_releases(fish, grid, longest_cm, tally), _usable_returns(returns, grid, longest_cm, tally)
    if fish.empty or returns.empty:
        raise InputError(
            f"{paths[0]}: no {'release' if fish.empty else 'recapture'} can be used. {tally} "
            "Check the zones, and the columns."
        )
    total, caught, located = (one["count"].sum() for one in (fish, returns, returns.dropna(subset="km")))
    used = f"{total:,.0f} releases and {caught:,.0f} recaptures are used, {located:,.0f} of them with a position."
    return TagRecords(fish, returns, [f"{' and '.join(Path(one).name for one in paths)}: {used} {tally}".strip()])


class _Tally(dict[str, float]):
    def note(self, rows: pd.DataFrame, where: Bools | pd.Series, what: str) -> pd.DataFrame:
        """Gives the other rows."""
        self[what] = rows["count"][where].sum()
        return rows[~where]

    def __str__(self) -> str:
        found = [f"{fish:,.0f} {what}" for what, fish in self.items() if fish]
        return f"There are {'; '.join(found)}." if found else ""


def _names(words: Words, field: str) -> list[str]:
    joined = [one for word in words for name in _FIELDS[field] for one in (f"{word}_{name}", f"{name}_{word}")]
    return joined or list(_FIELDS[field])


def _column(table: Table, words: Words, field: str) -> str:
    return next(filter(table.has, _names(words, field)), "")


def _read(path: str) -> Table:
    kinds = (_PLAIN, _RELEASE, _RECAPTURE)
    layouts = [(lat, lon) for words in kinds for lat in _names(words, "lat") for lon in _names(words, "lon")]
    others = [name for words in kinds for field in _FIELDS for name in _names(words, field)]
    return read_table(path, *layouts, optional=(*others, *_COUNTS, *_IDS))


def _roles(table: Table) -> tuple[Words | None, Words | None]:
    """The words in the names of its release columns, and of its recapture columns."""
    plain, release, recapture = (bool(_column(table, words, "lat")) for words in (_PLAIN, _RELEASE, _RECAPTURE))
    return (
        _RELEASE if release else _PLAIN if plain else None,
        _RECAPTURE if recapture else _PLAIN if plain and release else None,
    )


def _counts(table: Table) -> Floats:
    if not (name := next(filter(table.has, _COUNTS), "")):
        return np.ones(len(table.lines))
    counts = table.numbers(name)
    table.refuse((counts < 0) | (counts > MAX_FISH), name, "is not a number of fish. Correct it")
    return counts


def _events(table: Table, words: Words) -> pd.DataFrame:
    """What cannot be read is NaN."""
    names = {field: _column(table, words, field) for field in _FIELDS}
    if not names["lon"] or not (names["date"] or (names["year"] and names["month"])):
        lacks = _names(words, "date" if names["lon"] else "lon")[0]
        raise InputError(
            f"{table.path}: it has {names['lat']}, but not {lacks}. "
            "Give each event a date, or a year and month, and a position."
        )
    if names["date"]:
        dates = [one for kind in (words, _PLAIN, _RELEASE, _RECAPTURE) if (one := _column(table, kind, "date"))]
        month = months_of_dates(table, *dates)[0]
    else:
        year, of_year = table.numbers_or_nan(names["year"]), table.months_or_nan(names["month"])
        month = np.where((year >= 1000) & (year <= 9999) & (year % 1 == 0), 12 * year + of_year - 1, np.nan)
    lat, lon = usable_positions(table, names["lat"], names["lon"])
    events = pd.DataFrame({"month": month, "lat": lat, "lon": lon})
    length, gear = names["length_cm"], names["gear"] or _column(table, _PLAIN, "gear")
    events["length_cm"] = table.numbers_or_nan(length) if length else np.nan
    for field, name in (("species", names["species"] or _column(table, _PLAIN, "species")), ("gear", gear)):
        if name:
            events[field] = pd.Series(table.columns[name], dtype="str").str.strip()
    return events


def _returns_of(tables: list[Table], fish: pd.DataFrame, tally: _Tally) -> pd.DataFrame:
    """Each recapture, with the columns of its release, whose place and time are named release_NAME."""
    table = tables[-1]
    released, recaptured = _roles(table)
    caught = _events(table, recaptured or _PLAIN).drop(columns=["length_cm", "species"], errors="ignore")
    caught["count"] = _counts(table)
    if len(tables) == 1:
        origins = fish[caught[["month", "lat"]].notna().any(axis=1)]
    elif all(ids := [next(filter(one.has, _IDS), "") for one in tables]):
        first, second = (
            pd.Series(one.columns[name], dtype="str").str.strip() for one, name in zip(tables, ids, strict=True)
        )
        is_known = second.isin(first[~first.duplicated(keep=False) & first.ne("")]) & ~second.duplicated()
        caught = tally.note(caught, ~is_known, "recaptures that match no one release, or repeat another (dropped)")
        origins = fish.set_axis(first).loc[second[is_known]].set_axis(caught.index)
    elif released is not None and recaptured is not None:
        origins = _events(table, released)
    else:
        raise InputError(f"{table.path}: nothing links it to the releases. Give both tables a column tag_id.")
    origins = origins.drop(columns=["count", "gear"], errors="ignore")
    return origins.rename(columns={name: f"release_{name}" for name in ("month", "lat", "lon")}).join(caught)


def _species(given: pd.Series, wanted: str, path: str) -> str:
    found = list(given.str.lower().value_counts().index)
    if wanted.lower() in found or (not wanted and len(found) == 1):
        return wanted.lower() or str(found[0])
    names = [str(one) for one in given.value_counts().index]
    if wanted:
        raise InputError(f"{path}: it has no species '{wanted}'. {suggest(wanted, names)}")
    raise InputError(
        f"{path}: it holds {', '.join(names[:8])}. Choose one, as in --set conditioning.tag_species={names[0]}"
    )


def _into_the_sea(lat: Floats, lon: Floats, grid: Grid) -> tuple[Floats, Floats, Ints, Floats]:
    """The nearest point of a cell, that cell, and how far it is. That is NaN where there is no position."""
    is_known = np.isfinite(lat + lon)
    lat, lon = np.where(is_known, lat, grid.lat[0]), np.where(is_known, lon, grid.lon[0])
    cell, to_lat, to_lon, half = grid.locate(lat, lon), lat.copy(), lon.copy(), 0.49 * grid.size_degrees
    outside = pd.DataFrame({"lat": lat, "lon": lon})[cell < 0]
    for (y, x), rows in outside.groupby(["lat", "lon"]).groups.items():
        ys, xs = (
            grid.lat + (y - grid.lat).clip(-half, half),
            grid.lon + ((x - grid.lon + 180) % 360 - 180).clip(-half, half),
        )
        nearest = great_circle_km(y, x, ys, xs).argmin()
        cell[rows], to_lat[rows], to_lon[rows] = nearest, ys[nearest], xs[nearest]
    return to_lat, to_lon, cell, np.where(is_known, great_circle_km(lat, lon, to_lat, to_lon), np.nan)


def _km_to_sea(rows: pd.DataFrame, prefix: str, grid: Grid) -> Floats:
    return _into_the_sea(rows[f"{prefix}lat"].to_numpy(), rows[f"{prefix}lon"].to_numpy(), grid)[3]


def _usable_releases(fish: pd.DataFrame, grid: Grid, longest_cm: float, tally: _Tally) -> pd.DataFrame:
    fish = tally.note(fish, fish[["month", "lat"]].isna().any(axis=1), "releases with no date or position (dropped)")
    lat, lon, cell, km = _into_the_sea(fish["lat"].to_numpy(), fish["lon"].to_numpy(), grid)
    tally.note(fish, (km > 0) & (km <= FARTHEST_KM), "releases just outside the cells (moved in)")
    fish = tally.note(fish.assign(lat=lat, lon=lon, cell=cell), km > FARTHEST_KM, "releases far off the grid (dropped)")
    if fish["length_cm"].dropna().gt(longest_cm).mean() > 0.5:
        raise InputError(f"--tags: most lengths are beyond the bins, which end at {longest_cm:g}. Give them in cm.")
    tally.note(
        fish, ~(is_measured := fish["length_cm"].between(0, longest_cm, "right")), "releases with no usable length"
    )
    fish = fish.assign(length_cm=fish["length_cm"].where(is_measured), month=fish["month"].astype(int))
    return fish.loc[fish["count"] > 0, ["month", "lat", "lon", "cell", "length_cm", "count"]]


def _usable_returns(rows: pd.DataFrame, grid: Grid, longest_cm: float, tally: _Tally) -> pd.DataFrame:
    is_lost = rows["release_month"].isna() | ~(_km_to_sea(rows, "release_", grid) <= FARTHEST_KM)
    rows = tally.note(rows, is_lost, "recaptures of dropped releases")
    rows = tally.note(rows, rows["month"].isna(), "recaptures with no date (dropped)")
    rows = tally.note(rows, rows["month"] < rows["release_month"], "recaptures dated before their release (dropped)")
    off = _km_to_sea(rows, "", grid)
    tally.note(rows, off > FARTHEST_KM, "recaptures far off the grid (only their dates are used)")
    km = great_circle_km(*(rows[name].to_numpy() for name in ("release_lat", "release_lon", "lat", "lon")))
    rows = rows.assign(
        km=np.where(off <= FARTHEST_KM, km, np.nan), gear=rows["gear"].str.upper() if "gear" in rows else ""
    )
    located, caught = (
        one.groupby(rows["gear"]).transform("sum") for one in (rows["count"] * rows["km"].notna(), rows["count"])
    )
    rows = rows.assign(
        weight=rows["count"] * (caught / located).clip(upper=MOST_WEIGHT),
        length_cm=rows["length_cm"].where(rows["length_cm"].between(0, longest_cm, "right")),
    )
    rows = rows.astype({"release_month": int, "month": int})
    return rows.loc[rows["count"] > 0, ["release_month", "month", "length_cm", "km", "count", "weight"]]
