"""What stands between the catch that a cell's schools gave, and the one in its record."""

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.sphere import great_circle_km

BLUR_KM = 600.0
EFFORT_POWER = 0.25
"""From scripts/fit_cell_noise.py, as is the default of sampling.cell_dispersion."""


def blurred(amounts: Floats, effort: Floats, fishery: Ints, cell: Ints, grid: Grid) -> Floats:
    """By (unit, record of one quarter): the effort, times the fishery's mean catch rate round about.

    A simulated school stands for thousands of real ones. The few in a cell are far lumpier than its real fish.
    """
    smooth = np.empty_like(amounts)
    for own in (np.flatnonzero(fishery == one) for one in np.unique(fishery)):
        cells, place = np.unique(cell[own], return_inverse=True)
        lat, lon = grid.lat[cells], grid.lon[cells]
        near = np.exp(-((great_circle_km(lat[:, None], lon[:, None], lat, lon) / BLUR_KM) ** 2) / 2)
        rates = np.array([np.bincount(place, one) for one in amounts[:, own] / effort[own]])
        smooth[:, own] = (rates @ near / (np.bincount(place) @ near))[:, place] * effort[own]
    return smooth


def luck(random: np.random.Generator, effort: Floats, fishery: Ints, dispersion: float) -> Floats:
    """Multipliers with mean 1: a Poisson number of encounters of exponential size (Tweedie, with power 1.5)."""
    usual = np.bincount(fishery, effort)[fishery] / np.bincount(fishery)[fishery]
    encounters = np.minimum(2 * (effort / usual) ** EFFORT_POWER / dispersion, 1e12)
    drawn = ratio(random.gamma(random.poisson(encounters)), encounters, otherwise=0)
    return np.where(np.bincount(fishery, drawn)[fishery] > 0, drawn, 1.0)  # the fishery's catch was taken somewhere
