"""Where the regions of a .tag file lie, and where in them its fish are released."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.errors import InputError, suggest
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.zones import read_regions
from schoolsim.models.schools.inputs.ready import Effort
from schoolsim.models.schools.inputs.tags.releases import Group, Releases, place_groups
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.resources import GRIDS
from schoolsim.scenario.section import is_file_name

AUTO, ZONES = "auto", "zones"
SPC_MAPS = {"spc-5": 5, "spc-9": 9}
"""The number of regions in each."""

_ASK = "Set inputs.tag_regions to 'zones', 'spc-5', 'spc-9' or a zone table."


def region_cells(name: str, grid: Grid) -> list[Ints]:
    """The cells of each region of a map. A region off the grid has none."""
    if name == ZONES:
        return [np.flatnonzero(grid.zone == zone) for zone in range(grid.n_zones)]
    if name in SPC_MAPS:
        return read_regions(GRIDS / f"{name}.csv", grid)
    if not is_file_name(name):
        choices = [AUTO, ZONES, *SPC_MAPS]
        raise InputError(f"inputs.tag_regions: '{name}' is neither a file nor built in. {suggest(name, choices)}")
    return read_regions(name, grid)


def place_in_regions(
    groups: Sequence[Group], scenario: SchoolScenario, grid: Grid, effort: Effort
) -> tuple[Releases, list[str]]:
    """Puts the groups of the scenario's .tag file where its surface fisheries work in that year.

    In a region with no such effort they follow longline effort, and failing that the cells' areas.
    """
    path, name, years = scenario.inputs.tags, scenario.inputs.tag_regions, scenario.time.years
    highest = max(groups, key=lambda group: group.region)
    notes = []
    if name == AUTO:
        name = _only_map_with(highest.region + 1, path, grid)
        meaning = "the scenario's zones" if name == ZONES else f"those of SPC's yellowfin assessments ({name})"
        notes.append(
            f"{Path(path).name}: its highest region is {highest.region + 1}, so its regions are assumed to be "
            f"{meaning}. If they are not, set inputs.tag_regions."
        )
    regions = region_cells(name, grid)
    if highest.region >= len(regions):
        raise InputError(
            f"{path}, line {highest.line}: this group is in region {highest.region + 1}, but inputs.tag_regions "
            f"'{name}' has only {len(regions)}. Give a map with all of the file's regions."
        )
    at_surface = np.array([each.gear != "longline" for each in scenario.fisheries.values()])[effort.fishery]
    by_year = [
        total_by(amount, (effort.month // 12, effort.cell), (len(years), grid.n_cells))
        for amount in (effort.amount * at_surface, effort.amount)
    ]

    def appeal(group: Group, cells: Ints) -> Floats:
        year = group.month // 12
        fished = [each[year - years[0], cells] for each in by_year if year in years]
        return next((amount for amount in fished if amount.any()), grid.area_km2[cells])

    return place_groups(groups, regions, appeal), notes


def _only_map_with(count: int, path: str, grid: Grid) -> str:
    fitting = [name for name, size in ({ZONES: grid.n_zones} | SPC_MAPS).items() if size == count]
    if len(fitting) == 1:
        return fitting[0]
    fits = (
        f"both {' and '.join(map(repr, fitting))}"
        if fitting
        else f"neither the scenario's zones ({grid.n_zones}) nor SPC's 5 or 9 regions"
    )
    raise InputError(f"{path}: its highest region is {count}, which fits {fits}. {_ASK}")
