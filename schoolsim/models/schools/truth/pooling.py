"""From a finished realisation to the dataset of truth.nc."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.biology.msy import YIELD_CURVE_POINTS
from schoolsim.datasets.recent import with_recent_ratios
from schoolsim.datasets.variables import make_dataset
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.truth import at_age
from schoolsim.models.schools.truth.equilibrium import Curve
from schoolsim.models.schools.truth.fisheries import fishery_tables
from schoolsim.models.schools.truth.realised import mean_steepness, realised_by_zone, realised_life, zone_tonnes
from schoolsim.models.schools.truth.reference_points import equilibrium_model, reference_points
from schoolsim.models.schools.truth.tags import tag_tables

_OF_EFFORT = {
    "msy_multiplier": "multiple of recent effort that gives MSY",
    "yield_point": "multiple of the effort that gives MSY",
}


def pool_truth(state: State, projected: Curve | None = None, extras: dict[str, Any] | None = None) -> xr.Dataset:
    """Pools months to quarters, cells to zones, and monthly ages to quarterly classes."""
    model, records = state.model, state.records
    life = model.life
    numbers = life.by_class(records.zone_numbers)
    mean_life, recent = realised_life(state, slice(0, model.months)), equilibrium_model(state)

    data = {
        **zone_tonnes(state),
        "recruitment": numbers[..., 0],
        "numbers": numbers,
        "fishing_mortality": at_age.fishing_mortality(life, records),
        **at_age.schedules(mean_life),
        **mean_steepness(state, mean_life, recent),
        **realised_by_zone(state),
        "cell_biomass": records.cell_tonnes.mean(axis=0),
        "movement": _movement(records.transfers),
        **fishery_tables(state),
    }
    data |= reference_points(recent, projected, data)
    coordinates = _coordinates(model)
    tags, tag_labels = tag_tables(state, coordinates["time"])
    attributes = {
        "title": "The true stock",
        **provenance(state),
        "reference_points": model.scenario.reference_points.method,
        "scenario": model.scenario_text,
    }
    truth = make_dataset(data | tags | (extras or {}), coordinates | tag_labels, attributes)
    if projected:
        for name in ("msy_multiplier", "yield_point"):
            truth[name].attrs["long_name"] = _OF_EFFORT[name]
    return with_recent_ratios(truth, model.scenario.reference_points)


def pool_fishing(state: State, earlier: xr.Dataset) -> xr.Dataset:
    """Only what observing needs, which is far quicker. The biology is that of an earlier truth."""
    coordinates = _coordinates(state.model)
    tags, tag_labels = tag_tables(state, coordinates["time"])
    biology = {
        name: earlier[name].values
        for name in ("natural_mortality", "mean_length", "length_sd", "maturity", "steepness", "mean_steepness")
        if name in earlier
    }
    return make_dataset(fishery_tables(state) | tags | biology, coordinates | tag_labels, provenance(state))


def _movement(transfers: Floats) -> Floats:
    """Of the fish in a zone that live to the next quarter, the share in each zone then. Unknown for the last."""
    ahead = np.concatenate([transfers[1:], np.zeros_like(transfers[:1])])
    return ratio(ahead, ahead.sum(axis=-1, keepdims=True))


def provenance(state: State) -> dict[str, Any]:
    """What every output says of its origin."""
    scenario = state.model.scenario
    sources = {f"input_{name}": source for name, source in state.model.inputs.sources.items()}
    return {
        "scenario_name": scenario.name,
        "seed": scenario.seed,
        "realisation": state.realisation,
        **sources,
        "cell_size_degrees": state.model.inputs.grid.size_degrees,
    }


def _coordinates(model: Model) -> dict[str, Any]:
    scenario, life, grid = model.scenario, model.life, model.inputs.grid
    classes = np.arange(scenario.ages.quarterly_classes, dtype=np.int32)
    zoning = model.zoning
    first_month = np.datetime64(f"{scenario.time.first_year}-01")
    return {
        "time": (first_month + np.arange(0, model.months, 3)).astype("datetime64[s]"),
        "zone": np.arange(1, zoning.n_zones + 1, dtype=np.int32),
        "zone_area": np.bincount(zoning.zone, grid.area_km2),
        "to_zone": np.arange(1, zoning.n_zones + 1, dtype=np.int32),
        "yield_point": YIELD_CURVE_POINTS,
        "age": classes + 1,
        "age_months": scenario.ages.recruit_months + 3 * classes,
        "length": life.length_cm,
        "fishery": np.array(zoning.names, dtype=object),
        "fishery_zone": (zoning.home + 1).astype(np.int32),
        "fishery_gear": np.array(zoning.gears, dtype=object),
        "cell_lat": grid.lat,
        "cell_lon": grid.lon,
        "cell_zone": (zoning.zone + 1).astype(np.int32),
    } | ({} if model.selectivity is None else {"year": np.array(scenario.time.years, np.int32)})
