"""Recruitment deviations: each cell's own, and those that a zone or the ocean shares."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.models.schools.ocean.grid import Grid
from schoolsim.models.schools.settings.life import Recruitment
from schoolsim.sampling.errors import Streams, lognormal_noise

RUN_IN = "run-in "
"""Goes before the names of the streams of the years before the history."""


def recruitment_noise(rule: Recruitment, grid: Grid, months: int, streams: Streams, prefix: str = "") -> Floats:
    """Multipliers with mean 1, by (month, cell).

    With a ``prefix`` the months come before the history, and their shared deviations lead up to its first.
    """
    noise = lognormal_noise(streams(f"{prefix}recruitment").standard_normal((months, grid.n_cells)), rule.sd)
    period = np.arange(months) // rule.deviation_months
    for name, sd, group in (("ocean", rule.ocean_sd, np.zeros_like(grid.zone)), ("zone", rule.zone_sd, grid.zone)):
        if sd:
            shape = (period[-1] + 1, group.max() + 1)
            normals = streams(f"{name} recruitment").standard_normal(shape)
            if prefix:  # a stationary AR(1) series looks the same backwards
                earlier = streams(f"{prefix}{name} recruitment").standard_normal(shape)
                series = _autocorrelated(np.vstack([normals[:1], earlier]), rule.autocorrelation)[:0:-1]
            else:
                series = _autocorrelated(normals, rule.autocorrelation)
            noise *= lognormal_noise(series, sd)[period][:, group]
    return noise


def _autocorrelated(normals: Floats, correlation: float) -> Floats:
    """A stationary AR(1) series with an SD of 1, down each column."""
    series = normals.copy()
    for row in range(1, len(series)):
        series[row] = correlation * series[row - 1] + np.sqrt(1 - correlation**2) * normals[row]
    return series
