"""The stand-in's tag releases: in each of SPC's nine regions, a few cruises, a ground and a mixture of lengths."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.stand_in.coefficients import coefficients
from schoolsim.models.schools.inputs.tags.regions import region_cells
from schoolsim.models.schools.inputs.tags.releases import Group, Releases, place_groups

TAGGED_FISH = 40_000
"""As in Labelle (2003)."""
TAGGING_YEARS = range(1989, 1993)
REGIONS = "spc-9"
LENGTH_CM = np.arange(15, 150) + 0.5


def cruise_shares(cruises: ArrayLike, half_width_years: float) -> Floats:
    """By quarter of the tagging years. A cruise is a Cauchy bell: its peak year, and its share of all the fish."""
    peak_year, share = np.reshape(cruises, (-1, 2)).T
    mid_quarters = np.arange(TAGGING_YEARS.start, TAGGING_YEARS.stop, 0.25) + 0.125
    bells = 1 / (1 + ((mid_quarters[:, None] - peak_year) / half_width_years) ** 2)
    return bells @ (share / bells.sum(axis=0))


def length_shares(modes: ArrayLike, length_cm: Floats) -> Floats:
    """By evenly spaced length. A mode is lognormal: its median in cm, its log-scale SD and its weight."""
    median_cm, log_sd, weight = np.reshape(modes, (-1, 3)).T
    density = np.exp(-0.5 * (np.log(length_cm[:, None] / median_cm) / log_sd) ** 2) / length_cm[:, None]
    return density @ (weight / weight.sum() / density.sum(axis=0))


def stand_in_groups() -> list[Group]:
    """A quarter's fish are shared equally among its months."""
    table = coefficients("tags")
    regions = table["region"]
    fish = np.array([cruise_shares(each["cruises"], table["cruise_half_width_years"]) for each in regions])
    kept = np.where(fish < table["least_share"], 0, fish)  # a bell has no end, but a cruise has
    fish = kept * (fish.sum(axis=1) / kept.sum(axis=1))[:, None]
    fish = np.repeat(fish, 3, axis=1) * TAGGED_FISH / (3 * fish.sum())
    lengths = [length_shares(each["lengths"], LENGTH_CM) for each in regions]
    return [
        Group(regions[row]["number"] - 1, 12 * TAGGING_YEARS.start + month, LENGTH_CM, fish[row, month] * lengths[row])
        for row, month in np.argwhere(fish).tolist()
    ]


def stand_in_releases(grid: Grid) -> Releases:
    """All the fish of the tagging years. Those of a region with no cell are off the grid."""
    grounds = {each["number"] - 1: each["ground"] for each in coefficients("tags")["region"]}

    def appeal(group: Group, cells: Ints) -> Floats:
        return _on_ground(grounds[group.region], grid.lat[cells], grid.lon[cells])

    return place_groups(stand_in_groups(), region_cells(REGIONS, grid), appeal)


def _on_ground(ground: Mapping[str, Any], lat: Floats, lon: Floats) -> Floats:
    """The ground's kernel, relative to its highest value at these points."""
    squared_sds = (((np.column_stack([lat, lon % 360]) - ground["centre"]) / ground["sd_degrees"]) ** 2).sum(axis=1)
    return np.exp(-0.5 * (squared_sds - squared_sds.min()))
