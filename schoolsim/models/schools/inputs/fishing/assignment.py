"""Rows of effort sent to cells and fisheries, with an account of those that are dropped."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.overlap import cell_edges, cell_weights, lat_overlap, lon_overlap
from schoolsim.models.schools.inputs.months import month_number
from schoolsim.models.schools.inputs.ready import Effort
from schoolsim.models.schools.settings.fisheries import Fishery

MAX_STRATA = 50_000_000
"""Months times cells times set types with effort, from one source."""


@dataclass
class Dropped:
    """What became of the rows of one source that lie in the run's years."""

    source: str
    total_effort: float
    reasons: list[str] = field(default_factory=list)

    def add(self, reason: str, lines: Ints, effort: Floats | None = None) -> None:
        if count := len(np.unique(lines)):
            text = f"{count:,} {'row' if count == 1 else 'rows'} {reason}"
            if effort is not None and self.total_effort > 0:
                share = np.abs(effort).sum() / self.total_effort
                text += f" ({share:.1%} of its effort)" if share >= 0.001 else " (under 0.1% of its effort)"
            self.reasons.append(text)

    def notes(self) -> list[str]:
        return [f"{self.source}: dropped {'; '.join(self.reasons)}."] if self.reasons else []


def assign_squares(
    source: str,
    rows: pd.DataFrame,
    grid: Grid,
    years: range,
    fisheries: Sequence[Fishery],
    takers: Collection[int],
) -> tuple[Effort, list[str]]:
    """Sends one gear's rows, laid out as by ``read_wcpfc``, to fisheries by set type and zone.

    A square's effort is shared by area among the ocean cells that overlap it. Only ``takers`` receive any:
    the other fisheries of the gear have a plain table.
    """
    rows, dropped = _usable(source, rows, years)
    line, effort = rows["line"].to_numpy(), rows["effort"].to_numpy()
    square, shares = _shares_of_squares(rows, grid)
    cells_in_square = np.diff(shares.indptr)[square]
    if (count := cells_in_square.sum()) > MAX_STRATA:
        raise InputError(
            f"{source}: on this grid its effort fills {count:,} strata, and the limit is {MAX_STRATA:,}. "
            "Use larger cells or fewer years."
        )
    _drop_outside(dropped, cells_in_square == 0, line, effort)
    spread = shares[square].tocoo()
    row, cell, amount = spread.row, spread.col, spread.data * effort[spread.row]

    set_type, set_types = pd.factorize(rows["set_type"])
    owner = np.full((len(set_types), grid.n_zones), -1)
    gear = fisheries[next(iter(takers))].gear
    for index, each in enumerate(fisheries):
        if each.gear == gear:
            owner[np.ix_(set_types.isin(each.set_types or set_types), np.array(each.zones) - 1)] = index
    fishery = owner[set_type[row], grid.zone[cell]]
    taken = np.isin(fishery, list(takers))
    for reason, left in {
        "in a zone or of a set type that no fishery takes": fishery < 0,
        "of fisheries that take their effort from a plain table": (fishery >= 0) & ~taken,
    }.items():
        dropped.add(reason, line[row[left]], amount[left])
    month = _month_of_run(rows, years)[row]
    return Effort(month[taken], cell[taken], fishery[taken], amount[taken]), dropped.notes()


def assign_points(
    source: str, rows: pd.DataFrame, grid: Grid, years: range, fisheries: Sequence[Fishery]
) -> tuple[Effort, list[str]]:
    """Sends the rows of a plain table, which name their fishery, to the cells that hold them."""
    rows, dropped = _usable(source, rows, years)
    line, effort, fishery = (rows[name].to_numpy() for name in ("line", "effort", "fishery"))
    cell = grid.locate(rows["lat"], rows["lon"])
    _drop_outside(dropped, cell < 0, line, effort)
    open_to = np.array([np.isin(grid.zone + 1, each.zones) for each in fisheries])
    taken = (cell >= 0) & open_to[fishery, cell]
    astray = (cell >= 0) & ~taken
    dropped.add("outside the fishery's zone", line[astray], effort[astray])
    month = _month_of_run(rows, years)
    return Effort(month[taken], cell[taken], fishery[taken], effort[taken]), dropped.notes()


def _usable(source: str, rows: pd.DataFrame, years: range) -> tuple[pd.DataFrame, Dropped]:
    """The rows with effort in the run's years."""
    in_run = rows["year"].between(years[0], years[-1]).to_numpy()
    line, effort = rows["line"].to_numpy(), rows["effort"].to_numpy()
    withheld, missing, negative = (
        in_run & (rows["status"] == status).to_numpy() for status in ("withheld", "missing", "negative")
    )
    nowhere = in_run & rows["lat_south"].isna().to_numpy() if "lat_south" in rows else np.zeros(len(rows), bool)
    usable = in_run & ~(withheld | missing | negative) & (effort > 0)
    dropped = Dropped(source, effort[usable].sum())
    dropped.add("withheld by the publisher", line[withheld])
    dropped.add("with the effort missing", line[missing])
    dropped.add("with negative values", line[negative], effort[negative])
    dropped.add("of areas that are no square", line[usable & nowhere], effort[usable & nowhere])
    return rows[usable & ~nowhere], dropped


def _drop_outside(dropped: Dropped, outside: Bools, line: Ints, effort: Floats) -> None:
    if outside.size and outside.all():
        raise InputError(
            f"{dropped.source}: all of its effort lies outside the grid. "
            "Give inputs.effort a file with positions in the grid's cells."
        )
    dropped.add("outside the grid", line[outside], effort[outside])


def _month_of_run(rows: pd.DataFrame, years: range) -> Ints:
    return month_number(rows["year"].to_numpy() - years[0], rows["month"].to_numpy())


def _shares_of_squares(rows: pd.DataFrame, grid: Grid) -> tuple[Ints, sparse.csr_array]:
    """Each row's square, and shares by (square, cell). A square's shares sum to 1 if it has an ocean cell."""
    south, west, high, wide = (rows[name].to_numpy(float) for name in ("lat_south", "lon_west", "high", "wide"))
    lattices = pd.DataFrame({"high": high, "wide": wide, "lat": south % high, "lon": west % wide})
    (lat_edges, lon_edges), square = cell_edges(grid), np.zeros(len(rows), np.int64)
    parts, first = [sparse.csr_array((0, grid.n_cells))], 0
    for (tall, broad, lat, lon), own in lattices.groupby(list(lattices)).indices.items():
        lats, lons = np.arange(-90 - (-90 - lat) % tall, 90 + tall, tall), np.arange(lon, lon + 360 + broad, broad)
        overlap = cell_weights(grid, lat_overlap(lat_edges, lats), lon_overlap(lon_edges, lons))
        place = lats.searchsorted(south[own]) * (len(lons) - 1) + lons.searchsorted(west[own])
        used, number = np.unique(place, return_inverse=True)
        parts.append(overlap.T.tocsr()[used])
        square[own], first = first + number, first + len(used)
    shares = sparse.vstack(parts, format="csr")
    shares.eliminate_zeros()
    shares.data /= np.repeat(shares.sum(axis=1), np.diff(shares.indptr))
    return square, shares
