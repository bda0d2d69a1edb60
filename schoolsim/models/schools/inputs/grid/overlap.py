"""Weights that carry values from another lattice to the grid's cells."""

import numpy as np
from scipy import sparse

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.grid.cells import Grid


def cell_edges(grid: Grid) -> tuple[Floats, Floats]:
    """Of the lattice's rows and of its columns."""
    rows, columns = grid.cell_index.shape
    return (
        grid.lat_south + grid.size_degrees * np.arange(rows + 1),
        grid.lon_west + grid.size_degrees * np.arange(columns + 1),
    )


def lat_overlap(edges: Floats, source_edges: Floats) -> Floats:
    """By (band, source band): in proportion to the area that the two share."""
    return _overlap(*(np.degrees(np.sin(np.radians(each.clip(-90, 90)))) for each in (edges, source_edges)))


def lon_overlap(edges: Floats, source_edges: Floats) -> Floats:
    """By (band, source band): the degrees that the two share, on any turn round the globe."""
    return np.sum([_overlap(edges, source_edges + turn) for turn in (-360, 0, 360)], axis=0)


def cell_weights(grid: Grid, by_row: Floats, by_column: Floats) -> sparse.csr_array:
    """By (cell, source point), from weights along each axis. Source points run west to east, row by row."""
    lattice = sparse.kron(sparse.csr_array(by_row), sparse.csr_array(by_column), format="csr")
    return sparse.csr_array(lattice)[grid.row * len(by_column) + grid.column]


def _overlap(edges: Floats, source_edges: Floats) -> Floats:
    shared = np.minimum(edges[1:, None], source_edges[1:]) - np.maximum(edges[:-1, None], source_edges[:-1])
    return np.where(shared > 1e-7, shared, 0.0)
