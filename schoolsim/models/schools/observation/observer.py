"""From the truth to the dataset of observed.nc."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Ints
from schoolsim.datasets.variables import make_dataset
from schoolsim.errors import InputError
from schoolsim.models.schools.biology.life_table import LifeTable, life_table
from schoolsim.models.schools.observation.by_school import SchoolSampler
from schoolsim.models.schools.observation.reports import reported, zone_index_fishery
from schoolsim.models.schools.observation.sample_sizes import read_sample_sizes
from schoolsim.models.schools.observation.tag_returns import tag_returns
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.size import load_inputs_within_limits
from schoolsim.sampling import sizes
from schoolsim.sampling.errors import Streams
from schoolsim.sampling.told import to_estimate, told_life, told_reporting_rate
from schoolsim.streams import stream
from schoolsim.tables.files import fingerprint

_REPLAY_NEEDS = "Sampling by school replays the run, so it needs the same inputs and version of schoolsim."
_TRUTH_ONLY = ("scenario", "input_sample_sizes", "reference_points")
_SHARED_LABELS = (
    *("time", "age", "age_months", "zone", "to_zone", "zone_area", "length", "fishery", "fishery_zone", "fishery_gear"),
    *("tag_group", "tag_group_time", "tag_group_zone"),
)


@dataclass(frozen=True, eq=False)
class Observer:
    """A scenario's way of observing, ready for any of its realisations."""

    scenario: SchoolScenario
    size_table: Ints | None
    sources: dict[str, str]
    replayer: Simulator | None
    """Needed only to sample by school."""

    @classmethod
    def prepare(cls, scenario: SchoolScenario, simulator: Simulator | None = None) -> "Observer":
        path = scenario.sampling.size_table
        table = read_sample_sizes(path, scenario) if path else None
        if scenario.sampling.fish_per_school and simulator is None:
            simulator = Simulator.prepare(scenario, load_inputs_within_limits(scenario))
        return cls(scenario, table, {"sample_sizes": fingerprint(path)} if path else {}, simulator)

    @cached_property
    def life(self) -> LifeTable:
        return life_table(self.scenario)

    def observe(self, truth: xr.Dataset, *, samples: bool = True) -> xr.Dataset:
        scenario, edges_kg = self.scenario, self.life.weight_edges_kg

        def streams(name: str) -> np.random.Generator:
            return stream(scenario.seed, int(truth.attrs["realisation"]), f"{name} {scenario.sampling.replicate}")

        tags, tag_labels = tag_returns(truth, scenario, streams("tag reports"))
        labels = {name: truth[name].values for name in _SHARED_LABELS} | {"weight": (edges_kg[:-1] + edges_kg[1:]) / 2}
        if any(fishery.index or fishery.by_catch for fishery in scenario.fisheries.values()):
            labels["zone_index_fishery"] = zone_index_fishery(scenario, truth.sizes["zone"])
        attributes = {key: value for key, value in truth.attrs.items() if key not in _TRUTH_ONLY}
        attributes |= {f"input_{name}": source for name, source in self.sources.items()}
        data = (
            reported(truth, scenario, streams)
            | (self._samples(truth, streams) if samples else {})
            | tags
            | told_values(truth, scenario)
            | {"zones_touch": _zones_touch(truth)}
        )
        return make_dataset(
            data,
            labels | tag_labels,
            attributes | {"title": "The observed data", "estimated": " ".join(to_estimate(scenario))},
        )

    def _samples(self, truth: xr.Dataset, streams: Streams) -> dict[str, Any]:
        rule, catch = self.scenario.sampling, truth["catch_at_length"].values.astype(float)
        measured = sizes.sample_sizes(rule, truth["catch_numbers"].values, self.size_table)
        kept = sizes.second_stage_sizes(rule, measured)
        kinds = ["length", "weight"] if rule.weights else ["length"]
        randoms = [streams(f"{kind} samples") for kind in kinds]
        if rule.fish_per_school:
            sampler = SchoolSampler(self.life, measured, kept, rule.fish_per_school, randoms)
            self._replay(truth, sampler)
            counts, effective_sizes = sampler.counts, sampler.effective_sizes
        else:
            catches = [catch, catch @ self.life.weight_given_length]
            counts = [sizes.draw_fish(random, one, kept) for random, one in zip(randoms, catches, strict=False)]
            effective_sizes = [kept.astype(float)] * len(kinds)

        present = streams("missing samples").random(kept.shape) >= self.scenario.errors.missing_samples
        data: dict[str, Any] = {
            "weight_frequency": np.zeros((*kept.shape, self.scenario.bins.weight_count), np.int32),
            "weight_effective_size": np.zeros(kept.shape),
        }
        for kind, count, effective_size in zip(kinds, counts, effective_sizes, strict=True):
            data[f"{kind}_frequency"] = sizes.raised(rule, count) * present[..., None]
            data[f"{kind}_effective_size"] = effective_size * present
        if rule.ages:
            data["age_frequency"] = _age_samples(truth, rule.ages, streams("age samples")) * present[..., None]
        return data

    def check_can_replay(self, sources: dict[str, str]) -> None:
        """Refuses to replay on inputs other than those that made the truth."""
        for name, source in self.replayer.model.inputs.sources.items() if self.replayer else ():
            if sources.get(name) != source:
                raise InputError(f"The {name} input has changed since the truth was made. {_REPLAY_NEEDS}")

    def _replay(self, truth: xr.Dataset, sampler: SchoolSampler) -> None:
        assert self.replayer is not None
        self.check_can_replay({key.removeprefix("input_"): value for key, value in truth.attrs.items()})
        state = self.replayer.run(int(truth.attrs["realisation"]), [sampler])
        if not np.allclose(state.records.catch_at_length.sum(axis=-1), truth["catch_numbers"].values, rtol=1e-4):
            raise InputError(f"The replay does not give the stored catches. {_REPLAY_NEEDS}")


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


def told_values(truth: xr.Dataset, scenario: SchoolScenario) -> dict[str, Any]:
    reporting = np.array([fishery.reporting_rate for fishery in scenario.fisheries.values()])
    return told_life(truth, scenario.assessment, class_months=3) | {
        "told_weight_coefficient": scenario.weight.coefficient_kg,
        "told_weight_exponent": scenario.weight.exponent,
        "told_reporting_rate": told_reporting_rate(reporting, scenario.assessment),
    }
