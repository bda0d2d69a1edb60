"""The ocean of a run as a map: cells, land, zone borders and degrees."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, to_rgba
from matplotlib.image import AxesImage

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.grid.land import LAND_DEGREES, load_land
from schoolsim.report.drawing import Ticks

OUTSIDE, LAND = "#e4e4e4", "#a39e93"
Extent = tuple[float, float, float, float]
"""West, east, south and north. Longitudes rise without a break, so the Pacific stays in one piece."""


@dataclass(frozen=True, eq=False)
class Basemap:
    grid: Grid

    @classmethod
    def of_cells(cls, lat: Floats, lon: Floats, zone: Ints, size_degrees: float) -> "Basemap":
        """From the cells' centres, and their zones counted from 1."""
        row, column = (np.rint((centre - centre.min()) / size_degrees).astype(int) for centre in (lat, lon))
        south, west = float(lat.min()) - size_degrees / 2, float(lon.min()) - size_degrees / 2
        return cls(Grid(south, west, size_degrees, row, column, zone - 1))

    @cached_property
    def extent(self) -> Extent:
        grid = self.grid
        height, width = grid.size_degrees * np.array(grid.cell_index.shape)
        return grid.lon_west, grid.lon_west + width, grid.lat_south, grid.lat_south + height

    @property
    def shape(self) -> float:
        """Height over width."""
        west, east, south, north = self.extent
        return (north - south) / (east - west)

    @cached_property
    def land(self) -> tuple[np.ndarray, Extent] | None:
        """A picture of the land and where it lies, if the mask covers the grid."""
        land, (west, east, south, north) = load_land(), self.extent
        lon = land.lon_edges + 360 * np.floor((west - land.lon_edges[0]) / 360)
        if east > lon[-1] or south < land.lat_edges[0] or north > land.lat_edges[-1]:
            return None
        picture = (land.is_land[..., None] * np.multiply(to_rgba(LAND), 255)).astype(np.uint8)
        return picture, (lon[0], lon[-1], land.lat_edges[0], land.lat_edges[-1])

    @property
    def land_strips(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The west, south, east and north edges of each run of land along a row of the mask."""
        if self.land is None:
            return (np.zeros(0),) * 4
        picture, (west, _, south, _) = self.land
        row, column = np.nonzero(np.diff(picture[..., 3] > 0, axis=1, prepend=False, append=False))
        lon, lat = west + LAND_DEGREES * column, south + LAND_DEGREES * row[::2]
        return lon[::2], lat, lon[1::2], lat + LAND_DEGREES

    @property
    def zone_centres(self) -> tuple[Floats, Floats]:
        """The longitude and latitude of each zone's most central cell, if there are several zones."""
        grid, cells = self.grid, []
        for zone in range(grid.n_zones if grid.n_zones > 1 else 0):
            own = np.flatnonzero(grid.zone == zone)
            cells.append(own[np.hypot(*(one[own] - one[own].mean() for one in (grid.lon, grid.lat))).argmin()])
        return grid.lon[cells], grid.lat[cells]

    @cached_property
    def borders(self) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of the edges between cells of different zones, with NaN between edges."""
        grid = self.grid
        zone = self._lattice(grid.zone)
        edges: list[Any] = []
        for row, column in np.argwhere(abs(np.diff(zone, axis=1)) > 0):
            edges += [(column + 1, row), (column + 1, row + 1), (np.nan, np.nan)]
        for row, column in np.argwhere(abs(np.diff(zone, axis=0)) > 0):
            edges += [(column, row + 1), (column + 1, row + 1), (np.nan, np.nan)]
        x, y = grid.size_degrees * np.reshape(edges, (-1, 2)).T
        return grid.lon_west + x, grid.lat_south + y

    def draw(self, axes: Axes, values: Floats, norm: Normalize, colours: str) -> AxesImage:
        """Colours each cell by its value. Cells with none are white, and what is outside the model is grey."""
        place: dict[str, Any] = {"origin": "lower", "interpolation": "none"}
        outside = (self.grid.cell_index < 0)[..., None]
        axes.imshow(np.where(outside, to_rgba(OUTSIDE), 1.0), extent=self.extent, **place)
        image = axes.imshow(self._lattice(values), extent=self.extent, norm=norm, cmap=colours, **place)
        if self.land:
            axes.imshow(self.land[0], extent=self.land[1], **place)
        axes.plot(*self.borders, color="black", linewidth=1)
        axes.set(xlim=self.extent[:2], ylim=self.extent[2:])
        axes.spines[:].set_visible(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(Ticks(4, steps=[1, 2, 3, 6, 10]))
        axes.xaxis.set_major_formatter(lambda degrees, _: longitude_label(degrees))
        axes.yaxis.set_major_formatter(lambda degrees, _: latitude_label(degrees))
        return image

    def number_zones(self, axes: Axes) -> None:
        box = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "linewidth": 0.5}
        for zone, (lon, lat) in enumerate(zip(*self.zone_centres, strict=True), 1):
            axes.text(lon, lat, str(zone), ha="center", va="center", bbox=box)

    def _lattice(self, values: Floats | Ints) -> Floats:
        return np.where(self.grid.cell_index >= 0, values[self.grid.cell_index], np.nan)


def longitude_label(degrees_east: float) -> str:
    east = round((degrees_east + 180) % 360 - 180, 6)
    return f"{abs(east):g}°" + ("" if abs(east) in (0, 180) else "E" if east > 0 else "W")


def latitude_label(degrees_north: float) -> str:
    north = round(degrees_north, 6)
    return f"{abs(north):g}°" + ("" if north == 0 else "N" if north > 0 else "S")
