"""From a finished realisation to the dataset of truth.nc."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.scenario.write import scenario_toml
from schoolsim.schools.model import Model, State
from schoolsim.truth import at_age
from schoolsim.variables import make_dataset


def pool_truth(state: State) -> xr.Dataset:
    """Pools months to quarters, cells to zones, and monthly ages to quarterly classes."""
    model, records = state.model, state.records
    life, effort, grid = model.life, model.inputs.effort, model.inputs.grid
    quarters, n_fisheries = records.catch_at_length.shape[:2]
    numbers = life.by_class(records.zone_numbers)

    def tonnes(kg_per_fish: Floats) -> Floats:
        return np.tensordot(records.zone_numbers, kg_per_fish / 1000)

    def unfished_tonnes(kg_per_fish: Floats) -> Floats:
        return records.zone_unfished_recruits @ (life.unfished_per_recruit * kg_per_fish / 1000).sum(axis=0)

    data = {
        "biomass": tonnes(life.weight_kg),
        "spawning_biomass": tonnes(life.mature_weight_kg),
        "unfished_biomass": unfished_tonnes(life.weight_kg),
        "unfished_spawning_biomass": unfished_tonnes(life.mature_weight_kg),
        "recruitment": numbers[..., 0],
        "numbers": numbers,
        "catch": records.catch_at_length @ life.weight_at_length_kg / 1000,
        "catch_numbers": records.catch_at_length.sum(axis=-1),
        "catch_at_length": records.catch_at_length.astype(np.float32),
        "effort": total_by(records.entry_effort, (effort.month // 3, effort.fishery), (quarters, n_fisheries)),
        "fishing_mortality": at_age.fishing_mortality(life, records),
        **at_age.schedules(life),
        "selectivity": life.selectivity,
        "cell_biomass": records.cell_tonnes.mean(axis=0),
        "cell_effort": total_by(records.entry_effort, (effort.fishery, effort.cell), (n_fisheries, grid.n_cells)),
    }
    attributes = {
        "title": "The true stock",
        **provenance(state),
        "cell_size_degrees": grid.size_degrees,
        "scenario": scenario_toml(model.scenario),
    }
    return make_dataset(data, _coordinates(model), attributes)


def total_by(values: Floats, indices: tuple[Ints, ...], shape: tuple[int, ...]) -> Floats:
    """Adds each value into the place that its indices name."""
    totals = np.bincount(np.ravel_multi_index(indices, shape), values, minlength=int(np.prod(shape)))
    return totals.astype(float).reshape(shape)


def provenance(state: State) -> dict[str, Any]:
    """What every output says of its origin."""
    scenario = state.model.scenario
    sources = {f"input_{name}": source for name, source in state.model.inputs.sources.items()}
    return {
        "scenario_name": scenario.name,
        "seed": scenario.seed,
        "realisation": state.realisation,
        **sources,
    }


def _coordinates(model: Model) -> dict[str, Any]:
    scenario, life, grid = model.scenario, model.life, model.inputs.grid
    classes = np.arange(scenario.ages.quarterly_classes, dtype=np.int32)
    fisheries = scenario.fisheries.values()
    first_month = np.datetime64(f"{scenario.time.first_year}-01")
    return {
        "time": (first_month + np.arange(0, model.months, 3)).astype("datetime64[s]"),
        "zone": np.arange(1, grid.n_zones + 1, dtype=np.int32),
        "age": classes + 1,
        "age_months": scenario.ages.recruit_months + 3 * classes,
        "length": life.length_cm,
        "fishery": np.array(list(scenario.fisheries), dtype=object),
        "fishery_zone": np.array([fishery.zone for fishery in fisheries], dtype=np.int32),
        "fishery_gear": np.array([fishery.gear for fishery in fisheries], dtype=object),
        "cell_lat": grid.lat,
        "cell_lon": grid.lon,
        "cell_zone": (grid.zone + 1).astype(np.int32),
    }
