"""Lognormal errors, missing reports and bent catch rates."""

from collections.abc import Callable

import numpy as np

from schoolsim.arrays import Bools, Floats, ratio

Streams = Callable[[str], np.random.Generator]


def lognormal_noise(standard_normals: Floats, sd: float | Floats) -> Floats:
    """Multipliers with mean 1 (Labelle 2003, eq. 15 and 22)."""
    return np.exp(sd * standard_normals - sd**2 / 2)


def report_error(streams: Streams, name: str, sd: float, missing: float, fished: Bools) -> Floats:
    """Lognormal multipliers, and NaN where a report is missing."""
    noise = lognormal_noise(streams(f"{name} error").standard_normal(fished.shape), sd)
    return np.where(fished & (streams(f"missing {name}").random(fished.shape) < missing), np.nan, noise)


def hyperstability(abundance: Floats, power: float, steps_per_year: int) -> Floats:
    """The multiplier of reported effort that bends catch rates, from abundance relative to the first year's."""
    relative = ratio(abundance, abundance[:steps_per_year].mean(axis=0))
    return np.where(relative > 0, relative, 1) ** power
