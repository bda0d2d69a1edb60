"""Prints where the CPU time of a realisation goes, by process.

Usage: python scripts/profile_processes.py [SCENARIO], which is a built-in school scenario or your own file
"""

import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest.mock import patch

from draws import cpu_seconds, draw_seconds
from threadpoolctl import threadpool_limits

from schoolsim.batch import run
from schoolsim.models.registry import engine_of, load_scenario
from schoolsim.models.schools import simulator
from schoolsim.models.schools.kernel import exploitation, model, movement, own_rates, quotas
from schoolsim.models.schools.observation.fieldwork import Fieldwork
from schoolsim.models.schools.observation.observer import Observer

PROCESSES: dict[str, list[tuple[Any, str]]] = {
    "movement": [(movement, "set_conditions"), (movement, "move")],
    "deaths and catch at length": [
        (exploitation.Harvest, "work_out"),
        (quotas.QuotaHarvest, "work_out"),
        (exploitation.Harvest, "apply"),
        (own_rates, "live_a_month"),
    ],
    "catch at age": [(exploitation.Harvest, "count_ages"), (quotas.QuotaHarvest, "count_ages")],
    "spawning": [(model, "_spawn")],
    "tags": [(model, "_follow_tags")],
    "census": [(model, "take_census"), (own_rates, "take_census")],
    "cells, otoliths and kin": [(Fieldwork, "__call__")],
    "pooling and reference points": [(simulator, "pool_truth")],
    "sampling": [(Observer, "observe")],
    "writing": [(run, "write_dataset")],
}
REALISATIONS = 10


def timed(function: Any, process: str, seconds: dict[str, float]) -> Any:
    def wrapper(*arguments: Any) -> Any:
        began = time.process_time()
        result = function(*arguments)
        seconds[process] += time.process_time() - began
        return result

    return wrapper


def main(name: str) -> None:
    scenario, seconds = load_scenario(name), dict.fromkeys(PROCESSES, 0.0)
    prepared = engine_of(scenario).prepare(scenario)
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as patches:

        def realise(count: int) -> None:
            for number in range(1, count + 1):
                run.write_realisation(engine_of(scenario), prepared, number, {}, Path(scratch))

        realise(1)
        for process, places in PROCESSES.items():
            for owner, function in places:
                patches.enter_context(patch.object(owner, function, timed(getattr(owner, function), process, seconds)))
        total = cpu_seconds(lambda: realise(REALISATIONS))
    unit = draw_seconds() * REALISATIONS
    for process, spent in [*seconds.items(), ("other", total - sum(seconds.values())), ("all", total)]:
        print(f"{process:<30}{spent / unit:6.2f} draws {spent / total:5.0%}")


if __name__ == "__main__":
    threadpool_limits(1)
    main(sys.argv[1] if sys.argv[1:] else "wcpo-5")
