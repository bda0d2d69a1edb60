"""From the cohort model's truth to the dataset of observed.nc."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio, total_by
from schoolsim.biology.growth import binned_normal
from schoolsim.datasets.steps import years_of
from schoolsim.models.cohorts import errors
from schoolsim.models.cohorts.dataset import length_edges_cm, stock_dataset
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.sampling import sizes
from schoolsim.sampling.errors import Streams, autocorrelated, hyperstability, median_one_noise, report_error
from schoolsim.sampling.told import to_estimate, told_life
from schoolsim.streams import stream


@dataclass(frozen=True, eq=False)
class Observer:
    """A scenario's way of observing, ready for any of its realisations."""

    scenario: CohortScenario
    in_loop: bool = False

    @property
    def sources(self) -> dict[str, str]:
        return {}

    def observe(self, truth: xr.Dataset) -> xr.Dataset:
        scenario, rule = self.scenario, self.scenario.errors
        stocks = {name: truth.sel(stock=name) if "stock" in truth.dims else truth for name in scenario.stocks}

        def streams_of(owner: str) -> Streams:
            realisation, replicate = int(truth.attrs["realisation"]), scenario.sampling.replicate
            return lambda name: stream(scenario.seed, realisation, f"{name} {owner} {replicate}")

        fleets, effort = streams_of("fleets"), truth["effort"].values
        effort_error = report_error(fleets, "effort", rule.effort_sd, rule.missing_effort, effort > 0)
        vulnerable = sum(one["vulnerable_numbers"].values for one in stocks.values())
        effort_error *= hyperstability(np.asarray(vulnerable), rule.hyperstability, len(scenario.time.season_months))
        year = years_of(truth) - scenario.time.first_year
        effort_error[before := years_of(truth) < rule.first_year] = 1
        at_age = self._identified(stocks, year, fleets("confusion"))
        by_stock = {}
        for name, one in stocks.items():
            streams = streams_of(name)
            catch_error = report_error(streams, "catch", rule.catch_sd, rule.missing_catch, effort > 0)
            catch_error[before] = 1
            catch_error *= self._share_reported(name, one, year, fleets("under-reporting"))
            by_stock[name] = (
                self._catches(name, one, at_age[name] * catch_error[..., None], streams)
                | self._samples(one, streams)
                | self._told(name, one, year, streams)
            )
            by_stock[name] |= self._indices(name, one, by_stock[name]["catch_numbers"], effort_error, streams)
        labels = {str(name): truth[name].values for name in truth.coords if name not in ("yield_point", "stock")}
        attributes = {key: value for key, value in truth.attrs.items() if key != "scenario"}
        attributes |= {"title": "The observed data", "estimated": " ".join(to_estimate(scenario))}
        return stock_dataset(by_stock, {"effort": effort * effort_error}, labels, attributes)

    def _identified(self, stocks: dict[str, xr.Dataset], year: Ints, random: np.random.Generator) -> dict[str, Floats]:
        """Each stock's catch at age, once the species have been told apart."""
        rule = self.scenario.errors.confusion
        at_age = {name: one["catch_at_age"].values.copy() for name, one in stocks.items()}
        if rule.cv:
            parts = [(rule.small, slice(rule.oldest_age + 1)), (rule.other, slice(None))]
            weights = [
                at_age[name].sum(axis=1)[:, ages] @ stocks[name]["mean_weight"].values[ages] for name, ages in parts
            ]
            small, other = (total_by(kg, (year,), (year[-1] + 1,)) for kg in weights)
            begun = np.arange(len(small)) + self.scenario.time.first_year >= self.scenario.errors.first_year
            reported = np.where(begun, errors.confused(small, other, rule.cv, random), (small, other))
            for (name, ages), true, told in zip(parts, (small, other), reported, strict=True):
                at_age[name][..., ages] *= np.nan_to_num(ratio(told, true))[year, None, None]
        return at_age

    def _share_reported(self, name: str, truth: xr.Dataset, year: Ints, random: np.random.Generator) -> Floats:
        rule = self.scenario.errors.under_reporting
        share = errors.unreported_share(rule.share, rule.up_to, random) * (not rule.stocks or name in rule.stocks)
        in_period = [rule.covers(one) for one in year + self.scenario.time.first_year]
        involved = [not rule.fisheries or fleet in rule.fisheries for fleet in truth["fishery_fleet"].values]
        return 1 - share * np.outer(in_period, involved)

    def _catches(self, name: str, truth: xr.Dataset, at_age: Floats, streams: Streams) -> dict[str, Any]:
        """Slicing moves fish between ages, and leaves the totals as they are."""
        stock, ageing, edges = self.scenario.stocks[name], self.scenario.errors.ageing, length_edges_cm(self.scenario)
        totals = {"catch": at_age @ truth["mean_weight"].values / 1000, "catch_numbers": at_age.sum(axis=-1)}
        if ageing != "exact":
            second = ageing == "second_growth" or (ageing == "either" and streams("ageing").random() < 0.5)
            lengths = binned_normal(truth["mean_length"].values, truth["length_sd"].values, edges)
            at_age = at_age @ errors.sliced(
                lengths, edges, stock.second_growth if second else stock.growth, len(lengths)
            )
        return totals | {"catch_at_age": at_age}

    def _indices(
        self, name: str, truth: xr.Dataset, catch_numbers: Floats, effort_error: Floats, streams: Streams
    ) -> dict[str, Any]:
        """Errors in catch and effort carry into the catch rates. The biomass index has effort's kinds of error."""
        stock, rule = self.scenario.stocks[name], self.scenario.errors
        own = np.flatnonzero(truth["fishery_fleet"].values == stock.index_fishery)
        zone = truth["fishery_zone"].values[own] - 1
        catch_error, year = ratio(catch_numbers, truth["catch_numbers"].values), years_of(truth) - years_of(truth)[0]
        normals = autocorrelated(streams("index error").standard_normal(year[-1] + 1), stock.index_autocorrelation)
        shared = median_one_noise(normals, max(stock.index_sd, stock.index_sd_in_loop * self.in_loop))[year]
        rates = {
            "index": truth["area_weighted_catch_rate"].values * catch_error / effort_error,
            "nominal_index": ratio(catch_numbers, truth["effort"].values * effort_error),
        }
        data: dict[str, Any] = {"zone_index_fishery": np.zeros(truth.sizes["zone"], np.int32)}
        data["zone_index_fishery"][zone] = own + 1
        for kind, rate in rates.items():
            data[kind] = np.full(truth["biomass"].shape, np.nan)
            data[kind][:, zone] = rate[:, own] * shared[:, None]
        ages = slice(stock.index_from_age, None)
        biomass = truth["numbers"].values.sum(axis=1)[:, ages] @ truth["mean_weight"].values[ages]
        noise = median_one_noise(streams("biomass index").standard_normal(len(biomass)), rule.effort_sd)
        relative, begun = biomass / biomass[0], years_of(truth) >= rule.first_year
        return data | {
            "biomass_index": np.where(begun, relative ** (1 - rule.hyperstability) * noise, relative) * shared
        }

    def _samples(self, truth: xr.Dataset, streams: Streams) -> dict[str, Any]:
        rule = self.scenario.sampling
        kept = sizes.second_stage_sizes(rule, sizes.sample_sizes(rule, truth["catch_numbers"].values, None))
        counts = sizes.draw_fish(streams("length samples"), truth["catch_at_length"].values.astype(float), kept)
        present = streams("missing samples").random(kept.shape) >= self.scenario.errors.missing_samples
        present[years_of(truth) < self.scenario.errors.first_year] = True
        return {
            "length_frequency": sizes.raised(rule, counts) * present[..., None],
            "length_effective_size": kept.astype(float) * present,
        }

    def _told(self, name: str, truth: xr.Dataset, year: Ints, streams: Streams) -> dict[str, Any]:
        rule, weight = self.scenario.errors, self.scenario.stocks[name].weight
        told = told_life(truth, self.scenario.assessment, class_months=12)
        weight_kg, n_years = weight.coefficient_kg * told["told_mean_length"] ** weight.exponent, year[-1] + 1
        mortality = errors.lognormal_matrix(
            told["told_natural_mortality"], n_years, rule.mortality_cv, streams("mortality matrix")
        )
        return told | {
            "told_weight_coefficient": weight.coefficient_kg,
            "told_weight_exponent": weight.exponent,
            "told_reporting_rate": np.ones(truth.sizes["fishery"]),
            "told_mortality_matrix": mortality[year],
            "told_weight_matrix": errors.lognormal_matrix(weight_kg, n_years, rule.weight_cv, streams("weight matrix"))[
                year
            ],
        }
