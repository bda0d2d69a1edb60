"""The labels of the cohort model's files, and how several stocks share one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.biology.msy import YIELD_CURVE_POINTS
from schoolsim.datasets.variables import make_dataset
from schoolsim.models.cohorts.model import State
from schoolsim.models.cohorts.settings.scenario import AgeAreaScenario

_MEANINGS = {
    "age": "age in years; the last is a plus group",
    "zone_area": "area of the zone",
    "recruitment": "fish that recruit as the season starts",
    "effort": "effort in the season",
    "fishing_mortality": "instantaneous fishing mortality per year",
    "natural_mortality": "instantaneous natural mortality per year",
    "told_natural_mortality": "natural mortality per year that an assessment is told",
    "told_mean_length": "mean length that an assessment is told",
    "selectivity": "the last year's selectivity at age, placed at the mean lengths",
    "area_weighted_catch_rate": "fish per unit of standardised effort",
    "index": "the index fleet's fish per unit of standardised effort",
    "nominal_index": "the index fleet's catch in fish / effort",
    "b_msy": "equilibrium total biomass at MSY, on 1 January",
    "sb_msy": "equilibrium spawning biomass at MSY, on 1 January",
    "b_over_b_msy": "total biomass / that of the same season at MSY",
    "sb_over_sb_msy": "spawning biomass / that of the same season at MSY",
    "f_over_f_msy": "the season's catch as a yearly rate / msy / b_over_b_msy",
    "q1": "biomass in the last year / in the first",
    "q2": "biomass in the last year / the twin's",
    "recruitment_ceiling": "ceiling of the Beverton-Holt curve, in fish a year",
}


def length_edges_cm(scenario: AgeAreaScenario) -> Floats:
    return scenario.bins.length_width_cm * np.arange(scenario.bins.length_count + 1.0)


def labels(scenario: AgeAreaScenario, state: State) -> dict[str, Any]:
    """The coordinates of the seasons run so far."""
    model, time, zones, edges = state.model, scenario.time, scenario.zones, length_edges_cm(scenario)
    months = np.cumsum([0, *np.resize(time.season_months, state.seasons - 1)])
    ages = np.arange(scenario.ages.plus_age + 1, dtype=np.int32)
    fleets = np.array(list(scenario.fisheries), dtype=object)[model.fishery_fleet]
    names = np.array(zones.names, dtype=object)
    return {
        "time": (np.datetime64(f"{time.first_year}-01") + months).astype("datetime64[s]"),
        "zone": np.arange(1, len(names) + 1, dtype=np.int32),
        "zone_name": names,
        "zone_area": np.array(zones.areas_km2),
        "yield_point": YIELD_CURVE_POINTS,
        "age": ages,
        "age_months": 12 * ages,
        "length": (edges[:-1] + edges[1:]) / 2,
        "fishery": fleets + "_" + names[model.fishery_area],
        "fishery_fleet": fleets,
        "fishery_zone": (model.fishery_area + 1).astype(np.int32),
        "fishery_gear": np.array([scenario.fisheries[fleet].gear for fleet in fleets], dtype=object),
    }


def stock_dataset(
    by_stock: Mapping[str, Mapping[str, Any]],
    shared: Mapping[str, Any],
    coordinates: Mapping[str, Any],
    attributes: Mapping[str, Any],
) -> xr.Dataset:
    """With several stocks, what belongs to each gets ``stock`` as its last dimension."""
    tables: Sequence[Mapping[str, Any]] = list(by_stock.values())
    data = dict(tables[0])
    if len(tables) > 1:
        data = {name: np.stack([table[name] for table in tables], axis=-1) for name in data}
        coordinates = {**coordinates, "stock": np.array(list(by_stock), dtype=object)}
    dataset = make_dataset(data | dict(shared), coordinates, attributes)
    for name, variable in dataset.variables.items():
        variable.attrs["long_name"] = _MEANINGS.get(str(name), variable.attrs["long_name"].replace("quarter", "season"))
    return dataset
