"""The public functions. Each is one arrow from scenario to truth, observations and files."""

from pathlib import Path

import xarray as xr

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.errors import require_count
from schoolsim.observation import observe as observation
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


def observe(truth: xr.Dataset) -> xr.Dataset:
    """The data that an assessment would be given, as in observed.nc."""
    return observation.observe(truth, scenario_from_toml(truth.attrs["scenario"]))


def run(scenario: ScenarioSource, folder: str | Path, *, n: int = 1) -> Path:
    """Writes realisations 1 to ``n`` into a run folder. Those that are there already are kept."""
    require_count("n", n)
    scenario = load_scenario(scenario)
    run_batch(scenario, load_inputs_within_limits(scenario), RunFolder(Path(folder)), n)
    return Path(folder)
