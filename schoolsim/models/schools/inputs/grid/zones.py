"""Zone maps: rectangles, polygons, or a zone for each cell."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from schoolsim.arrays import Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.resources import GRIDS
from schoolsim.tables.boxes import BOX, extents
from schoolsim.tables.positions import describe_places, latitudes, longitudes
from schoolsim.tables.read import Table, read_table

if TYPE_CHECKING:
    from schoolsim.tables.shapes import Shape

MAX_ZONES = 1000

_RECTANGLES = ("zone", *BOX)
_CORNERS, _POINTS = ("zone", "lat_south", "lon_west"), ("zone", "lat", "lon")
_BY_CELL = (_CORNERS, ("zone", "lat_centre", "lon_centre"), _POINTS)


class _Parts(NamedTuple):
    """A map's rows or shapes."""

    numbers: Ints
    """The zone of each, from 1."""
    cells: list[Ints]
    middles: Ints
    """The cell in the middle of each, or -1."""
    names: Callable[[int], str]
    """Of one, in a message."""


def read_zones(path: str | Path, grid: Grid, *, whole: bool = True) -> Ints:
    """The zone of each cell, counted from 0. It is -1 outside a map that need not cover the ``whole`` grid."""
    return read_map(path, grid, whole=whole)[0]


def read_map(path: str | Path, grid: Grid, *, whole: bool) -> tuple[Ints, int]:
    """Likewise, with the number of its rows or shapes that hold no cell."""
    parts = _parts(Path(path), grid)
    zone = _claimed(path, parts, grid)
    if (left := zone == 0).any() and whole:
        raise InputError(
            f"{path}: no zone holds the cells centred at {describe_places(grid.lat[left], grid.lon[left])}. "
            "Give grid.zones a map that covers every cell."
        )
    for part in np.flatnonzero(~np.isin(parts.numbers, zone))[:1]:
        raise _fault(path, parts, part, "holds no ocean cell. Use a map without it")
    return zone - 1, sum(not len(cells) for cells in parts.cells)


def read_regions(path: str | Path, grid: Grid) -> list[Ints]:
    """The cells of each zone of a map that need not cover the grid, nor lie within it.

    A zone too small to hold a cell's centre takes the cells that hold the middles of its rectangles or shapes.
    """
    numbers, _, middle, _ = parts = _parts(Path(path), grid)
    zone = _claimed(path, parts, grid)
    return [
        np.flatnonzero(zone == number) if number in zone else np.unique(middle[(numbers == number) & (middle >= 0)])
        for number in range(1, numbers.max() + 1)
    ]


def describe_zones(zone: Ints, empty_parts: int, cut_off: int) -> str:
    counts = ", ".join(f"{count:,} in zone {number}" for number, count in enumerate(np.bincount(zone), 1))
    left = [f"{empty_parts:,} of the map's rows or shapes, which hold no cell of the sea"] * bool(empty_parts)
    left += [f"{cut_off:,} cells that are cut off from the bulk of their zone"] * bool(cut_off)
    return f"Cells: {counts}. Left out: {'; '.join(left) or 'nothing'}."


def _fault(path: str | Path, parts: _Parts, part: int, problem: str) -> InputError:
    return InputError(f"{path}, {parts.names(part)}: zone '{parts.numbers[part]}' {problem}.")


def _claimed(path: str | Path, parts: _Parts, grid: Grid) -> Ints:
    """The zone of each cell from 1, or 0."""
    numbers, claimed_by = parts.numbers, np.full(grid.n_cells, -1)
    if gaps := sorted(set(range(1, numbers.max())) - set(numbers.tolist())):
        raise InputError(f"{path}: there is no zone {gaps[0]}. Number the zones from 1 without gaps.")
    for part, cells in enumerate(parts.cells):
        clashes = cells[(claimed_by[cells] >= 0) & (numbers[claimed_by[cells]] != numbers[part])][:1]
        if clashes.size:
            other, place = claimed_by[clashes[0]], describe_places(grid.lat[clashes], grid.lon[clashes])
            taken = f"which {parts.names(other)} puts in zone {numbers[other]}"
            raise _fault(path, parts, part, f"takes the cell centred at {place}, {taken}. Give each cell one zone")
        claimed_by[cells] = part
    return np.where(claimed_by < 0, 0, numbers[claimed_by])


