"""Lognormal errors, missing reports and bent catch rates."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from schoolsim.arrays import Bools, Floats, ratio

Streams = Callable[[str], np.random.Generator]


def lognormal_noise(standard_normals: Floats, sd: float | Floats) -> Floats:
    """Multipliers with mean 1 (Labelle 2003, eq. 15 and 22)."""
    return np.exp(sd * standard_normals - sd**2 / 2)


def median_one_noise(standard_normals: Floats, sd: float | Floats) -> Floats:
    """Multipliers for effort and indices, which are fitted in logs. Multiplying or dividing by them biases no log."""
    return np.exp(sd * standard_normals)


def autocorrelated(normals: Floats, correlation: float | Floats) -> Floats:
    """A stationary AR(1) series with an SD of 1, down each column."""
    series = normals.copy()
    for row in range(1, len(series)):
        series[row] = correlation * series[row - 1] + np.sqrt(1 - correlation**2) * normals[row]
    return series


def lag_correlation(series: Floats) -> float:
    """From one value to the next, kept within 0.9 either way."""
    centred = series - series.mean()
    return float(np.clip(centred[1:] @ centred[:-1] / max(float(centred @ centred), 1e-12), -0.9, 0.9))


def report_error(
    streams: Streams, name: Literal["catch", "effort"], sd: float, missing: float, fished: Bools
) -> Floats:
    """Lognormal multipliers, and NaN where a report is missing. Catch keeps its mean, and effort its median."""
    noise_of = lognormal_noise if name == "catch" else median_one_noise
    noise = noise_of(streams(f"{name} error").standard_normal(fished.shape), sd)
    return np.where(fished & (streams(f"missing {name}").random(fished.shape) < missing), np.nan, noise)


def hyperstability(abundance: Floats, power: float, steps_per_year: int) -> Floats:
    """The multiplier of reported effort that bends catch rates, from abundance relative to the first year's."""
    relative = ratio(abundance, abundance[:steps_per_year].mean(axis=0))
    return np.where(relative > 0, relative, 1) ** power
