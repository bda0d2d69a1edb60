"""Prints speed in draws, memory, and how both scale. Run it on a quiet machine.

Usage: python scripts/benchmark.py [PART]..., with the parts named at the end of this file
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from draws import cpu_seconds, draw_seconds
from pacific import load_school_scenario
from threadpoolctl import threadpool_limits

import schoolsim
from schoolsim.batch.workers import usable_cores
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.kernel.model import start as begin
from schoolsim.models.schools.kernel.model import step
from schoolsim.models.schools.prepared import prepare
from schoolsim.models.schools.settings.scenario import GridFiles

REPEATS = 3
# A process inherits its parent's peak memory, so a small parent of its own measures each command.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def run(scratch: Path, n: int, scenario: Any = "wcpo-5", **options: Any) -> Path:
    return schoolsim.run(scenario, Path(tempfile.mkdtemp(dir=scratch)), n=n, report=False, **options)


def one_more(scratch: Path, scenario: Any = "wcpo-5", more: int = 10) -> float:
    """CPU seconds of a further realisation in a batch, with both its files."""
    first, all_ = (min(cpu_seconds(partial(run, scratch, n, scenario)) for _ in range(2)) for n in (1, 1 + more))
    return (all_ - first) / more


def metered(*words: object, **environment: str) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak MB of a whole command, on Linux."""
    line, began = [sys.executable, "-m", "schoolsim", *map(str, words)], time.perf_counter()
    meter = subprocess.run(
        [sys.executable, "-c", METER, *line], env=os.environ | environment, capture_output=True, check=True
    )
    cpu, kilobytes = map(float, meter.stdout.split()[-2:])
    return time.perf_counter() - began, cpu, kilobytes / 1024


def command(scratch: Path, *words: object, **environment: str) -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        return metered("run", "-o", folder, *words, **environment)


def realisation(scratch: Path, draw: float) -> None:
    seeds = range(2, 2 + REPEATS)  # a scenario that has just been run would not be prepared again
    first = min(cpu_seconds(partial(run, scratch, 1, schoolsim.load_scenario("wcpo-5", {"seed": s}))) for s in seeds)
    megabytes = sum(path.stat().st_size for path in (run(scratch, 1) / "r0001").iterdir()) / 1e6
    print(f"the first wcpo-5 realisation, with inputs, run-in, twin and files: {first / draw:.1f} draws")
    print(f"one more: {one_more(scratch) / draw:.2f} draws, and {megabytes:.1f} MB on disk")
    schoolsim.simulate()
    each = min(cpu_seconds(partial(schoolsim.simulate, realisation=number)) for number in range(2, 8))
    print(f"one more in a loop over simulate: {each / draw:.2f} draws")


def literal(scratch: Path, draw: float) -> None:
    """The last year of wcpo-5, which has every fishery."""
    sys.path.insert(0, str(Path(__file__).parent.parent))
    from tests.reference import Reference

    simulator = prepare(load_school_scenario("wcpo-5", {"time.first_year": 1998, "tagging.releases": 0})).simulator
    model, schools = simulator.model, simulator.shared_start
    kernel = min(cpu_seconds(partial(step, begin(model, schools, 1), 12)) for _ in range(REPEATS)) / 12
    reference = Reference(model, schools, 1)
    loop = cpu_seconds(lambda: [reference.step() for _ in range(3)]) / 3
    print(f"a month: {kernel / draw:.4f} draws in the kernel, and {loop / draw:.1f} in the literal loop, ", end="")
    print(f"which is {loop / kernel:,.0f} times as long")


def sampling(scratch: Path, draw: float) -> None:
    plain, design = one_more(scratch), {"by_cell": True, "otoliths": 1000, "kin": 5000}
    more = one_more(scratch, schoolsim.load_scenario("wcpo-5", {"sampling": design}), 5)
    print(f"one more with cells, and 1,000 otoliths and 5,000 kin a year: {more / plain:.1f} times the cost")
    for fish in (5000, 20_000, 80_000):
        peak = command(scratch, "--no-report", "--set", f"sampling.kin={fish}")[2]
        print(f"peak memory with {fish:,} kin a year: {peak:.0f} MB")


