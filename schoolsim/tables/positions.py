"""Latitudes and longitudes as people write them."""

import re
from collections.abc import Callable

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.tables.read import Table

POSITION_COLUMNS = (("lat", "lon"), ("lat_south", "lon_west"), ("lat_centre", "lon_centre"), ("lat5", "lon5"))

_POSITION = re.compile(r"([NSEW]?)\s*(.*?)\s*[\u00b0\u00ba]?\s*([NSEW]?)", re.DOTALL)
_HEMISPHERE = re.compile(r"(lat_?)?(hem|hemi|hemisphere|n_?s)|quad(id|rant)?")
_SIXTIETHS = r"(\d\d?(?:[.,]\d+)?)\s*"
_WITH_MINUTES = re.compile(
    rf"(-?)(\d{{1,3}})(?:\s*[\u00b0\u00baD:]\s*|\s+){_SIXTIETHS}"
    rf"(?:['\u2032\u2019: ]\s*(?:{_SIXTIETHS}(?:[\"\u2033\u201d]|'')?)?)?"
)


def latitudes(table: Table, name: str) -> Floats:
    """Degrees north, from signed numbers or the letters N and S."""
    degrees = table.convert(name, _parser(table, "N", "S"))
    table.refuse(np.abs(degrees) > 90, name, "is beyond a pole. Check that lat and lon are not swapped")
    if name == "lat":
        _require_whole(table, degrees)
    return degrees


def _require_whole(table: Table, degrees: Floats) -> None:
    """No other column may hold the minutes, or the hemisphere."""
    others = [*table.columns, *table.unused]
    minutes = [one for one in others if one in ("lat_minutes", "lat_south") and "lat_north" not in others]
    if minutes and table.has(minutes[0]) and (np.abs(table.numbers_or_nan(minutes[0]) - degrees) <= 10).all():
        minutes = []  # it is the edge of the square, and not lat_min for minutes
    sides = [one for one in table.unused if _HEMISPHERE.fullmatch(one) and (degrees >= 0).all()]
    for column in [*minutes * bool((degrees % 1 == 0).all()), *sides][:1]:
        raise InputError(
            f"{table.path}: its column {column.replace('lat_south', 'lat_min')} may be part of the position. "
            "Write each position whole, as in 2 12.5 S, and remove that column."
        )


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
            degrees = _with_minutes(parts[2], {"N": 2, "E": 3}[positive] if letter else 0) or table.number(parts[2])
        except ValueError:
            degrees = float("nan")
        if np.isnan(degrees) or letter not in ("", positive, negative) or (letter and degrees < 0):
            raise ValueError(
                f"is not a position. Give degrees and any minutes, with a sign or with {positive} or {negative}"
            )
        return -degrees if letter == negative else degrees

    return parse


def _with_minutes(text: str, packed_digits: int) -> float | None:
    """As in 2°12'30", 2 12.5 or, with so many digits of degrees, 0212.5."""
    if packed_digits and re.fullmatch(rf"\d{{{packed_digits + 2}}}(\.\d+)?", text):
        text = f"{text[:packed_digits]} {text[packed_digits:]}"
    if not (found := _WITH_MINUTES.fullmatch(text)):
        return None
    degrees, minutes, seconds = (float((one or "0").replace(",", ".")) for one in found.groups()[1:])
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if found[1] else 1) if max(minutes, seconds) < 60 else np.nan
