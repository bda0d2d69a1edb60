"""From the seasons run so far to the dataset of truth.nc."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.biology.growth import binned_normal
from schoolsim.biology.msy import YIELD_CURVE_POINTS
from schoolsim.datasets.recent import with_recent_ratios
from schoolsim.models.cohorts.dataset import labels, length_edges_cm, stock_dataset
from schoolsim.models.cohorts.equilibrium import Equilibrium, steepness
from schoolsim.models.cohorts.model import State, unexploited_twin
from schoolsim.models.cohorts.settings.scenario import AgeAreaScenario
from schoolsim.scenario.write import scenario_toml


def pool_truth(scenario: AgeAreaScenario, state: State) -> xr.Dataset:
    """The state must have run a year or more."""
    twin, edges = unexploited_twin(state), length_edges_cm(scenario)
    by_stock = {stock.name: stock_tables(state, twin, number, edges) for number, stock in enumerate(state.model.stocks)}
    attributes = {
        "title": "The true stock",
        "scenario_name": scenario.name,
        "seed": state.seed,
        "realisation": state.realisation,
        "scenario": scenario_toml(scenario),
    }
    truth = stock_dataset(by_stock, {"effort": state.effort}, labels(scenario, state), attributes)
    return with_recent_ratios(truth, scenario.reference_points)


def stock_tables(state: State, twin: State, number: int, edges_cm: Floats) -> dict[str, Any]:
    """Every variable that belongs to one stock."""
    stock, records = state.model.stocks[number], state.records(number)
    life, season = stock.life, np.arange(state.seasons) % state.model.n_seasons
    numbers, unfished = records.numbers.transpose(0, 2, 1), twin.records(number).numbers.transpose(0, 2, 1)
    tonnes, mature_tonnes = life.weight_kg / 1000, life.weight_kg * life.maturity / 1000
    recruits = records.numbers[:, 0] * (season == life.recruit_season)[:, None]
    data = {
        "biomass": numbers @ tonnes,
        "spawning_biomass": numbers @ mature_tonnes,
        "unfished_biomass": unfished @ tonnes,
        "unfished_spawning_biomass": unfished @ mature_tonnes,
        "recruitment": recruits,
        "numbers": numbers,
        "natural_mortality": life.mortality_per_year,
        "mean_length": stock.length_cm,
        "length_sd": stock.length_sd_cm,
        "mean_weight": life.weight_kg,
        "maturity": life.maturity,
        **_fishery_tables(state, number, edges_cm),
    }
    return data | reference_points(state.equilibrium(number), data)


def _fishery_tables(state: State, number: int, edges_cm: Floats) -> dict[str, Any]:
    model, stock, records = state.model, state.model.stocks[number], state.records(number)
    year, season = np.divmod(np.arange(state.seasons), model.n_seasons)
    year = np.minimum(year, model.n_years - 1)
    catch, selectivity = state.catch_at_age(number), stock.selectivity[year]
    middles = (edges_cm[:-1] + edges_cm[1:]) / 2

    def selected(numbers: Floats) -> Floats:
        return np.einsum("taf,tfa->tf", numbers[..., model.fishery_area], selectivity)

    catch_rate = stock.index_catchability[year] * selected(records.average_numbers)
    fishing = ratio(catch.sum(axis=1), records.average_numbers.sum(axis=-1))
    return {
        "fishing_mortality": np.nan_to_num(fishing) / stock.life.season_years[season, None],
        "catch": catch @ stock.life.weight_kg / 1000,
        "catch_numbers": catch.sum(axis=-1),
        "catch_at_age": catch,
        "catch_at_length": (catch @ binned_normal(stock.length_cm, stock.length_sd_cm, edges_cm)).astype(np.float32),
        "vulnerable_numbers": selected(records.numbers),
        "area_weighted_catch_rate": np.where(state.effort > 0, catch_rate, np.nan),
        "selectivity_at_age": selectivity[-1],
        "selectivity": np.array([np.interp(middles, stock.length_cm, at_age) for at_age in selectivity[-1]]),
    }


def reference_points(stock: Equilibrium, data: dict[str, Any]) -> dict[str, Any]:
    """Weight rises only on birthdays, so each season is held to the same season at MSY.

    Those that rest on MSY are NaN when nothing is fished.
    """
    life, multiplier = stock.life, stock.msy_multiplier()
    curve = stock.at(np.nan_to_num(multiplier) * np.append(YIELD_CURVE_POINTS, 1))
    yields, biomasses, spawners = (values * (np.nan if np.isnan(multiplier) else 1) for values in curve)
    msy, b_msy, sb_msy = yields[-1], biomasses[-1], spawners[-1]
    biomass, spawning, twin, catch, catch_numbers = (
        data[name].sum(axis=1) for name in ("biomass", "spawning_biomass", "unfished_biomass", "catch", "catch_numbers")
    )
    year = len(life.season_years)
    season = np.arange(len(biomass)) % year
    b_over_b_msy = ratio(biomass, b_msy[season])
    return {
        "msy": msy,
        "b_msy": b_msy[0],
        "sb_msy": sb_msy[0],
        "f_msy": ratio(msy, b_msy[0]),
        "msy_multiplier": multiplier,
        "msy_at_limit": np.int8(multiplier > 0.999 * stock.highest_multiplier),
        "b_over_b_msy": b_over_b_msy,
        "sb_over_sb_msy": ratio(spawning, sb_msy[season]),
        "f_over_f_msy": ratio(catch / life.season_years[season], msy * b_over_b_msy),
        "harvest_rate": ratio(catch_numbers, data["numbers"].sum(axis=(1, 2))),
        "harvest_rate_weight": ratio(catch, biomass),
        "q1": ratio(biomass[-year:].mean(), biomass[:year].mean()),
        "q2": ratio(biomass[-year:].mean(), twin[-year:].mean()),
        "recruitment_ceiling": life.ceiling_fish,
        "recruitment_half_saturation": life.half_saturation_tonnes,
        "steepness": steepness(life),
        "yield_curve": yields[:-1],
        "yield_curve_biomass": biomasses[:-1, 0],
    }
