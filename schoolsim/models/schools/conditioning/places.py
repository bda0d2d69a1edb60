"""Where the fit's regions lie, and where in them its tagged fish are released."""

from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.models.schools.kernel.spawning import fit_for_spawning
from schoolsim.models.schools.ocean.grid_files import zones_path
from schoolsim.models.schools.ocean.inputs import Inputs
from schoolsim.models.schools.ocean.releases import Group, place_groups
from schoolsim.models.schools.ocean.world_ocean import CELL_DEGREES, sea_within, world_ocean
from schoolsim.models.schools.ocean.zones import MAX_ZONES, read_zones
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import read_table
from schoolsim.tables.records import read_records

_POSITIONS = (("lat_south", "lon_west"), ("lat_centre", "lon_centre"), ("lat", "lon"))


def zone_table(zones: str, column: str, count: int) -> pd.DataFrame:
    """The zone of each cell of the sea, from a table or a built-in name."""
    path, world = zones_path(zones), world_ocean()
    header = read_records(path, [("zone", *_POSITIONS[0]), *_POSITIONS]).header
    if "zone" in header and column in ("", "zone"):
        zone = read_zones(path, world, whole=False)
    else:
        zone = _from_columns(path, header, column, count)
    if zone.max() + 1 != count:
        raise InputError(
            f"{zones}: it has {zone.max() + 1} zones, but the fit has {count} regions. Give the fit's map."
        )
    if dry := sorted(set(range(count)) - set(zone.tolist())):
        raise InputError(f"{zones}: zone {dry[0] + 1} has no {CELL_DEGREES:g}-degree cell of mostly sea. Enlarge it.")
    sea = sea_within(zone)
    south, west = sea.lat - CELL_DEGREES / 2, (sea.lon - CELL_DEGREES / 2) % 360
    return pd.DataFrame({"zone": zone[world.locate(sea.lat, sea.lon)] + 1, "lat_south": south, "lon_west": west})


def _from_columns(path: Path, header: list[str], column: str, count: int) -> Ints:
    """Of a table by cell with a column for each of several maps. An empty field is outside."""
    lat, lon = next(position for position in _POSITIONS if set(position) <= set(header))
    if "lat_north" in header:
        raise InputError(f"{path}: a table of rectangles needs a column named zone. Rename the one that numbers them.")
    others = [name for name in header if name and not name.startswith(("lat", "lon", "size"))]
    table, highest = read_table(path, (lat, lon), optional=others), {}
    for name in others:
        numbers = pd.to_numeric(pd.Series(table.columns[name]), errors="coerce").dropna()
        if len(numbers) and numbers.isin(range(MAX_ZONES + 1)).all():
            highest[name] = int(numbers.max())
    fitting = [name for name in highest if (name == column.lower() if column else highest[name] == count)]
    if len(fitting) != 1:
        listed = ", ".join(f"{name} has {zones}" for name, zones in highest.items()) or "no column numbers any"
        raise InputError(
            f"{path}: the fit has {count} regions, and {listed}. Give its map, or conditioning.zone_column."
        )
    world, inward = world_ocean(), CELL_DEGREES / 20 * (lat == "lat_south")
    cell = world.locate(latitudes(table, lat) + inward, longitudes(table, lon) + inward)
    numbers = np.nan_to_num(table.numbers(fitting[0], allow_missing=True)).astype(int)
    zone, used = np.full(world.n_cells, -1), (cell >= 0) & (numbers > 0)
    zone[cell[used]] = numbers[used] - 1
    table.refuse(
        used & (zone[cell] != numbers - 1), fitting[0], "shares a 5-degree cell with another zone. Give it one"
    )
    return zone


def tag_table(fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs) -> pd.DataFrame | None:
    """The fit's releases, in cells where its surface fisheries work if that is known, or else where fish recruit."""
    grid, first, effort = inputs.grid, 12 * fit.first_year, inputs.effort
    groups = [
        Group(one.zone - 1, first + one.month, one.length_cm, one.fish, number=number)
        for number, one in enumerate(fit.tags.groups, 1)
    ]
    if not (groups := [group for group in groups if 0 <= group.month - first < scenario.time.months]):
        return None
    at_surface = np.array([one.gear in ("purse_seine", "pole_and_line") for one in scenario.fisheries.values()])
    at_surface &= bool(scenario.inputs.effort)  # grounds that are assumed say nothing of where fish were tagged
    fished = total_by(effort.amount * at_surface[effort.fishery], (effort.cell,), (grid.n_cells,))
    nursery = fit_for_spawning(scenario.spawning, grid.lat, inputs.sst).mean(axis=0) + 1e-6

    def appeal(_: Group, cells: Ints) -> Floats:
        return nursery[cells] * (fished[cells] if fished[cells].any() else 1)

    rows = place_groups(groups, [np.flatnonzero(grid.zone == zone) for zone in range(grid.n_zones)], appeal)
    table = pd.DataFrame(
        {
            "group": rows.given_group,
            "year": rows.month // 12,
            "month": rows.month % 12 + 1,
            "lat": grid.lat[rows.cell],
            "lon": grid.lon[rows.cell] % 360,
            "length_cm": np.minimum(rows.length_cm, scenario.bins.length_width_cm * scenario.bins.length_count).round(
                1
            ),
            "count": rows.count,
        }
    )
    return table.groupby(list(table.columns[:-1]), as_index=False).sum().round({"count": 3})
