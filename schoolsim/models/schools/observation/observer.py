"""From the truth to the dataset of observed.nc."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Ints
from schoolsim.datasets.steps import years_of
from schoolsim.datasets.variables import make_dataset
from schoolsim.errors import InputError
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.inputs.grid.zoning import as_simulated
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.observation.fieldwork import Fieldwork
from schoolsim.models.schools.observation.given_index import GivenIndex, read_given_index
from schoolsim.models.schools.observation.planned import planned_observations
from schoolsim.models.schools.observation.reports import ReportErrors, report_errors, reported, reported_by_cell
from schoolsim.models.schools.observation.sample_sizes import sample_size_table
from schoolsim.models.schools.observation.size_samples import fish_by_fish, size_streams
from schoolsim.models.schools.observation.tag_reporting import ReportingRates
from schoolsim.models.schools.observation.tag_returns import tag_returns
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.truth.fisheries import rates_and_areas
from schoolsim.sampling import sizes
from schoolsim.sampling.errors import Streams
from schoolsim.sampling.plan import Plan, read_plan
from schoolsim.sampling.told import to_estimate, told_life, told_reporting_rate
from schoolsim.streams import stream
from schoolsim.tables.files import fingerprint

_TRUTH_ONLY = ("scenario", "input_sample_sizes", "input_index", "input_tag_reporting", "reference_points")
_SHARED_LABELS = (
    *("time", "age", "age_months", "zone", "to_zone", "zone_area", "length", "fishery", "fishery_zone", "fishery_gear"),
    *("tag_group", "tag_group_time", "tag_group_zone"),
)


class Watched(NamedTuple):
    """A realisation that was sampled as it ran."""

    state: State
    fieldwork: Fieldwork
    lag_years: int = 0
    """The latest years, which are not yet in the data that are analysed."""


@dataclass(frozen=True, eq=False)
class Observer:
    """A scenario's way of observing, ready for any of its realisations."""

    scenario: SchoolScenario
    size_table: Ints | None
    given_index: GivenIndex | None
    reporting: ReportingRates
    plan: Plan | None
    sources: dict[str, str]
    tag_copies: int = 0
    """If above 0, the truth holds so many copies of each tagged fish, and the returns are their mean."""

    @classmethod
    def prepare(cls, scenario: SchoolScenario, model: Model | None = None) -> "Observer":
        """The model is needed if the scenario samples as it runs."""
        sizes, index = scenario.sampling.size_table, scenario.inputs.index
        files = {"sample_sizes": sizes, "index": index, "tag_reporting": scenario.inputs.tag_reporting}
        files["plan"] = plan = scenario.inputs.plan
        return cls(
            scenario,
            sample_size_table(scenario),
            read_given_index(index, scenario.time.years, model.zoning.n_zones) if index and model else None,
            ReportingRates.of(scenario),
            read_plan(plan, list(scenario.fisheries)) if plan else None,
            {name: fingerprint(path) for name, path in files.items() if path},
        )

    @cached_property
    def life(self) -> LifeTable:
        return life_table(self.scenario)

    def streams(self, realisation: int) -> Streams:
        return lambda name: stream(self.scenario.seed, realisation, f"{name} {self.scenario.sampling.replicate}")

    def fieldwork(self, model: Model, realisation: int) -> Fieldwork | None:
        needed = self.scenario.samples_as_it_runs
        return Fieldwork(model, self.streams(realisation), self.size_table) if needed else None

    def observe(self, truth: xr.Dataset, watched: Watched | None = None, *, samples: bool = True) -> xr.Dataset:
        scenario, streams = self.scenario, self.streams(int(truth.attrs["realisation"]))
        if watched:
            state, zoning = watched.state, watched.state.model.zoning
            fish, area_fished = state.records.catch_at_length.sum(axis=-1), rates_and_areas(state)[1]
            tags_caught_by = zoning.source[state.tags.caught_by[truth["caught_tag_id"].values]]
        else:
            assert not scenario.samples_as_it_runs
            zoning, fish = as_simulated(scenario, truth["cell_zone"].values - 1), truth["catch_numbers"].values
            area_fished, tags_caught_by = np.ones(fish.shape), truth["caught_tag_fishery"].values - 1
        errors = report_errors(truth, scenario, zoning, fish, streams)
        has_sample = streams("missing samples").random(errors.catch.shape) >= scenario.errors.missing_samples
        has_sample[years_of(truth) < scenario.errors.first_year] = True
        rates = self.reporting.of_tags(truth, tags_caught_by)
        tags, labels = tag_returns(truth, scenario, rates, streams("tag reports"), self.tag_copies)
        labels = {name: truth[name].values for name in _SHARED_LABELS} | self._weight_bins() | labels
        if zoning.is_new or any(fishery.index or fishery.by_catch for fishery in scenario.fisheries.values()):
            labels["zone_index_fishery"] = zoning.index_fishery
        reporting = zoning.mean(self.reporting.by_fishery(rates, tags_caught_by), fish.sum(axis=0))
        data = (
            reported(truth, zoning, errors, area_fished)
            | (self._samples(truth, watched, streams, has_sample) if samples else {})
            | tags
            | told_life(truth, scenario.assessment, class_months=3)
            | {
                "told_weight_coefficient": scenario.weight.coefficient_kg,
                "told_weight_exponent": scenario.weight.exponent,
                "told_reporting_rate": told_reporting_rate(reporting, scenario.assessment),
                "zones_touch": _zones_touch(truth),
            }
        )
        if self.plan and "planned_truth" in truth:
            whole = report_errors(truth, _with_none_missing(scenario), zoning, fish, streams)
            data |= planned_observations(
                self.plan, truth["planned_truth"].values, list(scenario.fisheries), whole, streams
            )
        if watched and (detail := self._in_detail(truth, watched, errors, has_sample)):
            data |= detail
            labels |= {name: truth[name].values for name in ("cell_lat", "cell_lon", "cell_zone")}
            labels["cell_area"] = watched.state.model.inputs.grid.area_km2
        attributes = {key: value for key, value in truth.attrs.items() if key not in _TRUTH_ONLY}
        attributes |= {f"input_{name}": source for name, source in self.sources.items()}
        attributes |= {"title": "The observed data", "estimated": " ".join(to_estimate(scenario))}
        return make_dataset(data, labels, attributes)

    def _weight_bins(self) -> dict[str, Any]:
        edges_kg = self.life.weight_edges_kg
        return {"weight": (edges_kg[:-1] + edges_kg[1:]) / 2}

    def _samples(self, truth: xr.Dataset, watched: Watched | None, streams: Streams, present: Bools) -> dict[str, Any]:
        rule = self.scenario.sampling
        if watched:
            samples = watched.fieldwork.sizes.samples()
        else:
            measured = sizes.sample_sizes(rule, truth["catch_numbers"].values, self.size_table)
            kept = sizes.second_stage_sizes(rule, measured)
            samples = fish_by_fish(size_streams(rule, streams), self.life, truth["catch_at_length"].values, kept)
        data: dict[str, Any] = {
            "weight_frequency": np.zeros((*present.shape, self.scenario.bins.weight_count), np.int32),
            "weight_effective_size": np.zeros(present.shape),
        }
        for kind, sample in samples.items():
            data[f"{kind}_frequency"] = sizes.raised(rule, sample.counts) * present[..., None]
            data[f"{kind}_effective_size"] = sample.effective_size * present
        if rule.ages:
            data["age_frequency"] = _age_samples(truth, rule.ages, streams("age samples")) * present[..., None]
        return data

    def _in_detail(
        self, truth: xr.Dataset, watched: Watched, errors: ReportErrors, has_sample: Bools
    ) -> dict[str, Any]:
        """By cell, and fish by fish."""
        state, fieldwork, lag_years = watched
        data = reported_by_cell(state, fieldwork.cells, errors, has_sample, lag_years) if fieldwork.cells else {}
        for sampler in (fieldwork.otoliths, fieldwork.kin):
            if sampler:
                data |= sampler.tables(state) | {"told_ageing_cv": self.scenario.sampling.ageing_cv}
        if self.given_index:
            area, given = truth["zone_area"].values, self.given_index.of(state.realisation)
            data["given_index"] = np.full((truth.sizes["time"], len(area)), np.nan)
            data["given_index"][: len(given)] = given * area.mean() / area
        return data


