"""The releases of a tagging programme that the scenario designs."""

import numpy as np

from schoolsim.biology.growth import binned_normal
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.ready import Effort
from schoolsim.models.schools.inputs.tags.releases import RELEASE_SEED, Releases
from schoolsim.models.schools.settings.sampling import covers
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.streams import stream


def designed_releases(scenario: SchoolScenario, grid: Grid, effort: Effort, years: range) -> Releases:
    """Those of some years. A design with more cells adds to those of one with fewer, so a sweep is paired."""
    design, bins = scenario.tagging.design, scenario.bins
    zones = sorted(set(design.zones)) or list(range(1, grid.n_zones + 1))
    edges = bins.length_width_cm * np.arange(bins.length_count + 1)
    if zones[-1] > grid.n_zones:
        raise InputError(f"tagging.design.zones has {zones[-1]}, but the last zone is {grid.n_zones}. Remove it.")
    if design.length_cm > edges[-1]:
        raise InputError(f"tagging.design.length_cm is beyond the bins, which end at {edges[-1]:g} cm. Lower it.")
    shares = binned_normal(np.array(design.length_cm), np.array(design.length_sd_cm), edges)
    length_cm, shares = (edges[:-1] + bins.length_width_cm / 2)[shares > 1e-4], shares[shares > 1e-4]
    catchability = np.array([fishery.catchability for fishery in scenario.fisheries.values()])
    fished = np.bincount(effort.cell, effort.amount * catchability[effort.fishery], grid.n_cells)
    appeal = grid.area_km2 * 1e-100 + fished if design.where == "fished" else grid.area_km2
    places = []
    for month in (12 * year + first for year in years if covers(design.years, year) for first in (0, 3, 6, 9)):
        waits = stream(RELEASE_SEED, month, "designed tag cells").exponential(size=grid.n_cells) / appeal
        for cells in (np.flatnonzero(grid.zone == zone - 1) for zone in zones):
            chosen = cells[np.argsort(waits[cells])[: design.cells]]
            places += [
                (month + design.month - 1, cell, design.fish_per_year / (4 * len(zones) * len(chosen)))
                for cell in chosen
            ]
    months, cell, fish = np.repeat(np.reshape(places, (-1, 3)), len(shares), axis=0).T
    count = fish * np.tile(shares / shares.sum(), len(places))
    none, nowhere = np.zeros(len(count), int), np.full(len(count), np.nan)
    return Releases(
        months.astype(int), cell.astype(int), np.tile(length_cm, len(places)), count, none, none, nowhere, nowhere
    )
