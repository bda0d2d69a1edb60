"""The map that plays through time: a realisation is replayed, and packed for the script that draws it."""

import base64
import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.batch.folder import RunFolder
from schoolsim.errors import InputError
from schoolsim.models.memo import prepared_once
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.prepared import PreparedSchools
from schoolsim.models.schools.truth.film import Film
from schoolsim.report.basemap import Basemap
from schoolsim.report.figure_or_table import Player, Table, exhibit
from schoolsim.report.template import rendered
from schoolsim.scenario.base import Scenario


@dataclass(frozen=True, repr=False)
class OceanMap:
    """A notebook shows it as the value of a cell."""

    html: str
    """A whole page, which needs no network."""

    def _repr_html_(self) -> str:
        style = "width: 100%; max-width: 46rem; height: 56rem; border: 0"
        page = html.escape(self.html)
        return f'<iframe title="The ocean" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def ocean_map(scenario: Scenario, realisation: int, stored: xr.Dataset | None = None) -> OceanMap:
    player = player_of(scenario, realisation, stored)
    return OceanMap(rendered("map.html", title=scenario.name, player=player))


@exhibit(
    "Schools, effort and tags",
    "The first realisation, month by month. Press Play, or move the slider under the biomass curve.",
    folder=lambda folder: folder if folder.scenario.model == "schools" else None,
)
def ocean(folder: RunFolder) -> Player | Table | None:
    first = folder.require_finished()[0]
    if "cell_lat" not in (stored := folder.truth(first)).variables:
        return None
    try:
        return player_of(folder.scenario, first, stored)
    except InputError as error:
        return Table([], [], [f"There is no map, as it replays the run from its seed and inputs. {error}"])


def player_of(scenario: Scenario, realisation: int, stored: xr.Dataset | None) -> Player:
    """Refuses to show a stock other than the ``stored`` one."""
    prepared = prepared_once(scenario)
    if not isinstance(prepared, PreparedSchools):
        raise InputError(f"{scenario.name} has no schools to watch. Give a scenario such as wcpo-5.")
    model = prepared.simulator.model
    prepared.simulator.run(realisation, [film := Film.blank(model)])
    if stored is not None:
        counted, biomass = film.months % 3 == 0, stored["biomass"].sum("zone").values
        if not np.allclose(film.tonnes[counted].sum(axis=1), biomass[film.months[counted] // 3], rtol=1e-4):
            raise InputError("The replay gives another stock: an input or the version of schoolsim has changed.")
    return Player(_chart(model) | _frames(model, film))


def _chart(model: Model) -> dict[str, Any]:
    """Places are in cells, from the south-west corner."""
    grid, zone = model.inputs.grid, model.zoning.zone + 1
    ocean = Basemap.of_cells(grid.lat, grid.lon, zone, grid.size_degrees)
    corner, shape = np.array([grid.lon_west, grid.lat_south]), grid.cell_index.shape

    def in_cells(*columns: Any) -> list[list[float]]:
        degrees = np.column_stack(columns).reshape(len(columns[0]), len(columns) // 2, 2)
        return ((degrees - corner) / grid.size_degrees).reshape(len(degrees), len(columns)).round(3).tolist()

    lon, lat = (one.reshape(-1, 3) for one in ocean.borders)
    return {
        "rows": shape[0],
        "columns": shape[1],
        "corner": corner.tolist(),
        "degrees": grid.size_degrees,
        "cells": np.column_stack([grid.column, grid.row]).tolist(),
        "borders": in_cells(lon[:, 0], lat[:, 0], lon[:, 1], lat[:, 1]),
        "zones": in_cells(*ocean.zone_centres),
        "land": in_cells(*ocean.land_strips),
    }


def _frames(model: Model, film: Film) -> dict[str, Any]:
    (tags, every), shape = film.thinned_tags(), model.inputs.grid.cell_index.shape
    fish = np.concatenate(tags)
    return {
        "firstYear": model.scenario.time.first_year,
        "months": film.months.tolist(),
        "biomass": film.tonnes.sum(axis=1).round(1).tolist(),
        "sst": _coded(model.ocean.sst[film.months]),
        "density": _coded(1000 * film.tonnes / model.inputs.grid.area_km2, decades=3),
        "effort": [
            [gear.replace("_", " ").capitalize(), _coded(spent, decades=3)]
            for gear, spent in zip(film.gears, film.effort, strict=True)
            if spent.any()
        ],
        "schools": {
            "youngest": model.scenario.ages.recruit_months,
            "ages": film.schools.shape[1],
            "followed": film.schools.shape[2],
            "tonnes": _coded(film.schools[..., 2], decades=5),
        }
        | _places(film.schools, shape),
        "tags": {
            "every": every,
            "first": np.cumsum([0, *map(len, tags)]).tolist(),
            "caught": _text(fish[:, 2]),
        }
        | _places(fish, shape),
    }


def _places(y_and_x: Floats, shape: tuple[int, ...]) -> dict[str, Any]:
    return {name: _coded(y_and_x[..., axis], ends=(0, shape[axis])) for axis, name in enumerate("yx")}


def _coded(values: Floats, *, decades: int = 0, ends: tuple[float, float] | None = None) -> dict[str, Any]:
    """A byte for each: 1 to 255 are even steps from low to high. With ``decades`` they are of logs, and 0 is none."""
    high, log = ends[1] if ends else float(values.max()) or 1.0, decades > 0
    low = ends[0] if ends else high / 10**decades if log else min(float(values.min()), high - 1)
    share = np.log10(values.clip(low) / low) / decades if log else (values - low) / (high - low)
    codes = np.where(log & (values <= 0), 0, 1 + np.rint(254 * share.clip(0, 1)))
    return {"low": low, "high": high, "log": log, "codes": _text(codes)}


def _text(codes: Floats) -> str:
    return base64.b64encode(codes.astype(np.uint8).tobytes()).decode("ascii")