def _with_none_missing(scenario: SchoolScenario) -> SchoolScenario:
    """A plan has a row where the real data have one."""
    errors = scenario.errors.model_copy(update={"missing_catch": 0.0, "missing_effort": 0.0})
    return scenario.model_copy(update={"errors": errors})


def _zones_touch(truth: xr.Dataset) -> Ints:
    """This is on any map, so an assessment may know it."""
    size, zone = truth.attrs["cell_size_degrees"], truth["cell_zone"].values
    row, column = (
        np.rint((axis - axis.min()) / size).astype(int) for axis in (truth["cell_lat"].values, truth["cell_lon"].values)
    )
    lattice, touch = np.zeros((row.max() + 2, column.max() + 2), int), np.zeros((zone.max() + 1,) * 2, np.int8)
    lattice[row, column] = zone
    for neighbour in (lattice[row + 1, column], lattice[row, column + 1]):
        touch[zone, neighbour] = touch[neighbour, zone] = zone != neighbour
    return touch[1:, 1:]


def _age_samples(truth: xr.Dataset, size: int, random: np.random.Generator) -> Ints:
    if "catch_at_age" not in truth:
        raise InputError(
            "sampling.ages needs the catch at age, which a truth of format 1 lacks. Run its scenario again."
        )
    aged = np.minimum(size, truth["catch_numbers"].values).astype(np.int64)
    return sizes.draw_fish(random, truth["catch_at_age"].values.astype(float), aged)