def changing(scratch: Path, draw: float) -> None:
    effect = {"field": "sst", "slope": 0.02, "reference": 27.0, "trend_per_year": 0.002}
    effects = dict.fromkeys(["growth", "mortality", "recruitment", "habitat"], effect)
    settings = {
        "environment": effects | {"warming": {"celsius_per_decade": 0.2}},
        "growth.vigour_sd": 0.1,
        "fisheries.*": {"selectivity_cm_per_year": 0.1, "catchability_walk_sd": 0.05},
    }
    more = one_more(scratch, schoolsim.load_scenario("wcpo-5", settings), 5)
    print(f"one more in a changing ocean, with every effect on: {more / one_more(scratch):.1f} times the cost")


def workers(scratch: Path, draw: float) -> None:
    print(f"{usable_cores()} cores. Wall seconds of run --no-report with one worker, with two, and the gain:")
    for n in (40, 100):
        one, two = (command(scratch, "--no-report", "-n", n, "--workers", count)[0] for count in (1, 2))
        print(f"  {n} realisations: {one:.1f}, {two:.1f}, {one / two:.2f}")


def scaling(scratch: Path, draw: float) -> None:
    grid, fine = load_grid(GridFiles()), scratch / "cells.csv"
    lat, lon = (axis.ravel() for axis in np.meshgrid(np.arange(-40, 40), np.arange(110, 210)))
    ocean = grid.locate(lat + 0.5, lon + 0.5) >= 0
    pd.DataFrame({"lat_south": lat[ocean], "lon_west": lon[ocean], "size_degrees": 1}).to_csv(fine, index=False)
    base = one_more(scratch)
    for what, change in (
        ("ten times the years", {"time.last_year": 2331}),
        (f"a 1 degree ocean, with {ocean.sum() / grid.n_cells:.0f} times the cells", {"grid.cells": fine}),
    ):
        larger = one_more(scratch, schoolsim.load_scenario("wcpo-5", change), 1)
        print(f"{what}: {larger / base:.1f} times the time")
    print(
        f"its peak memory, with the report: {command(scratch, '--set', f'grid.cells={fine}', '--workers', 1)[2]:.0f} MB"
    )


def many(scratch: Path, draw: float) -> None:
    print("Draws for each realisation of ten years of wcpo-1, and peak MB, as whole commands on one worker:")
    for n in (100, 1000):
        folder = run(scratch, n, schoolsim.load_scenario("wcpo-1", {"time.last_year": 1971}), workers=None)
        for words in (["export", "--to", "ss3"], ["assess", "--model", "fox", "--no-report"], ["report"]):
            _, cpu, peak = metered(words[0], folder, *words[1:], "--workers", 1)
            print(f"  {words[0]} of {n}: {cpu / draw / n:.2f}, {peak:.0f}")


def memory(scratch: Path, draw: float) -> None:
    for n in (1, 20, 100):
        peak = command(scratch, "-n", n, "--workers", 1)[2]
        print(f"peak memory of -n {n} on one worker, with the report: {peak:.0f} MB")


def start(scratch: Path, draw: float) -> None:
    cache = tempfile.mkdtemp(dir=scratch)
    cold, warm = (command(scratch, "--no-report", NUMBA_CACHE_DIR=cache) for _ in range(2))
    print(f"compiling: {(cold[1] - warm[1]) / draw:.0f} draws, at a peak of {cold[2]:.0f} MB")
    for what, measure in {
        "run --no-report": partial(command, scratch, "--no-report"),
        "run": partial(command, scratch),
        "--help": partial(metered, "--help"),
        "scenarios": partial(metered, "scenarios"),
    }.items():
        wall, cpu, _ = np.min([measure() for _ in range(REPEATS)], axis=0)
        print(f"{what}: {cpu / draw:.1f} draws, or {wall / draw:.1f} by the clock")


