"""The 5-degree squares on which the stand-in's fleets fish, and kernels over them."""

from functools import cache

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.settings.scenario import GridFiles


@cache
def base_grid() -> Grid:
    """The built-in cells in their seven zones, whatever the scenario's grid."""
    return load_grid(GridFiles(cells="wcpo", zones="wcpo-7"))


def kernel_row(degrees: Floats, count: int) -> Floats:
    """By (point, kernel): ``count`` bells spaced evenly over the points' range, scaled to sum to 1."""
    centres = np.linspace(degrees.min(), degrees.max(), count)
    sd_degrees = 0.5 * max(float(np.ptp(degrees)), 1.0) / max(count - 1, 1)
    bells = np.exp(-0.5 * ((degrees[:, None] - centres) / sd_degrees) ** 2)
    return bells / bells.sum(axis=1, keepdims=True)


def kernel_map(lat: Floats, lon: Floats, heights: Floats) -> Floats:
    """By point: a blend of ``heights``, which belong to a lattice of kernels from the south-west."""
    rows, columns = heights.shape
    return np.einsum("pr,rc,pc->p", kernel_row(lat, rows), heights, kernel_row(lon, columns))
