"""Small scenarios, grids and files for the tests of the input layer."""

import numpy as np
import xarray as xr

from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.settings.scenario import SchoolScenario

PLAIN_HEADER = "year,month,lat,lon,fishery,effort"
TAG_HEADER = "year,month,lat,lon,length_cm,count"
LONGLINE_HEADER = "YY,MM,LAT5,LON5,HHOOKS,YFT_C,YFT_N"
SEINE_HEADER = "YY,MM,LAT5,LON5,DAYS,SETS_UNA,SETS_LOG,SETS_DFAD,SETS_AFAD,SETS_OTH"


def write(path, *lines):
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return str(path)


def every_month(rest, year=1990):
    return [f"{year},{month},{rest}" for month in range(1, 13)]


def fishery(gear, zone=1, *set_types):
    return {
        "gear": gear,
        "zone": zone,
        "set_types": [*set_types],
        "catchability": 0.01,
        "selectivity": "longline",
    }


def sixteen_fisheries():
    small_scale = ("philippine_small_scale", "philippine_handline", "indonesian_small_scale")
    set_types = ("log", "fad", "free_school")
    return {
        **{gear: fishery(gear, 3) for gear in small_scale},
        **{f"{name}_{zone}": fishery("purse_seine", zone, name) for zone in (4, 5) for name in set_types},
        **{f"longline_{zone}": fishery("longline", zone) for zone in range(1, 8)},
    }


def scenario(
    fisheries=None,
    years=(1990, 1990),
    cells="wcpo",
    zones="wcpo-1",
    soi_push=0.0,
    seed=1,
    releases="as-given",
    **inputs,
):
    return SchoolScenario.model_validate(
        {
            "seed": seed,
            "time": {"first_year": years[0], "last_year": years[1]},
            "grid": {"cells": cells, "zones": zones},
            "inputs": inputs,
            "movement": {"soi_push": soi_push},
            "tagging": {"releases": releases},
            "fisheries": fisheries or {"hooks": fishery("longline")},
        }
    )


def tag_file(path, *groups):
    """A .tag file with bins of 40-42 and 42-44 cm. A group is its region, year, month and two counts."""
    lines = ["# groups", f"{len(groups)} 40 2 2", " ".join("1" for _ in groups)]
    for region, year, month, *counts in groups:
        lines += [f"{region} {year} {month}", " ".join(map(str, counts)), f"40 1 {year} 12 1"]
    return write(path, *lines)


def box(south, west, size, rows, columns):
    """A grid with no land, in one zone."""
    row, column = np.indices((rows, columns)).reshape(2, -1)
    return Grid(south, west, size, row, column, np.zeros_like(row))


def sst_dataset():
    """1990 on the centres of ``box(0, 170, 5, 2, 4)``. SST is 10 + the month from 0 + a tenth of the cell."""
    values = 10 + np.arange(12.0)[:, None, None] + 0.1 * np.arange(8).reshape(2, 4)
    return xr.Dataset(
        {"sst": (("time", "lat", "lon"), values, {"units": "degC"})},
        {
            "time": ("time", 15 + 30.0 * np.arange(12), {"units": "days since 1990-01-01"}),
            "lat": [2.5, 7.5],
            "lon": [172.5, 177.5, 182.5, 187.5],
        },
    )
