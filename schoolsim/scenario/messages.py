"""Turns a failed validation into one message with the file, the key and the remedy."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from schoolsim.errors import suggest
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import Layer, Table
from schoolsim.scenario.section import Section, is_named, sections_in


def message(error: ValidationError, table: Table, layers: list[Layer], root: type[Section]) -> str:
    """Describes the first fault. A mistyped key goes first, as it often causes the others."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    keys, section = _place(fault, root)
    if not isinstance(fault["input"], str):  # of a setting that takes a word or a number, the number's fault says more
        rivals = (
            one for one in error.errors() if one["type"] != "literal_error" and one["loc"][:-1] == fault["loc"][:-1]
        )
        fault = next(rivals, fault) if fault["type"] == "literal_error" and fault["loc"][-1] != keys[-1] else fault
    return ": ".join(filter(None, [_origin(keys, layers), ".".join(keys), _remedy(fault, keys, section, table, root)]))


def _place(fault: ErrorDetails, root: type[Section]) -> tuple[list[str], type[Section]]:
    """The keys that lead to a fault, and the section that holds the last of them."""
    keys: list[str] = []
    holder, candidates, name_is_next = root, [root], False
    for part in fault["loc"]:
        if len(candidates) > 1:  # pydantic puts the table's kind into the path
            candidates = [one for one in candidates if one.model_fields["kind"].default == part]
        elif candidates and isinstance(part, str) and part != "[key]":
            if name_is_next:
                name_is_next = False
            else:
                holder = candidates[0]
                field = holder.model_fields.get(part)
                candidates = sections_in(field.annotation) if field else []
                name_is_next = bool(field and is_named(field.annotation))
            keys.append(part)
    return keys, holder


def _origin(keys: list[str], layers: list[Layer]) -> str:
    """The last layer among those that set most of the keys."""

    def depth(layer: Layer) -> int:
        table: Any = layer.table
        for found, key in enumerate(keys):
            if not isinstance(table, dict) or not (key in table or "*" in table):
                return found
            table = table.get(key, table.get("*"))
        return len(keys)

    return max(reversed(layers), key=depth).origin


def _dotted_keys(section: type[Section], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        for inner in sections_in(field.annotation):
            yield from _dotted_keys(
                inner, f"{prefix}{name}.NAME." if is_named(field.annotation) else f"{prefix}{name}."
            )


def _unknown_key(keys: list[str], section: type[Section], root: type[Section]) -> str:
    key, known = keys[-1], list(section.model_fields)
    elsewhere = [dotted for dotted in _dotted_keys(root) if dotted.rpartition(".")[2] == key]
    if "kind" in known and any(dotted.split(".")[-2:] == keys[-2:] for dotted in elsewhere):
        kind = section.model_fields["kind"].default
        return f"this has no effect with kind = '{kind}'. Remove it, or change the kind."
    if elsewhere and not get_close_matches(key, known, cutoff=0.85):
        return f"unknown key here. Did you mean '{elsewhere[0]}'?"
    return f"unknown key. {suggest(key, known + (['extends'] if issubclass(section, Scenario) else []))}"


def _remedy(fault: ErrorDetails, keys: list[str], section: type[Section], table: Table, root: type[Section]) -> str:
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return _unknown_key(keys, section, root)
    if keys == ["fisheries"] and kind == "too_short":
        return 'there are none. Add a [fisheries.NAME] table, or start the file with extends = "wcpo-5".'
    if keys[:1] == ["fisheries"] and len(keys) > 1 and (value is False if len(keys) == 2 else kind == "missing"):
        others = [name for name in table["fisheries"] if name != keys[1]]
        hint = f" If it is not meant to be new: {suggest(keys[1], others)}" if others else ""
        return ("there is no such fishery to remove." if value is False else "a new fishery needs this.") + hint
    if kind == "missing":
        return "this setting is needed. Add it."
    if kind == "union_tag_not_found":
        return "the table needs a 'kind'. Add one."
    if kind in ("union_tag_invalid", "literal_error"):
        expected = str(context.get("expected_tags") or context["expected"])
        choices = [choice.strip(" '") for choice in expected.replace(" or ", ",").split(",")]
        word = str(context.get("tag", value))
        return f"'{word}' is not a choice. {suggest(word, choices)}"
    if kind == "value_error":
        return str(context["error"]).rstrip(".") + ("" if str(context["error"]).endswith("?") else ".")
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        return f"this is a table of settings, not {value!r}. Set a key inside it."
    return f"{fault['msg'].replace('Input should', 'must').replace('List should', 'must')}, not {value!r}."
