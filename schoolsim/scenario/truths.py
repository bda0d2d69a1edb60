"""A set of truths, one for each of several fits."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from schoolsim.errors import InputError
from schoolsim.scenario.layers import SCENARIO_KEY
from schoolsim.scenario.write import toml_value

WEIGHTS = "mse.weights"


def truth_names(fits: Sequence[Path]) -> list[str]:
    """From their folders: as few of the last parts of each path as tell them apart."""
    parts = [Path(os.path.abspath(one)).parts[1:] for one in fits]  # noqa: PTH100  (a link keeps its own name)
    for count in range(1, max(map(len, parts)) + 1):
        names = [re.sub(r"[^\w-]+", "_", "-".join(one[-count:])) for one in parts]
        if len({name.lower() for name in names}) == len(names):
            return names
    return [f"{number}-{name}" for number, name in enumerate(names, 1)]


def split_weights(settings: Mapping[str, Any], count: int) -> tuple[list[float], dict[str, Any]]:
    """The weights of the truths, and the settings of each."""
    weights = settings.get(WEIGHTS, [1] * count)
    are_numbers = isinstance(weights, list | tuple) and all(isinstance(one, int | float) for one in weights)
    if not are_numbers or len(weights) != count or not min(weights) >= 0 or not 0 < sum(weights) < 1e300:
        raise InputError(f"{WEIGHTS}: give a list of {count} numbers, one for each fit, none below 0 and not all 0.")
    return list(map(float, weights)), {key: value for key, value in settings.items() if key != WEIGHTS}


def set_toml(truths: Sequence[Path], weights: Sequence[float], folder: Path) -> str:
    """The text of a scenario file in that folder."""
    files = [one.relative_to(folder).as_posix() for one in truths]
    return (
        "# Settings that you add here hold for every truth.\n"
        f'description = "A set of {len(truths)} truths, each of which imitates one fit"\n'
        f"{WEIGHTS} = {toml_value(list(weights))}\n\n[sweep]\n{SCENARIO_KEY} = {toml_value(files)}\n"
    )
