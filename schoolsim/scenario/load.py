"""From a name, a file or overrides to a validated scenario."""

import tomllib
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from schoolsim.errors import InputError, suggest
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.bluefin import BluefinScenario
from schoolsim.scenario.cohorts import CohortScenario
from schoolsim.scenario.complaints import complaint
from schoolsim.scenario.fleets import named_selectivities
from schoolsim.scenario.layers import Layer, Table, file_layers, find_scenario, merge, override_layers
from schoolsim.scenario.section import Section, is_named
from schoolsim.scenario.settings import SchoolScenario
from schoolsim.scenario.size import require_cohorts_within_limit
from schoolsim.scenario.sweep import case_settings, take_sweeps
from schoolsim.version import FORMAT_VERSION

ScenarioSource = str | Path | Scenario

Settings = TypeVar("Settings", bound=Section)

DEFAULT_SCENARIO = "wcpo-5"
MODELS: dict[str, type[Scenario]] = {"schools": SchoolScenario, "cohorts": CohortScenario, "bluefin": BluefinScenario}


def load_scenario(source: ScenarioSource = DEFAULT_SCENARIO, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Reads and validates a built-in scenario, a TOML file, or a changed copy of a scenario.

    ``overrides`` maps dotted keys to values, as in ``{"time.last_year": 1980}``.
    """
    if isinstance(source, Scenario):
        layers = [Layer(source.name, source.model_dump())]
    else:
        layers = file_layers(find_scenario(source))
    return _validated(layers + override_layers(overrides or {}))


def load_school_scenario(source: ScenarioSource, overrides: Mapping[str, Any] | None = None) -> SchoolScenario:
    scenario = load_scenario(source, overrides)
    if not isinstance(scenario, SchoolScenario):
        raise InputError(f"{scenario.name} is not a scenario of the school model. Choose one that is.")
    return scenario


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
    layers, sweep = take_sweeps(layers, _kind(layers))
    scenario = _merged(layers + override_layers(case_settings(sweep)[0], "the sweep"))
    if sweep:
        scenario = scenario.model_copy(update={"sweep": sweep})
        cases_of(scenario)  # a fault in any case is found now
    return scenario


def _kind(layers: list[Layer]) -> type[Scenario]:
    """The first layer chooses the model. No later one can change it."""
    for layer in layers:
        version = layer.table.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"{layer.origin}: format_version {version} is from a later schoolsim. Upgrade it.")
    model = str(layers[0].table.get("model", "schools"))
    if model not in MODELS:
        raise InputError(f"{layers[0].origin}: model: '{model}' is not a choice. {suggest(model, MODELS)}")
    return MODELS[model]


def _merged(layers: list[Layer]) -> Scenario:
    kind = _kind(layers)
    table = _defaults(kind)
    for layer in layers:
        table = _with_named_curves(merge(table, layer.table))
    try:
        scenario = kind.model_validate(table)
    except ValidationError as error:
        raise InputError(complaint(error, table, layers, kind)) from None
    if isinstance(scenario, CohortScenario | BluefinScenario):  # the school model's size waits for its grid
        require_cohorts_within_limit(scenario)
    return scenario


def _defaults(kind: type[Scenario]) -> Table:
    """Spelled out, so that a layer can change one key of a table without repeating its ``kind``."""
    named: Table = {name: {} for name, field in kind.model_fields.items() if is_named(field.annotation)}
    return kind.model_construct(**named).model_dump()


def _with_named_curves(table: Table) -> Table:
    """Likewise spells out shipped selectivity curves, so that a later layer can change one number."""
    fisheries = table.get("fisheries")
    for fishery in fisheries.values() if isinstance(fisheries, dict) else ():
        if isinstance(fishery, dict) and isinstance(name := fishery.get("selectivity"), str):
            fishery["selectivity"] = named_selectivities().get(name, name)
    return table
