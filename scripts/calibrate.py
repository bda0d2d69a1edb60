"""Sets the catchabilities in data/scenarios, on the real inputs, in the two ways that Labelle (2003) describes.

Every fishery's catchability is first set so that its mean catch is the published one. That is all for wcpo-5.
In wcpo-1 to wcpo-4 those of longline are then scaled together, until the harvest rate in weight is a quarter of
mean natural mortality. The small-scale gears fish too few recruits to take their published catch, and are capped.
wcpo-5-paper has the catchabilities of wcpo-5, and an effort multiplier that leaves it at Bmsy in its last year.

Usage: python scripts/calibrate.py PACIFIC_DATA_FOLDER [SCENARIO...]
"""

import re
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from pacific import SCENARIOS, SMALL_SCALE, load_school_scenario, published_catch, real_inputs, wcpfc_rows
from scipy.optimize import brentq

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.load import load_inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator
from schoolsim.scenario.layers import find_scenario

SEED, REALISATIONS = 2003, 6  # not the default seed, so that the runs in the docs are a fresh test
HARVEST_RATE_OVER_M = 0.25
SMALL_SCALE_CAP = 0.25  # at mean effort, a fishing mortality of 3 a year
TOLERANCE, MOST_ROUNDS = 0.03, 25


def with_catchability(scenario: SchoolScenario, catchability: Floats) -> SchoolScenario:
    named = zip(scenario.fisheries, catchability, strict=True)
    return load_school_scenario(scenario, {f"fisheries.{name}.catchability": value for name, value in named})


def solve(simulator: Simulator, start: Floats, over_target: Callable[[xr.Dataset], Floats]) -> Floats:
    """Divides each catchability by its result over its target, until the mean over realisations is on target."""
    scenario = simulator.model.scenario
    cap = [SMALL_SCALE_CAP if one.gear in SMALL_SCALE else np.inf for one in scenario.fisheries.values()]
    catchability = start
    for realisations in (1, REALISATIONS):  # one is enough to get near
        for _ in range(MOST_ROUNDS):
            model = replace(simulator.model, scenario=with_catchability(scenario, catchability))
            trial = replace(simulator, model=model)
            miss = np.mean([over_target(trial.truth(number + 1)) for number in range(realisations)], axis=0)
            before, catchability = catchability, np.minimum(catchability / miss**1.3, cap)  # catch is less than linear
            if np.abs(catchability / before - 1).max() < TOLERANCE:
                break
        else:
            raise SystemExit(f"{scenario.name} does not reach its targets. Result over target: {np.round(miss, 2)}")
    return catchability


def calibrate(scenario: SchoolScenario, published: pd.DataFrame) -> Floats:
    is_longline = [fishery.gear == "longline" for fishery in scenario.fisheries.values()]

    def catch_over_published(truth: xr.Dataset) -> Floats:
        yearly = truth["catch"].values.reshape(len(published), 4, -1).sum(axis=1)
        return (yearly * published.notna().to_numpy()).sum(axis=0) / published.sum().to_numpy()

    def harvest_over_target(truth: xr.Dataset) -> Floats:
        over_m = float(truth["harvest_rate_weight"].mean() / truth["natural_mortality"].mean())
        return np.where(is_longline, over_m / HARVEST_RATE_OVER_M, 1)

    simulator = Simulator.prepare(scenario, load_inputs(scenario))
    catchability = solve(simulator, np.full(len(is_longline), 0.02), catch_over_published)
    return catchability if scenario.name == "wcpo-5" else solve(simulator, catchability, harvest_over_target)


def effort_to_b_msy(scenario: SchoolScenario) -> float:
    simulator = Simulator.prepare(scenario, load_inputs(scenario))

    def above_b_msy(multiplier: float) -> float:
        changed = load_school_scenario(scenario, {"fishing.effort_multiplier": multiplier})
        trial = replace(simulator, model=replace(simulator.model, scenario=changed))
        return float(np.mean([trial.truth(number + 1).b_over_b_msy[-4:] for number in range(3 * REALISATIONS)])) - 1

    return float(brentq(above_b_msy, 0.5, 4, rtol=TOLERANCE))


def main(folder: Path, names: list[str]) -> None:
    rows = wcpfc_rows(folder)
    for name in names:
        scenario = load_school_scenario(name, real_inputs(folder) | {"seed": SEED, "tagging.releases": 0})
        path = find_scenario(name)
        text = path.read_text()
        if name == "wcpo-5-paper":
            path.write_text(re.sub(r"(effort_multiplier = ).*", rf"\g<1>{effort_to_b_msy(scenario):.2g}", text))
            continue
        for fishery, value in zip(
            scenario.fisheries, calibrate(scenario, published_catch(folder, rows, scenario)), strict=True
        ):
            text = re.sub(rf"(?m)^({fishery} = .*\bcatchability = )[^,]+", rf"\g<1>{value:.3g}", text)
            print(f"{name} {fishery} {value:.3g}")
        path.write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or SCENARIOS)
