"""How two scenarios differ."""

from fnmatch import fnmatchcase
from typing import Any

from schoolsim.errors import InputError
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import SCENARIO_KEY

_LABELS = ("format_version", "name", "description")


def differences(one: Scenario, other: Scenario) -> list[str]:
    """The dotted keys of the settings that differ, less labels and file names: files go by their contents."""
    return [key for key in _changed(one, other) if key.removeprefix("sweep.") not in (*one.FILE_KEYS, SCENARIO_KEY)]


def require_same_truth(stored: Scenario, wanted: Scenario) -> None:
    """Refuses changes that only a new simulation could honour."""
    allowed = stored.OBSERVING_KEYS + stored.REPLAYED_KEYS
    for key in _changed(stored, wanted):
        if not any(fnmatchcase(key, pattern) for pattern in allowed):
            raise InputError(
                f"{key} would change the true stock, so it needs a new run. "
                f"Observing again can change: {', '.join(allowed)}."
            )


def needs_replay(stored: Scenario, wanted: Scenario) -> bool:
    """Whether the stored truth is too little to be observed as ``wanted``."""
    changes = (fnmatchcase(key, pattern) for key in _changed(stored, wanted) for pattern in stored.REPLAYED_KEYS)
    return wanted.samples_as_it_runs or any(changes)


def _changed(one: Scenario, other: Scenario) -> list[str]:
    first, second = _flat(one.model_dump()), _flat(other.model_dump())
    keys = [key for key in first | second if first.get(key) != second.get(key) and key not in _LABELS]
    named = [name for name, value in one if isinstance(value, dict)]
    return keys or [
        f"the order of the {name}" for name in named if list(getattr(one, name)) != list(getattr(other, name))
    ]


def _flat(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat
