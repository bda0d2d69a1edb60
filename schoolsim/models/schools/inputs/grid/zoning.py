"""The zones and fisheries into which the outputs are pooled, which need not be those that were simulated."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints, total_by
from schoolsim.models.schools.inputs.ready import Effort, Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario


@dataclass(frozen=True, eq=False)
class Zoning:
    """A *source* is a fishery of the scenario. A *part* is what it fishes in one zone, and goes into one *fishery*."""

    is_new: bool
    """If not, sources, parts and fisheries are the same."""
    zone: Ints
    """Of each cell, from 0."""
    part_in_zone: Ints
    """By (source, zone)."""
    source: Ints
    """By part."""
    fishery: Ints
    """By part."""
    names: list[str]
    gears: list[str]
    fishes_in: Bools
    """By (zone, fishery)."""
    home: Ints
    """By fishery: the zone that assessments are told of, from 0."""
    in_index: Bools
    """By (zone, fishery): whether its catch rates go into the zone's index."""
    index_fishery: Ints
    """By zone: the fishery whose selectivity the index is taken to have, from 1, or 0."""

    @property
    def n_zones(self) -> int:
        return len(self.index_fishery)

    @property
    def indexed(self) -> Bools:
        """By fishery."""
        return np.asarray(self.in_index.any(axis=0))

    @cached_property
    def _parts_to_fisheries(self) -> Floats:
        return np.eye(len(self.names))[self.fishery]

    def parts_of(self, effort: Effort) -> Ints:
        """By entry."""
        return self.part_in_zone[effort.fishery, self.zone[effort.cell]] if self.is_new else effort.fishery

    def merged(self, by_part: Floats, axis: int = 1) -> Floats:
        """Adds up the parts of each fishery."""
        if not self.is_new:
            return by_part
        return np.moveaxis(np.tensordot(by_part, self._parts_to_fisheries, (axis, 0)), -1, axis)

    def mean(self, by_source: Floats, fish: Floats) -> Floats:
        """By (..., fishery), from values by (..., source). Parts count by their ``fish``, or alike if all have none."""
        if not self.is_new:
            return by_source
        weight = fish + 1e-100
        return self.merged(weight * by_source[..., self.source], -1) / self.merged(weight, -1)


def as_simulated(scenario: SchoolScenario, zone: Ints) -> Zoning:
    fisheries, zones = list(scenario.fisheries.values()), np.arange(zone.max() + 1)
    each, index_fishery = np.arange(len(fisheries)), np.zeros(len(zones), np.int32)
    any_named = any(fishery.index for fishery in fisheries)
    for number, fishery in reversed(list(enumerate(fisheries, 1))):
        if fishery.index if any_named else fishery.gear == "longline":
            index_fishery[fishery.zone - 1] = number
    return Zoning(
        is_new=False,
        zone=zone,
        part_in_zone=np.repeat(each[:, None], len(zones), axis=1),
        source=each,
        fishery=each,
        names=list(scenario.fisheries),
        gears=[fishery.gear for fishery in fisheries],
        fishes_in=np.transpose([np.isin(zones + 1, fishery.zones) for fishery in fisheries]),
        home=np.array([fishery.zone - 1 for fishery in fisheries]),
        in_index=index_fishery[:, None] == each + 1,
        index_fishery=index_fishery,
    )


def zoning_of(scenario: SchoolScenario, inputs: Inputs) -> Zoning:
    simulated, zone, effort = as_simulated(scenario, inputs.grid.zone), inputs.pooled_zone, inputs.effort
    if zone is None:
        return simulated
    entries = total_by(None, (effort.fishery, zone[effort.cell]), (len(simulated.names), zone.max() + 1))
    for idle in np.flatnonzero(~entries.any(axis=1)):  # it keeps one part, with no catch
        entries[idle, np.bincount(zone[simulated.zone == simulated.home[idle]]).argmax()] = 0.5
    source, zone_of_part = np.nonzero(entries)
    kinds = _kinds(scenario, simulated)
    keys = [(kinds[one], int(place)) for one, place in zip(source, zone_of_part, strict=True)]
    number_of = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    fishery = np.array([number_of[key] for key in keys])
    first_part = np.unique(fishery, return_index=True)[1]
    part_in_zone = np.zeros(entries.shape, effort.fishery.dtype)
    part_in_zone[source, zone_of_part] = np.arange(len(source))
    fishes_in = np.arange(entries.shape[1])[:, None] == zone_of_part[first_part]
    in_index = fishes_in & simulated.indexed[source[first_part]]
    most_records = (in_index * np.bincount(fishery, entries[source, zone_of_part])).argmax(axis=1)
    return Zoning(
        is_new=True,
        zone=zone,
        part_in_zone=part_in_zone,
        source=source,
        fishery=fishery,
        names=_names(scenario, source, zone_of_part, fishery),
        gears=[simulated.gears[one] for one in source[first_part]],
        fishes_in=fishes_in,
        home=zone_of_part[first_part],
        in_index=in_index,
        index_fishery=np.where(in_index.any(axis=1), most_records + 1, 0).astype(np.int32),
    )


def _kinds(scenario: SchoolScenario, simulated: Zoning) -> list[tuple[object, ...]]:
    """By source. Parts of one kind in one zone are merged. Sources that shared a zone were meant to stay apart."""
    kinds: list[tuple[object, ...]] = []
    seen = Counter[tuple[object, ...]]()
    for (name, one), indexed in zip(scenario.fisheries.items(), simulated.indexed, strict=True):
        kind = (one.gear, *sorted(one.set_types), one.driven_by, bool(indexed))
        seen[*kind, one.zone] += 1
        can_merge = scenario.grid.merge_fisheries and one.gear != "other"
        kinds.append((*kind, seen[*kind, one.zone]) if can_merge else (name,))
    return kinds


def _names(scenario: SchoolScenario, source: Ints, zone: Ints, fishery: Ints) -> list[str]:
    """A source that stays whole keeps its name. One that is split gains its zone, and merged ones take their gear's."""
    names: list[str] = []
    for number in range(fishery.max() + 1):
        parts = np.flatnonzero(fishery == number)
        name, settings = list(scenario.fisheries.items())[source[parts[0]]]
        if len(parts) > 1:
            name = "_".join([settings.gear, *settings.set_types[:1]])
        if len(parts) > 1 or np.count_nonzero(source == source[parts[0]]) > 1:
            name += f"_z{zone[parts[0]] + 1}"
            while name in names or name in scenario.fisheries:
                name += "+"
        names.append(name)
    return names
