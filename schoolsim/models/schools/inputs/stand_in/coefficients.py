"""The shipped coefficients, one TOML file for each input."""

import tomllib
from functools import cache
from typing import Any

from schoolsim.resources import DATA

FOLDER = DATA / "stand_in"
SEED = 2003
"""Of all the stand-in's noise. It stands for one history, so it does not follow the scenario's seed."""


@cache
def coefficients(name: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
