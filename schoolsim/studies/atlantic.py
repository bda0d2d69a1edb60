"""What the two Atlantic studies share: one true stock, observed many times."""

from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

import pandas as pd
import xarray as xr
from pydantic import Field

from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.models.registry import engine_of, load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.compare import differences
from schoolsim.scenario.section import Section

LAST_YEAR = 2001
"""Of both papers."""
RUNS_IN_A_CHUNK = 25


class AtlanticSettings(Section):
    seed: int = Field(1, ge=0, lt=2**63)
    """Of the true stock and of the errors."""
    observation_error: bool = True
    """With false, every run gets the true data, and so every ratio is 1."""
    scenario: dict[str, Any] = {}
    """Changes to the operating model, such as scenario.time.last_year."""


def true_stock(name: str, settings: AtlanticSettings) -> tuple[Scenario, xr.Dataset]:
    """The first realisation of a built-in scenario. The study makes its own observations of it."""
    plain = load_scenario(name, {"seed": settings.seed, "time.last_year": LAST_YEAR})
    scenario = load_scenario(plain, settings.scenario)
    if scenario.sweep:
        raise InputError(f"scenario.{next(iter(scenario.sweep))}: a study has one true stock. Give one value.")
    for key in differences(plain, scenario):
        if key == "seed":
            raise InputError("scenario.seed would leave the errors as they are. Use --seed.")
        if any(fnmatchcase(key, pattern) for pattern in scenario.OBSERVING_KEYS):
            raise InputError(f"scenario.{key} has no effect, as the study makes its own observations. Remove it.")
    return scenario, engine_of(scenario).prepare(scenario).truth(1)


def all_runs(one_run: Callable[[int], pd.DataFrame], n: int, workers: Workers) -> pd.DataFrame:
    """The tables of runs 1 to ``n``, in order. Each draws from its own streams, so none depends on another."""
    chunks = [range(first, min(first + RUNS_IN_A_CHUNK, n + 1)) for first in range(1, n + 1, RUNS_IN_A_CHUNK)]
    tables = dict(workers.map(partial(_chunk, one_run), chunks, "Fitting"))
    return pd.concat([tables[chunk] for chunk in chunks], ignore_index=True)


def _chunk(one_run: Callable[[int], pd.DataFrame], runs: range) -> pd.DataFrame:
    return pd.concat([one_run(run).assign(run=run) for run in runs])
