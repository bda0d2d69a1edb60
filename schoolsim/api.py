"""The public functions. Each is one arrow from scenario to truth, observations and files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.errors import InputError, require_count
from schoolsim.observation.observe import Observer
from schoolsim.scenario.compare import require_same_truth
from schoolsim.scenario.load import DEFAULT_SCENARIO, ScenarioSource, load_scenario, scenario_from_toml
from schoolsim.scenario.settings import Scenario
from schoolsim.schools.size import load_inputs_within_limits
from schoolsim.truth.simulator import Simulator

__all__ = ["Scenario", "load_scenario", "observe", "run", "simulate"]


def simulate(scenario: ScenarioSource = DEFAULT_SCENARIO, *, realisation: int = 1) -> xr.Dataset:
    """The true stock of one realisation, as in truth.nc. Nothing is written."""
    require_count("realisation", realisation)
    scenario = load_scenario(scenario)
    return Simulator.prepare(scenario, load_inputs_within_limits(scenario)).truth(realisation)


def observe(truth: xr.Dataset, overrides: Mapping[str, Any] | None = None) -> xr.Dataset:
    """The data that an assessment would be given, as in observed.nc.

    ``overrides`` may change how the truth is sampled and reported, as in ``{"sampling.fraction": 0.001}``.
    """
    if "scenario" not in truth.attrs:
        raise InputError("observe needs a truth: the result of simulate, or an opened truth.nc.")
    stored = scenario_from_toml(truth.attrs["scenario"])
    scenario = load_scenario(stored, overrides)
    require_same_truth(stored, scenario)
    return Observer.prepare(scenario).observe(truth)


def run(scenario: ScenarioSource, folder: str | Path, *, n: int = 1) -> Path:
    """Writes realisations 1 to ``n`` into a run folder. Those that are there already are kept."""
    require_count("n", n)
    scenario = load_scenario(scenario)
    run_batch(scenario, load_inputs_within_limits(scenario), RunFolder(Path(folder)), n)
    return Path(folder)
