"""Regions as GIS programs keep them: GeoJSON, a shapefile, WKT, or a table of WKT, corners or boxes."""

import io
import json
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from struct import error as struct_error
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape as from_geojson

from schoolsim.arrays import Bools, Floats
from schoolsim.errors import InputError
from schoolsim.tables.boxes import BOX, extents
from schoolsim.tables.files import MAX_TABLE_BYTES, decode, is_workbook, opening, read_bytes
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import Table, read_table

_NUMBERED_BY = ("zone", "region", "area")
_WKT = re.compile(r"(?:MULTI)?POLYGON\s*Z?\s*\([-+\d\s.,()eE]*\)", re.IGNORECASE)
_WKT_COLUMNS = ("wkt", "geometry", "geom", "the_geom")
_FAULTS = (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError, ShapelyError, struct_error)


class Shape(NamedTuple):
    label: str
    """The value of its field zone, region or area, if it has one."""
    outline: shapely.Geometry

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        """A shape owns its south and west edges."""
        turns = (lon % 360 + turn + 1e-9 for turn in (-720, -360, 0, 360))
        return np.any([shapely.contains_xy(self.outline, one, lat + 1e-9) for one in turns], axis=0)


def read_shapes(path: Path) -> list[Shape] | None:
    """None for a table that has no column of WKT."""
    try:
        found = _features(path)
        shapes = None if found is None else [_shape(path, *one) for one in found]
    except InputError:
        raise
    except _FAULTS as error:
        raise InputError(f"{path}: its shapes cannot be read ({error}). Export them again, as GeoJSON.") from None
    if shapes == []:
        raise InputError(f"{path}: it has no polygon. Add one.")
    return shapes


def read_area(path: Path) -> list[Shape]:
    """Any of the forms, where all the shapes together are one area."""
    if (shapes := read_shapes(path)) is not None:
        return shapes
    table = read_table(path, BOX, ("lat", "lon"), optional=("zone",))
    if table.has(*BOX):
        south, north, west, width = extents(table)
        return [Shape("", one) for one in shapely.box(west, south, west + width, north)]
    if (shapes := outlines(table)) is None:
        raise InputError(f"{path}: its points do not go round a polygon. List its corners in order.")
    return shapes


def outlines(table: Table) -> list[Shape] | None:
    """Of a table of lat and lon, if each zone's points in order go round one polygon or several."""
    points = np.column_stack([longitudes(table, "lon"), latitudes(table, "lat")])
    labels = np.array([one.strip() for one in table.columns["zone"]] if table.has("zone") else [""] * len(points))
    shapes = []
    for label in dict.fromkeys(labels):
        for ring in _rings(points[labels == label]):
            if len(ring) < 3 or not (polygon := shapely.Polygon(_unbroken(ring))).is_valid:
                return None
            shapes.append(Shape(str(label), polygon))
    return shapes


def _rings(points: Floats) -> Iterator[Floats]:
    """One ends where it comes back to its start."""
    while len(points):
        back = np.flatnonzero((points[3:] == points[0]).all(axis=1))
        ring, points = np.split(points, [back[0] + 4 if len(back) else len(points)])
        yield ring


def _unbroken(ring: Floats) -> Floats:
    """An edge goes the short way round. It may be longer from -180 to 180, or up to 270° where longitudes pass 180."""
    steps = np.diff(ring[:, 0], prepend=ring[0, 0])
    is_break = (np.abs(steps) > (270 if ring[:, 0].max() > 180 else 180)) & (np.abs(steps) != 360)
    return np.column_stack([ring[:, 0] - 360 * np.cumsum(np.sign(steps) * is_break), ring[:, 1]])


def _shape(path: Path, fields: Mapping[str, Any], outline: shapely.Geometry) -> Shape:
    parts = shapely.get_parts(shapely.get_parts(outline))
    if outline.is_empty or any(part.geom_type != "Polygon" for part in parts):
        raise InputError(f"{path}: it has a {outline.geom_type} that encloses nothing. Give polygons only.")
    if not (np.abs(outline.bounds) <= (360, 90, 360, 90)).all():
        raise InputError(
            f"{path}: its positions are not longitude and then latitude, in degrees. Export it in EPSG:4326."
        )
    polygons = []
    for part in parts:
        shell, *holes = (_unbroken(shapely.get_coordinates(ring)) for ring in shapely.get_rings(part))
        beside = (hole + np.array([360, 0]) * round((shell[:, 0].mean() - hole[0, 0]) / 360) for hole in holes)
        polygons.append(shapely.make_valid(shapely.Polygon(shell, list(beside))).buffer(0))
    named = {name.lower(): value for name, value in fields.items()}
    return Shape(
        next((str(named[name]).strip() for name in _NUMBERED_BY if name in named), ""), shapely.union_all(polygons)
    )


def _features(path: Path) -> list[tuple[Mapping[str, Any], shapely.Geometry]] | None:
    with opening(path):
        if path.suffix.lower() == ".shp":
            beside = {one.suffix.lower(): one for one in path.parent.iterdir() if one.stem.lower() == path.stem.lower()}
            return _of_shapefile(path, lambda suffix: read_bytes(beside[suffix]) if suffix in beside else None)
        if zipfile.is_zipfile(path) and (found := _of_zipped_shapefile(path)) is not None:
            return found
    text = "" if is_workbook(data := read_bytes(path)) else decode(path, data).strip()
    if text.startswith("{"):
        whole = json.loads(text)
        features = whole.get("features", [whole])
        return [(one.get("properties") or {}, from_geojson(one.get("geometry", one))) for one in features]
    if _WKT.match(text.removeprefix("SRID=4326;")):
        return [({}, shapely.from_wkt(one)) for one in _WKT.findall(text)]
    if not _WKT.search(text):
        return None
    table = read_table(path, *((name,) for name in _WKT_COLUMNS), optional=_NUMBERED_BY)
    rows = (dict(zip(table.columns, row, strict=True)) for row in zip(*table.columns.values(), strict=True))
    return [(row, shapely.from_wkt(row[next(filter(table.has, _WKT_COLUMNS))])) for row in rows]


def _of_zipped_shapefile(path: Path) -> list[tuple[Mapping[str, Any], shapely.Geometry]] | None:
    with zipfile.ZipFile(path) as archive:
        members = {one.filename.lower(): one for one in archive.infolist() if "__macosx" not in one.filename.lower()}
        stems = [name.removesuffix(".shp") for name in members if name.endswith(".shp")]
        if len(stems) > 1 or (stems and sum(one.file_size for one in members.values()) > MAX_TABLE_BYTES):
            raise InputError(f"{path}: it has several shapefiles, or is too large. Unpack it, and give one .shp.")

        def member(suffix: str) -> bytes | None:
            return archive.read(members[stems[0] + suffix]) if stems[0] + suffix in members else None

        return _of_shapefile(path, member) if stems else None


def _of_shapefile(path: Path, part: Callable[[str], bytes | None]) -> list[tuple[Mapping[str, Any], shapely.Geometry]]:
    import shapefile

    files: dict[str, Any] = {name: io.BytesIO(data) for name in ("shp", "dbf") if (data := part(f".{name}"))}
    try:
        reader = shapefile.Reader(**files, encodingErrors="replace")
        shapes = [from_geojson(one) for one in reader.shapes()]
        fields = [one.as_dict() for one in reader.records()] if "dbf" in files else [{}] * len(shapes)
    except (shapefile.ShapefileException, shapefile.GeoJSON_Error) as error:
        raise InputError(f"{path}: the shapefile cannot be read ({error}). Export it again.") from None
    return list(zip(fields, shapes, strict=True))
