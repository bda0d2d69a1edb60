"""The list of operating models, and the loading of a scenario of any of them."""

import tomllib
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from schoolsim.errors import InputError, suggest
from schoolsim.models.engine import Engine
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import Layer, file_layers, find_scenario, override_layers
from schoolsim.scenario.load import require_known_format, validated

MODELS = {
    "schools": "schoolsim.models.schools.engine",
    "cohorts": "schoolsim.models.cohorts.engine",
    "bluefin": "schoolsim.models.bluefin.engine",
}
"""The module that holds each model's ENGINE."""
DEFAULT_SCENARIO = "wcpo-5"

ScenarioSource = str | Path | Scenario


def find_engine(model: str) -> Engine[Any]:
    return import_module(MODELS[model]).ENGINE


def engine_of(scenario: Scenario) -> Engine[Any]:
    return find_engine(scenario.model)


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


def _validated(layers: list[Layer]) -> Scenario:
    """The first layer chooses the model. No later one can change it."""
    require_known_format(layers)
    model = str(layers[0].table.get("model", "schools"))
    if model not in MODELS:
        raise InputError(f"{layers[0].origin}: model: '{model}' is not a choice. {suggest(model, MODELS)}")
    return validated(layers, find_engine(model).settings)