def _parts(path: Path, grid: Grid) -> _Parts:
    if path.parent != GRIDS:  # a built-in map need not wait for the library
        from schoolsim.tables.shapes import read_shapes

        if (shapes := read_shapes(path)) is not None:
            return _of_shapes(path, shapes, grid)
    table = read_table(path, _RECTANGLES, *_BY_CELL)
    numbers, middles = table.integers("zone", 1, MAX_ZONES), np.full(len(table.lines), -1)
    if table.has("lat_north") or table.has("lon_east"):
        if not table.has(*_RECTANGLES):
            raise InputError(f"{table.path}: rectangles need all of {', '.join(_RECTANGLES)}. Add the rest.")
        south, north, west, width = extents(table)
        cells, middles = _in_rectangles(table, grid), grid.locate((south + north) / 2, west + width / 2)
    else:
        cells = _at_points(table, grid)
        if table.has(*_POINTS) and (polygons := _as_polygons(table, grid, cells)):
            return polygons
    return _Parts(numbers, cells, middles, lambda row: f"line {table.lines[row]}")


def _as_polygons(table: Table, grid: Grid, cells: list[Ints]) -> _Parts | None:
    """Points are corners if they go round polygons, and these hold other cells than the points' own."""
    from schoolsim.tables.shapes import outlines

    if (shapes := outlines(table)) is None:
        return None
    parts = _of_shapes(table.path, shapes, grid)
    return parts if np.setdiff1d(np.concatenate(parts.cells), np.concatenate(cells)).size else None


def _of_shapes(path: Path, shapes: "list[Shape]", grid: Grid) -> _Parts:
    """Shapes with no numbers are numbered in their order, and those of one name are one zone."""
    labels = [one.label.removesuffix(".0") or f"shape {place}" for place, one in enumerate(shapes)]
    if all(label.isdecimal() for label in labels):
        numbers = np.array([min(int(label), MAX_ZONES + 1) for label in labels])
    else:
        numbers = pd.factorize(np.array(labels))[0] + 1
    if numbers.min() < 1 or numbers.max() > MAX_ZONES:
        raise InputError(f"{path}: its zones are not numbered from 1 to at most {MAX_ZONES}. Give each a field zone.")
    middles = np.array([grid.locate(*one.outline.representative_point().coords[0][::-1]) for one in shapes])
    cells: list[Ints] = [np.flatnonzero(one.holds(grid.lat, grid.lon)) for one in shapes]
    return _Parts(numbers, cells, middles, lambda place: f"shape {place + 1}")


def _in_rectangles(table: Table, grid: Grid) -> list[Ints]:
    """The cells whose centres each rectangle holds. A rectangle owns its south and west edges."""
    south, north, west, width = extents(table)
    lat, lon = grid.lat + 1e-9, grid.lon + 1e-9  # so that rounding cannot move a centre off an edge
    return [
        np.flatnonzero((lat >= south[row]) & (lat < north[row]) & ((lon - west[row]) % 360 < width[row]))
        for row in range(len(south))
    ]


def _at_points(table: Table, grid: Grid) -> list[Ints]:
    """The cell, if any, that each row names. Rows on land are skipped."""
    layout = next(layout for layout in _BY_CELL if table.has(*layout))
    inward = grid.size_degrees / 20 if layout == _CORNERS else 0  # corners may have been rounded
    cells = grid.locate(latitudes(table, layout[1]) + inward, longitudes(table, layout[2]) + inward)
    return [cell[cell >= 0] for cell in cells[:, None]]
