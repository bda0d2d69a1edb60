"""From layers of raw tables to validated settings."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, TypeVar

from pydantic import ValidationError

from schoolsim.errors import InputError
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import (
    SCENARIO_KEY,
    Layer,
    Table,
    changes,
    file_layers,
    find_scenario,
    merge,
    override_layers,
    with_absolute_paths,
)
from schoolsim.scenario.messages import message
from schoolsim.scenario.section import Section, is_named
from schoolsim.scenario.sweep import case_settings, take_sweeps
from schoolsim.version import FORMAT_VERSION

Settings = TypeVar("Settings", bound=Section)


def load_settings(kind: type[Settings], overrides: Mapping[str, Any] | None, origin: str) -> Settings:
    """Any other group of settings, such as a model's, from its defaults and dotted keys."""
    layers = [Layer(origin, {}), *override_layers(overrides or {}, origin)]
    table = reduce(merge, (layer.table for layer in layers), kind().model_dump())
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        raise InputError(message(error, table, layers, kind)) from None


def cases_of(scenario: Scenario) -> list[Scenario]:
    """The scenarios that a sweep spans. They share its seed, so their random numbers are paired."""
    starts = _starts(scenario)
    return [
        _merged([*starts[one.get(SCENARIO_KEY)], *_swept(one)], type(scenario)) for one in case_settings(scenario.sweep)
    ]


def _starts(scenario: Scenario) -> dict[str | None, list[Layer]]:
    """Each truth of a set, with whatever the scenario changes in the first of them."""
    own = scenario.model_dump(exclude={"sweep"})
    if SCENARIO_KEY not in scenario.sweep:
        return {None: [Layer(scenario.name, own)]}
    truths = {source: _truth_layers(source) for source in scenario.sweep[SCENARIO_KEY]}
    first = _merged(next(iter(truths.values())), type(scenario)).model_dump(exclude={"sweep"})
    changed = changes(first, own | {key: first[key] for key in ("name", "description", "format_version")})
    shared = Layer(scenario.name, changed | {"seed": scenario.seed})
    return {source: [*layers, shared] for source, layers in truths.items()}


def _truth_layers(source: Any) -> list[Layer]:
    if not isinstance(source, str):
        raise InputError(f"sweep.{SCENARIO_KEY}: give built-in names or files, in quotes.")
    layers = file_layers(find_scenario(source))
    require_known_format(layers)
    if any(layer.table.get("sweep") for layer in layers):
        raise InputError(f"{source} is a sweep, so it cannot be one truth of a set. Move its [sweep] to the set.")
    return layers


def _swept(settings: Mapping[str, Any]) -> list[Layer]:
    return override_layers({key: value for key, value in settings.items() if key != SCENARIO_KEY}, "the sweep")


def validated(layers: list[Layer], kind: type[Scenario]) -> Scenario:
    """A sweep's other settings are those of its first case. A stored set opens without the files of its truths."""
    layers, sweep = take_sweeps([with_absolute_paths(layer, kind) for layer in layers], kind)
    is_stored = any("format_version" in layer.table for layer in layers)
    if SCENARIO_KEY in sweep and not is_stored:
        layers = [*_truth_layers(sweep[SCENARIO_KEY][0]), *layers]
    scenario = _merged(layers + _swept(case_settings(sweep)[0]), kind)
    if sweep:
        scenario = scenario.model_copy(update={"sweep": sweep})
        if not (SCENARIO_KEY in sweep and is_stored):
            cases_of(scenario)  # a fault in any case is found now
    return scenario


def require_known_format(layers: list[Layer]) -> None:
    for layer in layers:
        version = layer.table.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"{layer.origin}: format_version {version} is from a later schoolsim. Upgrade it.")


def _merged(layers: list[Layer], kind: type[Scenario]) -> Scenario:
    table = _defaults(kind)
    for layer in layers:
        own = with_absolute_paths(layer, kind).table
        own = kind.from_format_1(own) if own.get("format_version") == 1 else own
        own = kind.from_format_2(own) if own.get("format_version") in (1, 2) else own
        table = kind.spelled_out(merge(table, own))
    try:
        scenario = kind.model_validate(table)
    except ValidationError as error:
        raise InputError(message(error, table, layers, kind)) from None
    scenario.require_within_limits()
    return scenario


def _defaults(kind: type[Scenario]) -> Table:
    """Spelled out, so that a layer can change one key of a table without repeating its ``kind``."""
    named: Table = {name: {} for name, field in kind.model_fields.items() if is_named(field.annotation)}
    return kind.model_construct(**named).model_dump()
