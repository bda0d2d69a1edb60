"""The ocean as square cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats, Ints
from schoolsim.sphere import KM_PER_DEGREE


@dataclass(frozen=True, eq=False)
class Grid:
    """Ocean cells on a regular lattice. Everything else in the lattice is land.

    Longitudes are degrees east. They rise from ``lon_west`` without a break, so they may pass 360.
    """

    lat_south: float
    lon_west: float
    size_degrees: float
    row: Ints
    """Of each ocean cell, counted from the south."""
    column: Ints
    """Of each ocean cell, counted from the west."""
    zone: Ints
    """Of each ocean cell, counted from 0."""

    @property
    def n_cells(self) -> int:
        return len(self.row)

    @property
    def n_zones(self) -> int:
        return int(self.zone.max()) + 1

    @cached_property
    def cell_index(self) -> Ints:
        """The cell at each (row, column), or -1 on land."""
        index = np.full((self.row.max() + 1, self.column.max() + 1), -1, dtype=np.int32)
        index[self.row, self.column] = np.arange(self.n_cells)
        return index

    @cached_property
    def lat(self) -> Floats:
        """Of each cell's centre."""
        return self.lat_south + (self.row + 0.5) * self.size_degrees

    @cached_property
    def lon(self) -> Floats:
        """Of each cell's centre."""
        return self.lon_west + (self.column + 0.5) * self.size_degrees

    @cached_property
    def area_km2(self) -> Floats:
        return (KM_PER_DEGREE * self.size_degrees) ** 2 * np.cos(np.radians(self.lat))

    @property
    def cell_km(self) -> float:
        """From south to north."""
        return KM_PER_DEGREE * self.size_degrees

    def within(self, cell: Ints, lat: Floats, lon: Floats, otherwise: Floats) -> Floats:
        """The y and x of points in these cells. Where they are NaN, ``otherwise`` has the shares of the way across."""
        across = 0.5 + np.array([lat - self.lat[cell], (lon - self.lon[cell] + 180) % 360 - 180]) / self.size_degrees
        corner = np.array([self.row[cell], self.column[cell]])
        return corner + np.where(np.isnan(across), otherwise, across).clip(1e-6, 1 - 1e-6)

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> Ints:
        """The cell that holds each point, or -1. A cell owns its south and west edges."""
        nudge = 1e-9  # so that rounding cannot move a corner into the cell before it
        row = np.floor((np.asarray(lat) - self.lat_south + nudge) / self.size_degrees).astype(int)
        column = np.floor((np.asarray(lon) - self.lon_west + nudge) % 360 / self.size_degrees).astype(int)
        rows, columns = self.cell_index.shape
        inside = (row >= 0) & (row < rows) & (column < columns)
        return np.where(inside, self.cell_index[row.clip(0, rows - 1), column.clip(0, columns - 1)], -1)
