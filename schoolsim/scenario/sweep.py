"""Settings with several values, and the grid of cases that they span."""

from collections.abc import Iterator
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from schoolsim.errors import InputError
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import SCENARIO_KEY, Layer, Table, dotted, file_paths
from schoolsim.scenario.section import Section, is_named, sections_in

MOST_CASES = 10_000


def take_sweeps(layers: list[Layer], kind: type[Scenario]) -> tuple[list[Layer], dict[str, list[Any]]]:
    """Takes out of the layers what is swept: all under ``[sweep]``, and any list where one value belongs.

    A later layer that gives one value for a key ends its sweep.
    """
    plain: list[Layer] = []
    sweep: dict[str, list[Any]] = {}
    for layer in layers:
        table = dict(layer.table)
        listed = table.pop("sweep", {})
        if not isinstance(listed, dict):
            raise InputError(f"{layer.origin}: sweep: this is a table of keys, each with a list of values.")
        for keys, value in _leaves(table):
            sweep.pop(dotted(keys), None)
            if _depth(value) > _depth_taken(keys, kind):
                sweep[dotted(keys)], table = value, _without(table, keys)
        for keys, value in _leaves(listed):
            key = keys[0] if len(keys) == 1 else dotted(keys)
            sweep[key] = file_paths(key, value, layer.folder, kind)
        for key, values in sweep.items():
            if not isinstance(values, list) or not values:
                raise InputError(f"{layer.origin}: {key}: to sweep it, give a list of one value or more.")
        plain.append(Layer(layer.origin, table))
    if (count := prod(map(len, sweep.values()))) > MOST_CASES:
        raise InputError(
            f"{layers[-1].origin}: the sweep has {count:,} cases; the limit is {MOST_CASES:,}. List fewer values."
        )
    return plain, sweep


def case_settings(sweep: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Every combination, with the last key changing fastest."""
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def is_a_set(scenario: Scenario) -> bool:
    """Whether its cases are pooled, by their weights."""
    return scenario.mse.is_a_set or SCENARIO_KEY in scenario.sweep


def case_labels(sweep: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Likewise, with the truths of a set by their short names."""
    if SCENARIO_KEY not in sweep:
        return case_settings(sweep)
    names = [Path(source).stem for source in sweep[SCENARIO_KEY]]
    return case_settings(sweep | {SCENARIO_KEY: names} if len(set(names)) == len(names) else sweep)


def _depth(value: Any) -> int:
    """How many lists lie one within another."""
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0


def _depth_taken(keys: tuple[str, ...], section: type[Section]) -> int:
    if (field := section.model_fields.get(keys[0])) is None:
        return 0
    if not (inner_keys := keys[1 + is_named(field.annotation) :]):
        return _depth_of_type(field.annotation)
    if field.annotation == dict[str, Any]:
        return 1
    return max((_depth_taken(inner_keys, inner) for inner in sections_in(field.annotation)), default=0)


def _depth_of_type(annotation: Any) -> int:
    origin = get_origin(annotation)
    return (origin is list) + _depth_of_type(get_args(annotation)[0]) if origin in (list, Annotated) else 0


def _leaves(table: Table, keys: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in table.items():
        yield from _leaves(value, (*keys, key)) if isinstance(value, dict) else [((*keys, key), value)]


def _without(table: Table, keys: tuple[str, ...]) -> Table:
    inner = _without(table[keys[0]], keys[1:]) if keys[1:] else {}
    return {key: inner if key == keys[0] else value for key, value in table.items() if key != keys[0] or inner}
