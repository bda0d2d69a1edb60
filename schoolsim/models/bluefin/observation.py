"""From the truth to the data of Table 2 of Carruthers et al. The stocks are caught and reported mixed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.models.bluefin.build import allowed_moves
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.bluefin.tags import tag_tracks
from schoolsim.models.cohorts.build import held
from schoolsim.models.cohorts.dataset import stock_dataset
from schoolsim.sampling.errors import Streams, lognormal_noise, median_one_noise
from schoolsim.sampling.sizes import draw_fish
from schoolsim.sampling.told import to_estimate, told_life
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Observer:
    """Draws go in the order of time, so a truth with more years gives the same data for the earlier ones."""

    scenario: BluefinScenario

    @property
    def sources(self) -> dict[str, str]:
        return {}

    def observe(self, truth: xr.Dataset) -> xr.Dataset:
        scenario = self.scenario

        def streams(name: str) -> np.random.Generator:
            return stream(scenario.seed, int(truth.attrs["realisation"]), f"{name} {scenario.sampling.replicate}")

        shared = self._reports(truth, streams) | self._samples(truth, streams) | tag_tracks(scenario, truth, streams)
        flat_topped = [scenario.fisheries[fleet].oldest_selectivity[0] == 1 for fleet in truth["fishery_fleet"].values]
        shared |= {
            "told_catch_sd": scenario.assessment.catch_sd,
            "told_effort_sd": scenario.assessment.effort_sd,
            "told_reporting_rate": np.ones(truth.sizes["fishery"]),
            "told_flat_topped": np.array(flat_topped, np.int8),
            "told_spawning_season": np.int32(scenario.time.spawning_season),
        }
        by_stock = {name: self._told(name, truth.sel(stock=name)) for name in scenario.stocks}
        labels = {str(name): truth[name].values for name in truth.coords if name not in ("yield_point", "stock")}
        attributes = truth.attrs | {"title": "The observed data", "estimated": " ".join(to_estimate(scenario))}
        del attributes["scenario"]
        return stock_dataset(by_stock, shared, labels, attributes)

    def _reports(self, truth: xr.Dataset, streams: Streams) -> dict[str, Any]:
        rule, time = self.scenario.errors, self.scenario.time
        n_seasons, n_zones = len(time.season_months), truth.sizes["zone"]

        def mixed(name: str) -> Floats:
            return truth[name].values.sum(axis=-1)

        def noise(name: str, sd: float, like: Floats) -> Floats:
            return median_one_noise(streams(name).standard_normal(like.shape), sd)

        def index(name: str, relative: Floats) -> Floats:
            seen = np.where(relative > 0, relative, np.nan)
            return seen ** (1 - rule.hyperstability) * noise(name, rule.index_sd, seen)

        effort, vulnerable = truth["effort"].values, mixed("vulnerable_biomass")
        reported = (1 + rule.catch_bias) * lognormal_noise(
            streams("catch").standard_normal(effort.shape), rule.catch_sd
        )
        catch_numbers, effort = mixed("catch_numbers") * reported, effort * noise("effort", rule.effort_sd, effort)
        vulnerable_index = index("vulnerable index", vulnerable / vulnerable[0].mean())
        spawning_season = np.arange(len(effort)) % n_seasons == time.spawning_season - 1
        depletion, fish = truth["depletion"].values, mixed("vulnerable_numbers")[:, :n_zones]
        return {
            "catch": mixed("catch") * reported,
            "catch_numbers": catch_numbers,
            "effort": effort,
            "vulnerable_index": vulnerable_index,
            "spawning_index": index("spawning index", depletion / depletion[0] * spawning_season[:, None]),
            # For models of one stock, from the first fleet:
            "biomass_index": np.nansum(vulnerable_index[:, :n_zones], axis=1),
            "index": vulnerable_index[:, :n_zones] * ratio(fish, vulnerable[:, :n_zones]) * vulnerable[0].mean(),
            "nominal_index": ratio(catch_numbers, effort)[:, :n_zones],
            "zone_index_fishery": np.arange(1, n_zones + 1, dtype=np.int32),
        }

    def _samples(self, truth: xr.Dataset, streams: Streams) -> dict[str, Any]:
        rule, by_stock = self.scenario.sampling, truth["catch_numbers"].values
        measured, assigned = (
            np.rint(share * by_stock.sum(axis=-1)).astype(int) for share in (rule.fraction, rule.origin_fraction)
        )
        at_length = truth["catch_at_length"].values.sum(axis=-1, dtype=float)
        return {
            "length_frequency": draw_fish(streams("length samples"), at_length, measured).astype(np.int32),
            "length_effective_size": measured.astype(float),
            "stock_of_origin": draw_fish(streams("stock of origin"), by_stock, assigned).astype(np.int32),
        }

    def _told(self, name: str, truth: xr.Dataset) -> dict[str, Any]:
        """What is to be estimated is told as it stands before any draw."""
        stock, estimated = self.scenario.stocks[name], to_estimate(self.scenario)
        told = told_life(truth, self.scenario.assessment, class_months=12)
        if "mortality" in estimated:
            told["told_natural_mortality"] = held(stock.mortality_per_year, truth.sizes["age"])
        if "steepness" in estimated:
            told["told_steepness"] = np.mean(stock.steepness)
        return told | {
            "told_weight_coefficient": stock.weight.coefficient_kg,
            "told_weight_exponent": stock.weight.exponent,
            "told_spawning_zone": np.int32(self.scenario.zones.names.index(stock.spawning_zone) + 1),
            "told_moves": allowed_moves(stock, self.scenario.zones.names).astype(np.int8),
        }
