"""From a name, a file or overrides to a validated scenario."""

import tomllib
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from schoolsim.errors import InputError
from schoolsim.scenario.complaints import complaint
from schoolsim.scenario.fleets import named_selectivities
from schoolsim.scenario.layers import Layer, Table, file_layers, find_scenario, merge, override_layers
from schoolsim.scenario.section import Section
from schoolsim.scenario.settings import Scenario
from schoolsim.scenario.sweep import case_settings, take_sweeps
from schoolsim.version import FORMAT_VERSION

ScenarioSource = str | Path | Scenario

Settings = TypeVar("Settings", bound=Section)

DEFAULT_SCENARIO = "wcpo-5"


def load_scenario(source: ScenarioSource = DEFAULT_SCENARIO, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Reads and validates a built-in scenario, a TOML file, or a changed copy of a scenario.

    ``overrides`` maps dotted keys to values, as in ``{"time.last_year": 1980}``.
    """
    if isinstance(source, Scenario):
        layers = [Layer(source.name, source.model_dump())]
    else:
        layers = file_layers(find_scenario(source))
    return _validated(layers + override_layers(overrides or {}))


def scenario_from_toml(text: str) -> Scenario:
    """Reads back what ``scenario_toml`` wrote."""
    return _validated([Layer("the stored scenario", tomllib.loads(text))])


def load_settings(kind: type[Settings], overrides: Mapping[str, Any] | None, origin: str) -> Settings:
    """Any other group of settings, such as a model's, from its defaults and dotted keys."""
    layers = [Layer(origin, {}), *override_layers(overrides or {}, origin)]
    table = reduce(merge, (layer.table for layer in layers), kind().model_dump())
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        raise InputError(complaint(error, table, layers, kind)) from None


def cases_of(scenario: Scenario) -> list[Scenario]:
    """The scenarios that a sweep spans. They share its seed, so their random numbers are paired."""
    base = Layer(scenario.name, scenario.model_dump(exclude={"sweep"}))
    return [_merged([base, *override_layers(one, "the sweep")]) for one in case_settings(scenario.sweep)]


def _validated(layers: list[Layer]) -> Scenario:
    """A sweep's other settings are those of its first case."""
    layers, sweep = take_sweeps(layers)
    scenario = _merged(layers + override_layers(case_settings(sweep)[0], "the sweep"))
    if sweep:
        scenario = scenario.model_copy(update={"sweep": sweep})
        cases_of(scenario)  # a fault in any case is found now
    return scenario


def _merged(layers: list[Layer]) -> Scenario:
    table = _defaults()
    for layer in layers:
        version = layer.table.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"{layer.origin}: format_version {version} is from a later schoolsim. Upgrade it.")
        table = _with_named_curves(merge(table, layer.table))
    try:
        return Scenario.model_validate(table)
    except ValidationError as error:
        raise InputError(complaint(error, table, layers)) from None


def _defaults() -> Table:
    """Spelled out, so that a layer can change one key of a table without repeating its ``kind``."""
    return Scenario.model_construct(fisheries={}).model_dump()


def _with_named_curves(table: Table) -> Table:
    """Likewise spells out shipped selectivity curves, so that a later layer can change one number."""
    fisheries = table["fisheries"]
    for fishery in fisheries.values() if isinstance(fisheries, dict) else ():
        if isinstance(fishery, dict) and isinstance(name := fishery.get("selectivity"), str):
            fishery["selectivity"] = named_selectivities().get(name, name)
    return table
