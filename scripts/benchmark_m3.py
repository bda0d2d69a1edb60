"""Checks M3 against the simulator, and prints the cost of its fits. With --table-1, fits a model of that size."""

import argparse
import resource
import sys
import time
from functools import partial
from typing import Any

import numpy as np
from draws import cpu_seconds, draw_seconds

from schoolsim.assessment.m3.methods import assess_m3
from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.models.bluefin.prepared import prepare
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.registry import load_scenario
from schoolsim.studies.m3_recovery_checks import Check


def bluefin(overrides: dict[str, Any] | None = None) -> BluefinScenario:
    scenario = load_scenario("bluefin", overrides)
    assert isinstance(scenario, BluefinScenario)
    return scenario


def table_1() -> BluefinScenario:
    """8 areas, 4 sub-years, 5 fleets, 65 years and 25 ages. Each stock enters all but the other's spawning zone."""
    zones = [f"zone_{number}" for number in range(1, 9)]
    overrides: dict[str, Any] = {
        "time": {"first_year": 1951, "season_months": [3, 3, 3, 3]},
        "zones": {"names": zones, "areas_km2": [1e6] * 8},
        "ages.plus_age": 24,
        "sampling.tags_per_season": 8,
        "assessment": {"mortality_per_year": "estimated", "steepness": "estimated"},
        **{f"fisheries.fleet_{number}.oldest_selectivity": [0.5, 1] for number in (3, 4, 5)},
    }
    for stock, own, scaled in (("east", zones[:0:-1], zones[7:]), ("west", zones[:7], zones[:7])):
        pulls = [{"zone": zone, "seasons": [0.5**far, 0.7**far, 0.9**far, 0.7**far]} for far, zone in enumerate(own)]
        overrides[f"stocks.{stock}"] = {"spawning_zone": own[0], "depleted_in": scaled, "attraction": pulls}
    return bluefin(overrides)


def fit_seconds(scenario: BluefinScenario, count: int) -> list[float]:
    """The first includes compiling."""
    prepared = prepare(scenario)
    data_sets = [prepared.observer.observe(prepared.truth(number)) for number in range(1, count + 1)]
    return [cpu_seconds(partial(assess_m3, one, scenario.assessment, M3Settings())) for one in data_sets]


def table_3() -> None:
    first, *later = np.array(fit_seconds(bluefin(), 11)) / draw_seconds()
    print(f"Table 3: a median of {np.median(later):.1f} draws over {len(later)} fits; the first took {first:.0f}")
    checks = [Check.of(bluefin(), number) for number in range(1, 6)]
    print(f"Predictions: largest relative error {max(one.prediction_error() for one in checks):.1e}")
    print(f"Gradient: largest relative error {max(one.gradient_error() for one in checks):.1e}")
    for precision, initial in ((1, True), (30, True), (1000, True), (1, False), (30, False)):
        fits = [one.noise_free_fit(precision, M3Settings(initial_deviations=initial)) for one in checks]
        errors = ", ".join(f"{one.depletion_error(fit):.2%}" for one, fit in zip(checks, fits, strict=True))
        converged = sum(fit.converged for fit in fits)
        print(f"Noise-free, precision x {precision}, initial_deviations {initial}:", end=" ")
        print(f"{converged} converged; depletion is out by {errors}")


def large_fit() -> None:
    scenario = table_1()
    prepared = prepare(scenario)
    truth, began = prepared.truth(1), time.process_time()
    fit = assess_m3(prepared.observer.observe(truth), scenario.assessment, M3Settings())
    draws = (time.process_time() - began) / draw_seconds()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"Table 1: {fit.details['parameters']} parameters, {fit.status}, {draws:.0f} draws, {peak:.2f} GB at most")
    print(f"Depletion: {fit.estimates['depletion'].values[-1].round(3)}; true {truth['depletion'].values[-1].round(3)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table-1", action="store_true")
    (large_fit if parser.parse_args().table_1 else table_3)()