def fits(scratch: Path, draw: float) -> None:
    from benchmark_fox import fox_fits
    from benchmark_xsa import xsa_fits

    print(f"1,000 Fox fits of 40 years: {fox_fits() / draw:.1f} draws")
    print(f"100 XSA fits: {xsa_fits() / draw:.1f} draws")


def loop(scratch: Path, draw: float) -> None:
    def seconds(n: int) -> float:
        return cpu_seconds(
            lambda: schoolsim.mse("wcpo-5", tempfile.mkdtemp(dir=scratch), "hockey-stick", n=n, report=False)
        )

    seconds(1)  # compiles, if need be
    whole = (seconds(6) - seconds(1)) / 5 / draw
    print(f"one more wcpo-5 realisation under hockey-stick with Fox: {whole:.1f} draws, ", end="")
    print(f"of which the 30 projected years are {whole - one_more(scratch) / draw:.1f}")


def imitation(scratch: Path, draw: float) -> None:
    print(f"one more wcpo-yellowfin realisation: {one_more(scratch, 'wcpo-yellowfin', 4) / draw:.1f} draws")
    if not (fit := os.environ.get("YELLOWFIN_FIT")):
        print("Set YELLOWFIN_FIT to the folder of SPC's five-region fit, to time the conditioning.")
        return
    new = scratch / "yellowfin.toml"
    _, cpu, peak = metered("condition", "--fit", fit, "--zones", "spc-5", "-o", new)
    print(f"conditioning on that fit, as a whole command: {cpu / draw:.0f} draws, {peak:.0f} MB")
    peak = command(scratch, new, "-n", 2, "--workers", 1)[2]
    print(f"one more realisation of the result: {one_more(scratch, new, 4) / draw:.1f} draws, {peak:.0f} MB")


def integrated(scratch: Path, draw: float) -> None:
    """Whole commands, in a cache of their own: one that compiles, the same again, and one with two more fits."""
    unknown = {"assessment.mortality_per_year": "estimated", "assessment.growth": "estimated"}
    cases = {
        "wcpo-5": ("wcpo-5", {}),
        "wcpo-5, estimating": ("wcpo-5", unknown),
        "wcpo-yellowfin": ("wcpo-yellowfin", {}),
    }
    for name, source in cases.items():
        scenario = schoolsim.load_scenario(*source)
        cache, words = tempfile.mkdtemp(dir=scratch), ("--model", "integrated", "--workers", 1, "--no-report")
        cold, warm, more = (
            metered("assess", run(scratch, n, scenario), *words, XDG_CACHE_HOME=cache) for n in (1, 1, 3)
        )
        each, peak = (more[1] - warm[1]) / 2, max(cold[2], more[2])
        print(f"{name}: {each / draw:.0f} draws a fit, {(cold[1] - warm[1]) / draw:.0f} to compile, {peak:.0f} MB")
        if name == "wcpo-5" and os.environ.get("SS3_EXE"):
            seconds = metered("assess", run(scratch, 1), "--model", "ss3", "--no-report")[1]
            print(f"  SS3 takes {seconds / each:.0f} times as long")


PARTS: dict[str, Callable[[Path, float], None]] = {
    part.__name__: part
    for part in (
        realisation,
        literal,
        sampling,
        changing,
        workers,
        scaling,
        many,
        memory,
        start,
        fits,
        loop,
        imitation,
        integrated,
    )
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as folder:
        run(Path(folder), 1)  # compiles, if need be
        for name in sys.argv[1:] or PARTS:
            unit = draw_seconds()
            print(f"{name} (one draw is {unit:.3f} s)")
            PARTS[name](Path(folder), unit)
