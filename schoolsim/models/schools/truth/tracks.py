"""schools.h5: every school's track, and monthly fields by cell.

It is plain HDF5, of about 60 MB for `wcpo-5`. `tracks/` has a row for each school and month: `month`, `birth_month`
and `birth_cell` (the last two name the school), `lat`, `lon`, `males`, `females` and `length`. `fields/` has
`biomass`, `spawning_biomass`, `recruits`, `catch` and `sst` by (month, cell). `cells/` has their `lat`, `lon` and
`zone`. Months and cells count from 0.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.model import State, Watcher
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import of_schools
from schoolsim.models.schools.truth.pooling import provenance
from schoolsim.version import FORMAT_VERSION

_TRACKS = {
    "month": ("i4", "months since the start of the run"),
    "birth_month": ("i4", "month of recruitment; negative in the run-in"),
    "birth_cell": ("i4", "index into cells"),
    "lat": ("f4", "degrees_north"),
    "lon": ("f4", "degrees_east"),
    "males": ("f4", "fish"),
    "females": ("f4", "fish"),
    "length": ("f4", "cm, as the mean of the two sexes"),
}
_FIELDS = {"biomass": "t", "spawning_biomass": "t", "recruits": "fish", "catch": "t", "sst": "degC"}


@contextmanager
def track_writer(path: Path, model: Model) -> Iterator[Watcher]:
    """Gives a watcher that writes each month as it passes, so that memory stays flat."""
    grid, packing = model.inputs.grid, {"compression": "gzip", "compression_opts": 1, "shuffle": True}
    import h5py

    with h5py.File(path, "w") as file:
        file["cells/lat"], file["cells/lon"], file["cells/zone"] = grid.lat, grid.lon, model.zoning.zone + 1
        tracks, fields = {}, {}
        for name, (kind, units) in _TRACKS.items():
            tracks[name] = file.create_dataset(
                f"tracks/{name}", (0,), kind, maxshape=(None,), chunks=(2**16,), **packing
            )
            tracks[name].attrs["units"] = units
        for name, units in _FIELDS.items():
            fields[name] = file.create_dataset(f"fields/{name}", (model.months, grid.n_cells), "f4")
            fields[name].attrs["units"] = units

        def write_month(state: State, harvest: Harvest) -> None:
            if state.month == 0:
                first_year = model.scenario.time.first_year
                file.attrs.update(provenance(state) | {"format_version": FORMAT_VERSION, "first_year": first_year})
            for name, values in _tracks(state).items():
                tracks[name].resize((len(tracks[name]) + len(values),))
                tracks[name][len(tracks[name]) - len(values) :] = values
            for name, values in _fields(state, harvest).items():
                fields[name][state.month] = values

        yield write_month


def _tracks(state: State) -> dict[str, Any]:
    schools, grid = state.schools, state.model.inputs.grid
    age, row, place = schools.live()
    return {
        "month": np.full(len(age), state.month),
        "birth_month": state.month - age,
        "birth_cell": schools.birth_cell[row, place],
        "lat": grid.lat_south + schools.y[row, place] * grid.size_degrees,
        "lon": grid.lon_west + schools.x[row, place] * grid.size_degrees,
        "males": schools.numbers[row, 0, place],
        "females": schools.numbers[row, 1, place],
        "length": of_schools(state.model.bodies.length_cm, schools).mean(axis=1),
    }


def _fields(state: State, harvest: Harvest) -> dict[str, Any]:
    schools, bodies, inputs = state.schools, state.model.bodies, state.model.inputs
    age, row, place = schools.live()
    numbers = schools.numbers[row, :, place]

    def by_cell(values: Any) -> Any:
        return np.bincount(schools.cell[row, place], values.sum(axis=1), inputs.grid.n_cells)

    return {
        "biomass": by_cell(numbers * of_schools(bodies.weight_kg, schools) / 1000),
        "spawning_biomass": by_cell(
            numbers * of_schools(bodies.spawning_kg, schools) * bodies.spawning_share.T[age] / 1000
        ),
        "recruits": by_cell(numbers * (age == 0)[:, None]),
        "catch": harvest.tonnes_by_cell(),
        "sst": state.model.ocean.sst[state.month],
    }
