"""Fields on a regular grid of points, carried to the cells."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.overlap import cell_edges, cell_weights, lat_overlap, lon_overlap
from schoolsim.tables.positions import unwrap

_MOST_UNEVEN = 4.5
"""Between one step of an axis and the next."""


@dataclass(frozen=True, eq=False)
class Regridder:
    """Averages by area along an axis with two or more points to a cell, and otherwise interpolates."""

    rows: Ints
    """The source's latitudes that are needed, as rising indices."""
    columns: Ints
    """Likewise its longitudes."""
    weights: sparse.csr_array
    """By (cell, needed point)."""
    neighbours: sparse.csr_array
    """Likewise, reaching one point further, for a cell whose own points are all land."""
    covered: Bools
    """Whether each cell's centre lies in the source's area."""


def make_regridder(grid: Grid, lat: Floats, lon: Floats) -> Regridder:
    """The source's points may be in any order. Raises ValueError if some seem to be left out."""
    lat_edges, lon_edges = cell_edges(grid)
    by_row, near_row, row_covered = _axis_weights(lat_edges, lat, is_longitude=False)
    by_column, near_column, column_covered = _axis_weights(lon_edges, unwrap(lon), is_longitude=True)
    rows, columns = np.flatnonzero(near_row.any(axis=0)), np.flatnonzero(near_column.any(axis=0))
    return Regridder(
        rows,
        columns,
        cell_weights(grid, by_row[:, rows], by_column[:, columns]),
        cell_weights(grid, near_row[:, rows], near_column[:, columns]),
        row_covered[grid.row] & column_covered[grid.column],
    )


def weighted_mean(weights: sparse.csr_array, fields: Floats) -> Floats:
    """By (time, cell), over the points of ``fields`` (time, point) that are not NaN. NaN if all are."""
    valid = ~np.isnan(fields)
    total, weight = weights @ np.where(valid, fields, 0).T, weights @ valid.T.astype(float)
    return np.divide(total, weight, where=weight > 1e-9, out=np.full(total.shape, np.nan)).T


def _axis_weights(edges: Floats, source: Floats, *, is_longitude: bool) -> tuple[Floats, Floats, Bools]:
    """Weights and neighbours by (band of cells, source point), and whether each band is covered."""
    points, place = np.unique(source, return_index=True)  # some global files have both 0 and 360
    steps = np.diff(points)
    if not steps.size or not np.isfinite(steps).all() or (np.abs(np.diff(np.log(steps))) > np.log(_MOST_UNEVEN)).any():
        raise ValueError(f"the {'longitudes' if is_longitude else 'latitudes'} have a gap, or a jump in their spacing")
    size = edges[1] - edges[0]
    bounds = np.concatenate([points[:1] - steps[0] / 2, points[:-1] + steps / 2, points[-1:] + steps[-1] / 2])
    centres = edges[:-1] + size / 2
    is_ring = is_longitude and bounds[-1] - bounds[0] > 360 - steps[0] / 2
    if is_longitude:
        west = points[0] if is_ring else bounds[0]
        centres = west + (centres - west) % 360
    nodes = np.append(points, points[0] + 360) if is_ring else points
    weights = BSpline.design_matrix(centres.clip(nodes[0], nodes[-1]), np.pad(nodes, 1, mode="edge"), 1).toarray()
    if is_ring:
        weights = np.column_stack([weights[:, 0] + weights[:, -1], weights[:, 1:-1]])
    # With fewer than two points to a cell, an average would be off centre.
    is_fine = np.interp(centres, bounds[1:-1], steps) < 0.501 * size
    weights[is_fine] = (lon_overlap if is_longitude else lat_overlap)(edges, bounds)[is_fine]
    padded = np.pad(weights, ((0, 0), (1, 1)), mode="wrap" if is_ring else "constant")
    both = np.zeros((2, len(centres), len(source)))
    both[:, :, place] = weights, weights + (padded[:, :-2] + padded[:, 2:]) / 2
    return both[0], both[1], is_ring | ((centres > bounds[0] + 1e-6) & (centres < bounds[-1] - 1e-6))
