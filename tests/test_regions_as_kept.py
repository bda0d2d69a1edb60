"""One region across 180°, in each form in which people keep it."""

import json
import zipfile

import numpy as np
import pytest
import shapefile

import schoolsim
from schoolsim import Closure, InputError, load_scenario
from schoolsim.loop.controls import controlled_effort
from schoolsim.models.schools.conditioning.places import zone_table
from schoolsim.models.schools.inputs.grid.zones import read_zones
from schoolsim.models.world import Plan
from tests.oceans import open_grid

RING = [(170, -5), (170, 5), (-170, 5), (-170, -5), (170, -5)]
WKT = "POLYGON ((" + ", ".join(f"{x} {y}" for x, y in RING) + "))"
HALVES = [[[(west, -5), (west + 10, -5), (west + 10, 5), (west, 5), (west, -5)]] for west in (170, -180)]
FORMS = {
    "box.csv": "zone,lat_min,lat_max,lon_min,lon_max\n1,-5,5,170,-170\n",
    "closed.csv": "zone,lon,lat\n" + "".join(f"1,{x % 360},{y}\n" for x, y in RING),
    "open.csv": "zone,lon,lat\n" + "".join(f"1,{x},{y}\n" for x, y in RING[:-1]),
    "one.geojson": json.dumps({"type": "Polygon", "coordinates": [RING]}),
    "cut.json": json.dumps(
        {"features": [{"properties": {"Zone": 1.0}, "geometry": {"type": "MultiPolygon", "coordinates": HALVES}}]}
    ),
    "plain.wkt": WKT,
    "table.csv": f'WKT,zone\n"{WKT}",1\n',
}
GRID = open_grid(4, 8, lon_west=160.0)
INSIDE = (np.abs(GRID.lat) < 5) & (np.abs(GRID.lon - 180) < 10)


@pytest.fixture(params=[*FORMS, "r.shp", "r.zip"])
def region(request, tmp_path):
    if request.param in FORMS:
        (tmp_path / request.param).write_text(FORMS[request.param])
    else:
        with shapefile.Writer(tmp_path / "r") as writer:
            writer.field("NAME", "C")
            writer.poly([RING])
            writer.record("a park")
        with zipfile.ZipFile(tmp_path / "r.zip", "w") as archive:
            for ending in ("shp", "dbf", "shx"):
                archive.write(tmp_path / f"r.{ending}", f"park/R.{ending.upper()}")
    return tmp_path / request.param


def test_it_is_the_same_zone_and_the_same_closure(region, caplog):
    assert (read_zones(region, GRID, whole=False) == 0).tolist() == INSIDE.tolist()
    with caplog.at_level("INFO", "schoolsim"):
        assert len(zone_table(str(region), "", 1)) == 8 and "Cells: 8 in zone 1. Left out: nothing." in caplog.text
    ones = np.ones(GRID.n_cells, int)
    plan = Plan([("a", "a")], 1, 0 * ones, ones, ones, 1.0 * ones, (GRID.lat, GRID.lon))
    assert (controlled_effort(plan, [], [Closure(shapes=[str(region)])]) == 0).tolist() == INSIDE.tolist()


def test_a_hole_is_left_out_and_a_list_of_cells_is_no_polygon(tmp_path):
    (path := tmp_path / "z.txt").write_text(WKT[:-1] + ", (-179 1, -176 1, -176 4, -179 4, -179 1))")
    assert (read_zones(path, GRID, whole=False) == 0).sum() == 7
    path.write_text("zone,lat,lon\n1,2.5,172.5\n1,2.5,177.5\n1,7.5,177.5\n1,7.5,172.5\n")
    assert (read_zones(path, GRID, whole=False) == 0).sum() == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("POLYGON ((0 0, 500000 0, 500000 900000, 0 0))", "EPSG:4326"),
        ('{"type": "Point", "coordinates": [170, 0]}', "encloses nothing"),
        ('{"type": "Polygon", "coordinates": [[', "cannot be read"),
        ('{"features": []}', "no polygon"),
        (f"{WKT}\n{WKT}", "shape 2: zone '2' takes the cell"),
    ],
)
def test_bad_shapes_are_named(tmp_path, text, message):
    (path := tmp_path / "z.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_zones(path, GRID, whole=False)


def test_check_counts_the_cells_and_a_closure_finds_its_file_beside_the_scenario(tmp_path, shell):
    (tmp_path / "z.csv").write_text(FORMS["box.csv"] + "1,20,25,10,15\n")
    (tmp_path / "tiny.wkt").write_text("POLYGON ((170 0, 171 0, 171 1, 170 0))")
    (path := tmp_path / "s.toml").write_text(
        'extends = "wcpo-1"\ngrid = {cells = "ocean", zones = "z.csv"}\ntagging.releases = 0\ntime.first_year = 1995\n'
        '[[mse.measures.park.closures]]\nshapes = ["tiny.wkt"]\n'
    )
    assert "Cells: 8 in zone 1. Left out: 1 of the map's rows" in shell("check", path).out
    with pytest.raises(InputError, match="holds the centre of no cell"):
        schoolsim.mse(load_scenario(path), tmp_path / "out", "park")
