"""A scenario as commented TOML."""

import json
import re
from collections.abc import Iterator
from typing import Any

from schoolsim.scenario.base import Scenario
from schoolsim.scenario.help import help_of
from schoolsim.scenario.section import Section, is_named
from schoolsim.version import FORMAT_VERSION


def scenario_toml(scenario: Scenario) -> str:
    """Every setting, with its meaning, in today's format. Loading the text gives the same scenario."""
    lines = list(_lines(scenario.model_copy(update={"format_version": FORMAT_VERSION}), [], explained=set()))
    if scenario.sweep:
        lines += ["\n[sweep]", "# Every combination of these is a case. They replace the values above."]
        lines += [f"{_key(key)} = {toml_value(values)}" for key, values in scenario.sweep.items()]
    return "\n".join(lines) + "\n"


def _lines(section: Section, path: list[str], explained: set[type]) -> Iterator[str]:
    """A kind of table that comes many times, such as a fishery, is explained only once."""
    explain = type(section) not in explained
    explained.add(type(section))
    if path:
        yield f"\n[{'.'.join(map(_key, path))}]"
        if explain and section.__doc__:
            yield f"# {section.__doc__}"
    tables: list[tuple[list[str], Section]] = []
    for name, field in type(section).model_fields.items():
        value = getattr(section, name)
        if isinstance(value, Section):
            tables.append(([*path, name], value))
        elif is_named(field.annotation):
            tables += [([*path, name, key], item) for key, item in value.items()]
        elif path or name != "sweep":
            line, meaning = f"{name} = {toml_value(value)}", explain and help_of(type(section)).get(name)
            yield f"{line:<34}  # {meaning}" if meaning else line
    for inner_path, inner in tables:
        yield from _lines(inner, inner_path, explained)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_value(value: Any) -> str:
    if isinstance(value, Section):
        value = value.model_dump()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_key(key)} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # JSON's scalars are TOML's
