"""The unit of speed: one draw is the CPU time of 10 million standard normals from NumPy's default generator."""

import time
from collections.abc import Callable

import numpy as np


def cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def draw_seconds() -> float:
    """The median of five trials."""
    generator, values = np.random.default_rng(0), np.empty(100_000)
    return float(
        np.median([cpu_seconds(lambda: [generator.standard_normal(out=values) for _ in range(100)]) for _ in range(5)])
    )
