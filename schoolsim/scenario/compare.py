"""How two scenarios differ."""

from typing import Any

from schoolsim.scenario.settings import Scenario

# Labels change no number, and files are compared by their contents elsewhere.
_NOT_COMPARED = ("name", "description", "grid.", "inputs.sst", "inputs.effort", "inputs.tags")


def differences(one: Scenario, other: Scenario) -> list[str]:
    """The dotted keys of the settings that differ."""
    first, second = _flat(one.model_dump()), _flat(other.model_dump())
    keys = [key for key in first | second if first.get(key) != second.get(key)]
    keys = [key for key in keys if not key.startswith(_NOT_COMPARED) and key != "inputs.soi"]
    return keys or ([] if list(one.fisheries) == list(other.fisheries) else ["the order of the fisheries"])


def _flat(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat
