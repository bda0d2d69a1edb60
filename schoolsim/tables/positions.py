"""Latitudes and longitudes as people write them."""

import re
from collections.abc import Callable

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.tables.read import Table

POSITION_COLUMNS = (("lat", "lon"), ("lat_south", "lon_west"), ("lat_centre", "lon_centre"), ("lat5", "lon5"))

_POSITION = re.compile(r"([NSEW]?)\s*(.*?)\s*[\u00b0\u00ba]?\s*([NSEW]?)", re.DOTALL)


def latitudes(table: Table, name: str) -> Floats:
    """Degrees north, from signed numbers or the letters N and S."""
    degrees = table.convert(name, _parser(table, "N", "S"))
    table.refuse(np.abs(degrees) > 90, name, "is beyond a pole. Check that lat and lon are not swapped")
    return degrees


def longitudes(table: Table, name: str) -> Floats:
    """Degrees east as written, from -360 to 360, from signed numbers or the letters E and W."""
    degrees = table.convert(name, _parser(table, "E", "W"))
    table.refuse(np.abs(degrees) > 360, name, "is not a longitude. Give 0 to 360, or -180 to 180")
    return degrees


def usable_positions(table: Table, lat_name: str, lon_name: str) -> tuple[Floats, Floats]:
    """Both are NaN where either is missing or impossible."""
    lat, lon = (
        table.convert_or_nan(lat_name, _parser(table, "N", "S")),
        table.convert_or_nan(lon_name, _parser(table, "E", "W")),
    )
    is_usable = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    return np.where(is_usable, lat, np.nan), np.where(is_usable, lon, np.nan)


def unwrap(lon: Floats) -> Floats:
    """The same longitudes without a break, starting east of the widest gap between them."""
    lon = np.round(lon, 9) % 360
    distinct = np.unique(lon)
    gaps = np.diff(distinct, prepend=distinct[-1] - 360)
    west = distinct[np.argmax(gaps > gaps.max() - 1e-3)]
    return np.where(lon < west, lon + 360, lon)


def describe_places(lat: Floats, lon: Floats, most: int = 4) -> str:
    """The first few positions, as in '2.5N 157.5E, 7.5S 177.5W and 12 more'."""
    east = (lon[:most] + 180) % 360 - 180
    listed = ", ".join(
        f"{abs(y):g}{'S' if y < 0 else 'N'} {abs(x):g}{'W' if x < 0 else 'E'}"
        for y, x in zip(lat[:most], east, strict=True)
    )
    return listed + (f" and {len(lat) - most:,} more" if len(lat) > most else "")


def _parser(table: Table, positive: str, negative: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        parts = _POSITION.fullmatch(text.upper())
        assert parts is not None  # every part is optional
        letter = parts[1] + parts[3]
        try:
            degrees = table.number(parts[2])
        except ValueError:
            degrees = float("nan")
        if np.isnan(degrees) or letter not in ("", positive, negative) or (letter and degrees < 0):
            raise ValueError(f"is not a position. Give decimal degrees, with a sign or with {positive} or {negative}")
        return -degrees if letter == negative else degrees

    return parse
