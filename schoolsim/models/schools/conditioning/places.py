"""Where the fit's regions lie, and where in them its tagged fish are released."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.files import zones_path
from schoolsim.models.schools.inputs.grid.world_ocean import CELL_DEGREES, sea_within, world_ocean
from schoolsim.models.schools.inputs.grid.zones import MAX_ZONES, describe_zones, read_map
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.inputs.tags.releases import Group, place_groups
from schoolsim.models.schools.kernel.spawning import fit_for_spawning
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.tables.boxes import BOX
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import read_table
from schoolsim.tables.records import read_records
from schoolsim.tables.shapes import read_shapes

_POSITIONS = (("lat_south", "lon_west"), ("lat_centre", "lon_centre"), ("lat", "lon"))

_MOST_PLACES = 20
log = logging.getLogger("schoolsim")


def zone_table(zones: str, column: str, count: int) -> pd.DataFrame:
    """The zone of each cell of the sea, from a table or a built-in name."""
    path, world = zones_path(zones), world_ocean()
    header = ["zone"] if read_shapes(path) else read_records(path, [("zone", *BOX), *_POSITIONS]).header
    if "zone" in header and column in ("", "zone"):
        zone, empty_parts = read_map(path, world, whole=False)
    else:
        zone, empty_parts = _from_columns(path, header, column, count)
    if zone.max() + 1 != count:
        raise InputError(
            f"{zones}: it has {zone.max() + 1} zones, but the fit has {count} regions. Give the fit's map."
        )
    if dry := sorted(set(range(count)) - set(zone.tolist())):
        raise InputError(f"{zones}: zone {dry[0] + 1} has no {CELL_DEGREES:g}-degree cell of mostly sea. Enlarge it.")
    sea = sea_within(zone)
    south, west = sea.lat - CELL_DEGREES / 2, (sea.lon - CELL_DEGREES / 2) % 360
    kept = zone[world.locate(sea.lat, sea.lon)]
    log.info(describe_zones(kept, empty_parts, int((zone >= 0).sum()) - sea.n_cells))
    return pd.DataFrame({"zone": kept + 1, "lat_south": south, "lon_west": west})


def _from_columns(path: Path, header: list[str], column: str, count: int) -> tuple[Ints, int]:
    """Of a table by cell with a column for each of several maps, and its rows on land. An empty field is outside."""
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
    return zone, int(((cell < 0) & (numbers > 0)).sum())


def tag_table(
    fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs, real: pd.DataFrame | None
) -> pd.DataFrame | None:
    """The fit's releases; or if it has none, the ``real`` ones of a table.

    A group is released where the real ones of its zone were, in its quarter or the nearest within a year. Failing that
    it is where the surface fisheries work if that is known, or else where fish recruit.
    """
    grid, first, effort = inputs.grid, 12 * fit.first_year, inputs.effort
    groups = [
        Group(one.zone - 1, first + one.month, one.length_cm, one.fish, number=number)
        for number, one in enumerate(fit.tags.groups, 1)
    ]
    if not (groups := [group for group in groups if 0 <= group.month - first < scenario.time.months]):
        if real is None or (rows_in_run := real[(real["month"] - first).between(0, scenario.time.months - 1)]).empty:
            return None
        return _as_table(rows_in_run, scenario)
    at_surface = np.array([one.gear in ("purse_seine", "pole_and_line") for one in scenario.fisheries.values()])
    at_surface &= bool(scenario.inputs.effort)  # grounds that are assumed say nothing of where fish were tagged
    fished = total_by(effort.amount * at_surface[effort.fishery], (effort.cell,), (grid.n_cells,))
    nursery = fit_for_spawning(scenario.spawning, grid.lat, inputs.sst).mean(axis=0) + 1e-6

    def appeal(_: Group, cells: Ints) -> Floats:
        return nursery[cells] * (fished[cells] if fished[cells].any() else 1)

    parts = []
    for group in groups:
        if real is not None and len(places := _real_places(group, real, grid)):
            lengths = pd.DataFrame({"length_cm": group.length_cm, "fish": group.count}).query("fish > 0")
            rows = places.merge(lengths, "cross").assign(month=group.month)
            parts.append(rows.assign(count=rows["fish"] * rows["share"], group=group.number))
        else:
            drawn = place_groups([group], [np.flatnonzero(grid.zone == zone) for zone in range(grid.n_zones)], appeal)
            columns = {name: getattr(drawn, name) for name in ("month", "length_cm", "count")}
            parts.append(
                pd.DataFrame(columns).assign(lat=grid.lat[drawn.cell], lon=grid.lon[drawn.cell], group=group.number)
            )
    return _as_table(pd.concat(parts), scenario)


def _real_places(group: Group, real: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """A few, each with its share of the fish."""
    apart = (real["month"] // 3 - group.month // 3).abs().where(grid.zone[real["cell"]] == group.region)
    rows = real[(apart == apart.min()) & (apart <= 4)].sort_values(["cell", "lat", "lon"])
    if rows.empty:
        return rows
    running = rows["count"].cumsum().to_numpy()
    chosen = rows.iloc[running.searchsorted((np.arange(_MOST_PLACES) + 0.5) / _MOST_PLACES * running[-1])]
    return chosen[["lat", "lon"]].value_counts(normalize=True).rename("share").reset_index()


def _as_table(rows: pd.DataFrame, scenario: SchoolScenario) -> pd.DataFrame:
    longest_cm = scenario.bins.length_width_cm * scenario.bins.length_count
    table = rows.assign(
        year=rows["month"] // 12,
        month=rows["month"] % 12 + 1,
        lon=rows["lon"] % 360,
        length_cm=rows["length_cm"].clip(upper=longest_cm).round(1),
    )
    keys = [name for name in ("group", "year", "month", "lat", "lon", "length_cm") if name in table]
    return table.groupby(keys, as_index=False)["count"].sum().round({"count": 3})
