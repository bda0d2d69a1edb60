"""Observing a stored truth in a way that needs its realisation to be run again."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.models.engine import Prepared
from schoolsim.models.registry import engine_of, load_scenario
from schoolsim.scenario.base import Scenario

_NEEDS = "This replays the run from its seed, so it needs the same inputs and version of schoolsim."


def observing_scenario(stored: Scenario, overrides: Mapping[str, Any] | None) -> Scenario:
    wanted = load_scenario(stored, overrides)
    pinned = stored.keeping_the_stock(wanted)
    return load_scenario(wanted, pinned) if pinned else wanted


def prepare_replay(scenario: Scenario, stored_sources: Mapping[str, str]) -> Prepared:
    """Refuses inputs other than those that made the stock."""
    prepared = engine_of(scenario).prepare(scenario)
    may_change = {key.rpartition(".")[2] for key in scenario.REPLAYED_KEYS}
    for name, source in prepared.sources.items():
        if name not in may_change and stored_sources.get(name) != source:
            raise InputError(f"The {name} input has changed since the truth was made. {_NEEDS}")
    return prepared


def replay(
    scenario: Scenario, prepared: Prepared, stored: xr.Dataset, folder: Path | None = None
) -> tuple[xr.Dataset, xr.Dataset]:
    """The truth and the observed data."""
    truth, observed = engine_of(scenario).realise(prepared, int(stored.attrs["realisation"]), folder)
    require_same_stock(truth, stored)
    return truth, observed


def require_same_stock(replayed: xr.Dataset, stored: xr.Dataset) -> None:
    for name, whole in (("catch", "fishery"), ("biomass", "zone")):
        if not np.allclose(replayed[name].sum(whole), stored[name].sum(whole), rtol=1e-4):
            raise InputError(f"The replay does not give the stored catches and biomass. {_NEEDS}")
