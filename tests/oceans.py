"""Small made-up oceans whose answers are known."""

from dataclasses import replace

import numpy as np

from schoolsim.models.registry import load_scenario
from schoolsim.models.schools.engine import ENGINE
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.ready import Effort, Inputs, TagReleases
from schoolsim.models.schools.kernel.schools import no_schools
from schoolsim.models.schools.kernel.setup import build_model
from schoolsim.models.schools.prepared import prepare
from schoolsim.models.schools.simulator import Simulator

FLAT = {"kind": "table", "lengths_cm": [0], "values": [1]}
ISLANDS = """
    ~~~#~~
    ~#~~~~
    ~##~#~
    ~~~~#~
    #~~~~~
"""


def grid_of(picture, lat_south=-10.0, lon_west=140.0, size=5.0, zones=1):
    """A grid from a picture with north at the top, ~ for water and # for land. Zones are bands of columns."""
    row, column = np.nonzero(np.array([list(line) for line in picture.split()][::-1]) == "~")
    return Grid(lat_south, lon_west, size, row, column, column * zones // (column.max() + 1))


def open_grid(rows, columns, **options):
    return grid_of("\n".join(["~" * columns] * rows), **options)


def scenario_of(name="wcpo-2", years=2, **overrides):
    """Keyword arguments stand for dotted keys, with __ for the dot."""
    keys = {key.replace("__", "."): value for key, value in overrides.items()}
    return load_scenario(name, {"time.last_year": 1961 + years, "time.run_in_years": 8} | keys)


def inputs_of(scenario, grid, sst=28.0, soi=0.0, effort=1.0):
    """Each of sst, soi and effort broadcasts: to (month, cell), (month) and (month, cell, fishery)."""
    months = scenario.time.months
    in_zone = grid.zone[:, None] + 1 == [fishery.zone for fishery in scenario.fisheries.values()]
    dense = np.broadcast_to(effort * in_zone, (months, *in_zone.shape)).astype(float)
    where = np.nonzero(dense)
    return Inputs(
        grid=grid,
        sst=np.broadcast_to(sst, (months, grid.n_cells)).astype(float),
        soi=np.broadcast_to(soi, months).astype(float),
        effort=Effort(*(index.astype(np.int32) for index in where), dense[where]),
        sources={"sst": "test", "soi": "test", "effort": "test"},
    )


def model_of(scenario, grid, **inputs):
    return build_model(scenario, inputs_of(scenario, grid, **inputs))


def rough_model(name="wcpo-3", years=2, **overrides):
    """Islands, fronts, a swinging SOI and patchy, heavy effort: every branch of the kernel is used."""
    rough = {
        "movement__soi_push": 0.25,
        "fisheries__*__catchability": 0.05,
        "fisheries__*__catchability_sd": 0.2,
    }
    scenario = scenario_of(name, years, **rough | overrides)
    grid = grid_of(ISLANDS, lat_south=-5.0, zones=max(fishery.zone for fishery in scenario.fisheries.values()))
    random, months = np.random.default_rng(7), scenario.time.months
    shape = (months, grid.n_cells, len(scenario.fisheries))
    return model_of(
        scenario,
        grid,
        sst=30 - 0.3 * abs(grid.lat) + random.normal(0, 1.5, shape[:2]),
        soi=random.normal(0, 2, months),
        effort=random.exponential(1, shape) * (random.random(shape) < 0.4),
    )


def empty_ocean(model):
    return no_schools(model.life.n_ages, model.inputs.grid.n_cells)


def with_tags(model, fish, month, cell, length_cm):
    tags = TagReleases(
        np.full(fish, month),
        np.full(fish, cell),
        np.sort(np.zeros(fish) + length_cm),
        np.zeros(fish, int),
        *np.full((2, fish), np.nan),
    )
    return build_model(model.scenario, replace(model.inputs, tags=tags))


def realised(model, realisation=1):
    """The truth and the observed data."""
    return ENGINE.realise(prepare(model.scenario, model.inputs), realisation)


def mixed_ocean(years=8, **overrides):
    """Twelve small cells, which a school crosses many times in a month. The longline takes fish of all sizes."""
    settings = {
        "recruitment": {"sd": 0.2, "ceiling_fish": 4000.0, "half_saturation_tonnes": 0.0},
        "movement__top_speed_km_per_day": 900.0,
        "fisheries": {"LL": {"selectivity": FLAT, "catchability": 0.03}},
    }
    return scenario_of("wcpo-1", years, **settings | overrides), open_grid(3, 4, lat_south=-1.5, size=1.0)


def simulator_of(model):
    return Simulator.prepare(model.scenario, model.inputs)


AS_MODELS_ASSUME = {"errors.effort_sd": 0.2, "sampling.size": 100, "sampling.second_stage": 1.0}
"""Data as noisy as an assessment is told by default."""


def well_mixed(realisation=1):
    """Three zones of 24, 16 and 8 cells, each with a longline. The fleets rise at different times."""
    fleet = {
        "gear": "longline",
        "catchability": 0.06,
        "selectivity": {"kind": "logistic", "midpoint_cm": 70, "width_cm": 12},
    }
    scenario = scenario_of(
        "wcpo-1",
        20,
        time__run_in_years=30,
        recruitment={"sd": 0.3, "ocean_sd": 0.3, "deviation_months": 3},
        movement={"top_speed_km_per_day": 900.0},
        fisheries={"LL": False} | {f"LL{zone}": fleet | {"zone": zone} for zone in (1, 2, 3)},
    )
    grid = grid_of(" ".join(["~" * 12] * 4), lat_south=-2.0, size=1.0)
    grid.zone[:] = np.digitize(grid.column, [6, 10])
    years = np.arange(scenario.time.months)[:, None, None] / 12
    model = model_of(scenario, grid, effort=np.clip((years + 1 - np.array([0, 3, 6])) / 14, 0.05, 1))
    tagged = with_tags(model, 6000, month=0, cell=0, length_cm=np.resize(np.arange(45.0, 75), 6000))
    releases = tagged.inputs.tags
    releases.month[:], releases.cell[:] = (
        np.repeat([120, 123, 126, 144, 147, 150], 1000),
        np.repeat([2, 7, 11] * 2, 1000),
    )
    releases.length_cm[:] = np.tile(releases.length_cm[::6], 6)
    return simulator_of(tagged).truth(realisation), scenario
