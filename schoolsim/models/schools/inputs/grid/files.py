"""The grid of a scenario, from built-in or users' tables of cells and zones.

| Name | What |
|---|---|
| `wcpo` | 250 connected 5° cells in 40°S-40°N, 110°E-150°W that are more than half ocean. Left out: south of 5°S and west of 145°E; north of 35°N and west of 140°E; the cell at 30°N 120°E |
| `ocean` | The 5° cells within the zones that are more than half sea, from 75°S to 80°N. Panama is closed, and water that land cuts off from the bulk of every zone is left out |
| `warm-pool` | The 18 cells in 5°S-10°N, 150°E-180° |
| `spc-5`, `spc-9` | The regions of SPC's yellowfin assessments, read from a published map |
| `spc-8` | Those of its 2022 skipjack assessment, likewise |
| `wcpo-1` | One zone, for any grid on the globe |
| `wcpo-2` | Zone 1 west of 180°, zone 2 east |
| `wcpo-7` | 1 and 2 north of 20°N, 6 and 7 south of 10°S, each pair split at 160°E; between them 3 west of 130°E, 4 to 160°E, 5 east of it |

Labelle (2003) lists neither his 247 cells nor his zones, so these are reconstructions. `scripts/make_grids.py`
writes them from the `global-land-mask` package.

Your own cells are a table of `lat_south, lon_west, size_degrees` (or `lat_centre, lon_centre, size_degrees`): one
size, on one lattice, anywhere. The grid may cross 180° or 0°, but a grid that circles the globe has an edge at 0°.

Zones are rectangles, `zone, lat_south, lat_north, lon_west, lon_east`, which take the cells whose centres they hold;
several may share a zone. `lat_min`, `lat_max` and the like name the same edges. A table of `lat_south, lon_west, zone` by cell also works.

Polygons take the cells whose centres they hold too. Give GeoJSON, a shapefile or its zip, WKT alone or in a table, or a table of `zone, lat, lon`
with each polygon's corners in order. A field `zone`, `region` or `area` numbers them, and otherwise their order does. An edge goes the short way
round the globe, so a polygon may cross 180°. A closure's `shapes` take the same files. `check` says how many cells each zone has.

Zones are numbered from 1 without
gaps, each has a cell, and each cell is in exactly one.
"""  # noqa: E501

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.world_ocean import sea_within, world_ocean
from schoolsim.models.schools.inputs.grid.zones import describe_zones, read_map, read_zones
from schoolsim.models.schools.settings.scenario import GridFiles
from schoolsim.resources import GRIDS
from schoolsim.scenario.section import is_file_name
from schoolsim.tables.positions import latitudes, longitudes, unwrap
from schoolsim.tables.read import Table, read_table

BUILT_IN_CELLS = ("wcpo", "ocean", "warm-pool")
BUILT_IN_ZONES = ("wcpo-1", "wcpo-2", "wcpo-7", "spc-5", "spc-8", "spc-9")
MAX_CELLS = 100_000
MAX_LATTICE = 10_000_000
"""Rows times columns of the box round the cells, land included."""

_CORNERS = ("lat_south", "lon_west", "size_degrees")
_CENTRES = ("lat_centre", "lon_centre", "size_degrees")
_TOLERANCE_CELLS = 0.02


def load_grid(files: GridFiles) -> Grid:
    """The ocean cells with the zones that are simulated, ordered west to east within south to north."""
    path, zones = _path("cells", files.cells, BUILT_IN_CELLS), zones_path(files.own_zones)
    cells = sea_within(read_zones(zones, world_ocean(), whole=False)) if files.cells == "ocean" else read_cells(path)
    return replace(cells, zone=read_zones(zones, cells))


def zones_summary(files: GridFiles, grid: Grid) -> str:
    path, whole = zones_path(files.own_zones), world_ocean() if files.cells == "ocean" else grid
    zone, empty_parts = read_map(path, whole, whole=False)
    return describe_zones(grid.zone, empty_parts * is_file_name(files.own_zones), int((zone >= 0).sum()) - grid.n_cells)


def zones_path(name: str) -> Path:
    return _path("zones", name, BUILT_IN_ZONES)


def read_cells(path: str | Path) -> Grid:
    """The cells of a table, all in one zone."""
    table = read_table(path, _CORNERS, _CENTRES)
    if len(table.lines) > MAX_CELLS:
        raise InputError(
            f"{path}: it has {len(table.lines):,} cells, and the limit is {MAX_CELLS:,}. Use larger cells."
        )
    size = _size_degrees(table)
    lat_name, lon_name, _ = _CORNERS if table.has(*_CORNERS) else _CENTRES
    to_corner = 0 if table.has(*_CORNERS) else size / 2
    south = latitudes(table, lat_name) - to_corner
    west = unwrap(longitudes(table, lon_name) - to_corner)
    table.refuse(np.abs(south + size / 2) > 90 - size / 2 + 1e-6, lat_name, "crosses a pole. Remove the cell")
    row, column = _steps(table, lat_name, south, size), _steps(table, lon_name, west, size)
    table.refuse_repeats([row, column], "cell")
    overlaps = (column + 1 - _TOLERANCE_CELLS) * size > 360
    table.refuse(overlaps, lon_name, "overlaps another cell. Use a size that divides 360")
    if (lattice := (int(row.max()) + 1) * (int(column.max()) + 1)) > MAX_LATTICE:
        raise InputError(
            f"{path}: the box round the cells holds {lattice:,} squares, and the limit is {MAX_LATTICE:,}. "
            "Use larger cells, or remove those far from the rest."
        )
    order = np.lexsort((column, row))
    return Grid(float(south.min()), float(west.min()), size, row[order], column[order], np.zeros_like(row))


def _path(key: str, value: str, built_in: tuple[str, ...]) -> Path:
    if is_file_name(value):
        return Path(value)
    if value not in built_in:
        raise InputError(f"grid.{key}: '{value}' is neither a file nor built in. {suggest(value, built_in)}")
    return GRIDS / f"{value}.csv"


def _size_degrees(table: Table) -> float:
    sizes = table.numbers("size_degrees")
    table.refuse((sizes < 1e-3) | (sizes > 180), "size_degrees", "is not from 0.001 to 180. Correct it")
    table.refuse(sizes != sizes[0], "size_degrees", f"differs from {sizes[0]:g}. Give all cells one size")
    fraction = float(Fraction(sizes[0]).limit_denominator(60))  # 0.0833 means a twelfth
    return fraction if abs(fraction / sizes[0] - 1) < 1e-3 else float(sizes[0])


def _steps(table: Table, name: str, degrees: Floats, size: float) -> Ints:
    """The place of each cell along one axis of the lattice that most cells are on."""
    steps = (degrees - degrees.min()) / size
    typical = np.angle(np.exp(2j * np.pi * steps).sum()) / (2 * np.pi)
    steps -= steps[np.argmin(np.abs((steps - typical + 0.5) % 1 - 0.5))]
    table.refuse(
        np.abs(steps - np.round(steps)) > _TOLERANCE_CELLS,
        name,
        f"is off the {size:g}-degree lattice of the other cells. Move the cell, or correct size_degrees",
    )
    return (np.round(steps) - np.round(steps).min()).astype(np.int64)
