"""Run folders for the report's tests."""

import json

import numpy as np
import xarray as xr

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import write_dataset

AWKWARD_NAMES = ["<script>alert('x')</script>", '_"quoted" & $\\frac$', "まぐろ延縄"]


def folder_of(path, truths):
    """A folder with these truths and nothing observed, as another operating model might write."""
    folder = RunFolder(path)
    (path / "run.json").write_text(json.dumps({"format_version": 1, "sources": {}, "notes": []}))
    (path / "scenario.toml").write_text('extends = "wcpo-1"')
    for number, truth in enumerate(truths, 1):
        folder.realisation(number).mkdir()
        write_dataset(truth, folder.realisation(number) / "truth.nc")
        write_dataset(xr.Dataset(), folder.realisation(number) / "observed.nc")
    return folder


def two_stocks(scale=1.0):
    """Three annual steps, and no zones, cells, tags or lengths."""
    return xr.Dataset(
        {
            "biomass": (("stock", "time"), scale * np.array([[1.0, 2, 3], [10, 20, 30]])),
            "recruitment": (("time", "stock"), np.ones((3, 2))),
            "b_over_b_msy": (("time", "stock"), np.ones((3, 2))),
            "msy": ("stock", [500.0, 7000.0]),
        },
        {"time": np.array(["2500", "2501", "2502"], "datetime64[s]"), "stock": np.array(["west", "east"], object)},
        {"cell_size_degrees": 2.5},
    )


def legend_of(figure):
    box = figure.legends[0] if figure.legends else figure.axes[0].get_legend()
    return [text.get_text() for text in box.get_texts()]
