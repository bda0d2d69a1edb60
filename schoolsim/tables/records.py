"""The rows under a header, from delimited text or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from schoolsim.errors import InputError
from schoolsim.tables.files import decode, is_workbook, read_bytes

MAX_ROWS = 3_000_000
MAX_TITLE_LINES = 200

Layout = Sequence[str]
"""The columns that one kind of table must have."""
Rows = Iterator[tuple[int, Sequence[str]]]
"""Each row's line number and fields."""

_DELIMITERS = ",;\t| "
_SYNONYMS = {
    "year": ("yy", "yr", "yyyy"),
    "month": ("mm", "mon"),
    "quarter": ("qtr",),
    "lat": ("latitude",),
    "lon": ("longitude", "long"),
    "lat_centre": ("lat_center",),
    "lon_centre": ("lon_center",),
    "lat5": ("lat_short",),
    "lon5": ("lon_short",),
    "lat_south": ("lat_min", "min_lat", "latmin", "minlat", "ymin"),
    "lat_north": ("lat_max", "max_lat", "latmax", "maxlat", "ymax"),
    "lon_west": ("lon_min", "min_lon", "lonmin", "minlon", "xmin"),
    "lon_east": ("lon_max", "max_lon", "lonmax", "maxlon", "xmax"),
    "flag": ("flag_id", "flag_code"),
}
_STANDARD_NAME = {synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms}


@dataclass(frozen=True)
class Records:
    """A header, in standard names, and the rows that follow it."""

    header: list[str]
    rows: Rows
    delimiter: str
    """Empty for a workbook."""


def read_records(path: Path, layouts: Sequence[Layout], words: Collection[str] = ()) -> Records:
    """Finds the first row that names all the columns of one layout. What is above it is a title."""
    data = read_bytes(path)
    readings = _sheets(path, data) if is_workbook(data) else _splittings(path, decode(path, data, words))
    found: list[Records] = []
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for delimiter, rows in readings:
        for line, fields in islice(rows, MAX_TITLE_LINES):
            header = [_column_name(field) for field in fields]
            if any(set(layout) <= set(header) for layout in layouts):
                found.append(Records(header, rows, delimiter))
                break
            for layout in layouts:
                lacking = [name for name in layout if name not in header]
                if len(layout) - len(lacking) > nearest[0]:
                    nearest = (len(layout) - len(lacking), line, lacking)
        if found and delimiter:
            break
    if len(found) > 1:
        raise InputError(f"{path}: {len(found)} sheets hold such a table. Keep one sheet in each file.")
    if found:
        return found[0]
    _, line, lacking = nearest
    problem = f", line {line}: the header lacks {', '.join(lacking)}" if lacking else ": no header was found"
    raise InputError(f"{path}{problem}. The table needs the columns {', '.join(layouts[0])}.")


def find_rows(path: Path, is_first: Callable[[list[str]], bool]) -> tuple[str, list[tuple[int, list[str]]]]:
    """For a table whose columns have no names: its delimiter, and its rows from the first on. None are blank."""
    data = read_bytes(path)
    for delimiter, rows in _sheets(path, data) if is_workbook(data) else _splittings(path, decode(path, data)):
        trimmed = ((line, _trimmed(fields)) for line, fields in rows)
        for line, fields in islice(trimmed, MAX_TITLE_LINES):
            if fields and is_first(fields):
                return delimiter, [(line, fields), *(row for row in trimmed if row[1])]
    return "", []


def _trimmed(fields: Sequence[str]) -> list[str]:
    trimmed = [field.strip() for field in fields]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed


def _column_name(field: str) -> str:
    """'Lat. south (degrees)' gives 'lat_south'."""
    name = re.sub(r"[\W_]+", "_", re.sub(r"[(\[].*[)\]]", "", field.lower())).strip("_")
    return _STANDARD_NAME.get(name, name)


def _splittings(path: Path, text: str) -> Iterator[tuple[str, Rows]]:
    """The text split at each delimiter in turn."""
    if (count := text.count("\n")) > MAX_ROWS + 1:
        raise _too_long(path, count)
    lines = re.findall(r".*\n?", text)
    for delimiter in _DELIMITERS:
        yield delimiter, _split(path, lines, delimiter)


def _split(path: Path, lines: list[str], delimiter: str) -> Rows:
    source = (" ".join(line.split()) for line in lines) if delimiter == " " else lines
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for fields in reader:
            if reader.line_num > line + MAX_TITLE_LINES or (reader.line_num == len(lines) > line):
                raise csv.Error
            yield line, fields
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: a field never ends. Close its quotation mark.") from error


def _sheets(path: Path, data: bytes) -> Iterator[tuple[str, Rows]]:
    import openpyxl

    try:
        sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # some writers record a wrong size
        contents = [list(islice(sheet.iter_rows(values_only=True), MAX_ROWS + 1)) for sheet in sheets]
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: the workbook cannot be read ({error}). Save it again.") from error
    for rows in contents:
        if len(rows) > MAX_ROWS:
            raise _too_long(path, len(rows))
        yield "", enumerate((["" if cell is None else str(cell) for cell in row] for row in rows), start=1)


def _too_long(path: Path, count: int) -> InputError:
    return InputError(f"{path}: it has {count:,} lines, and the limit is {MAX_ROWS:,}. Pool or cut its rows.")
