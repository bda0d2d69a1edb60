"""Where the fish, the effort and the tags are."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import NullLocator

from schoolsim.arrays import Floats, Ints
from schoolsim.report import drawing
from schoolsim.report.basemap import Basemap
from schoolsim.report.drawing import BLUE, RED, WIDTH_INCHES, legend, name_panel, panels
from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.reading import first, total
from schoolsim.sphere import great_circle_km

MOST_TAG_LINES = 300

_CELLS = {
    "lat": first("cell_lat", "cell"),
    "lon": first("cell_lon", "cell"),
    "zone": first("cell_zone", "cell"),
    "size_degrees": first("cell_size_degrees"),
}
_TAGS = {
    "release_cell": first("caught_tag_release_cell", "caught_tag"),
    "caught_lat": first("caught_tag_lat", "caught_tag"),
    "caught_lon": first("caught_tag_lon", "caught_tag"),
}


@exhibit(
    "Density",
    "Biomass per unit area, averaged over the run and the realisations; lines part the zones, and grey is outside "
    "the model.",
    tonnes=total("cell_biomass", "cell"),
    **_CELLS,
)
def density_map(tonnes: Floats, **cells: Any) -> Figure:
    ocean = Basemap.of_cells(**cells)
    figure, (axes,) = _map_panels(ocean, 1)
    density = 1000 * tonnes.mean(axis=0) / ocean.grid.area_km2
    image = ocean.draw(axes, density, Normalize(0, density.max() or 1), "YlGnBu")
    ocean.number_zones(axes)
    _colour_bar(figure, image, "Biomass (kg per km²)")
    return figure


@exhibit(
    "Effort",
    "Where each gear's normalised effort was spent over the run; white cells had none.",
    gears=first("fishery_gear", "fishery"),
    effort=total("cell_effort", "fishery cell"),
    **_CELLS,
)
def effort_map(gears: Sequence[str], effort: Floats, **cells: Any) -> Figure | None:
    by_gear = {gear: effort[:, np.equal(gears, gear)].sum(axis=(0, 1)) for gear in dict.fromkeys(gears)}
    shares = {gear: 100 * spent / spent.sum() for gear, spent in by_gear.items() if spent.any()}
    if not shares:
        return None
    ocean, norm = Basemap.of_cells(**cells), LogNorm(0.01, 100)
    figure, grid = _map_panels(ocean, len(shares))
    for axes, (gear, share) in zip(grid, shares.items(), strict=True):
        image = ocean.draw(axes, np.where(share > 0, share, np.nan), norm, "YlGnBu")
        name_panel(axes, gear.replace("_", " ").capitalize())
    _colour_bar(figure, image, "Share of the gear's effort (%)", format="{x:g}", extend="min")
    return figure


@exhibit(
    "Tag displacements",
    "From the centre of the cell of release to the place of recapture, reported or not, in the first realisation.",
    **_TAGS,
    **_CELLS,
)
def tag_displacements(release_cell: Ints, caught_lat: Floats, caught_lon: Floats, **cells: Any) -> Figure | None:
    if not (count := len(release_cell)):
        return None
    ocean = Basemap.of_cells(**cells)
    figure, (axes,) = _map_panels(ocean, 1)
    ocean.draw(axes, np.full(ocean.grid.n_cells, np.nan), Normalize(0, 1), "Greys")
    shown = np.linspace(0, count - 1, min(count, MOST_TAG_LINES)).astype(int)
    start, gap = release_cell[shown] - 1, np.full(len(shown), np.nan)
    lon = np.column_stack([cells["lon"][start], caught_lon[shown], gap])
    lat = np.column_stack([cells["lat"][start], caught_lat[shown], gap])
    axes.plot(lon.ravel(), lat.ravel(), color=BLUE, linewidth=0.5, alpha=0.5)
    (caught,) = axes.plot(lon[:, 1], lat[:, 1], ".", color=BLUE, markersize=4)
    (released,) = axes.plot(lon[:, 0], lat[:, 0], "^", color=RED, markeredgecolor="white", markersize=7)
    legend(figure, [(released, "Release"), (caught, f"Recapture ({len(shown):,} of {count:,} shown)")])
    return figure


@exhibit(
    "Tag distances",
    "How far all of those recaptured fish were from the centre of their cell of release.",
    lat=_CELLS["lat"],
    lon=_CELLS["lon"],
    **_TAGS,
)
def tag_distances(
    lat: Floats, lon: Floats, release_cell: Ints, caught_lat: Floats, caught_lon: Floats
) -> Figure | None:
    if not len(release_cell):
        return None
    km = great_circle_km(lat[release_cell - 1], lon[release_cell - 1], caught_lat, caught_lon)
    figure, (axes,) = panels(1, "Distance (km)", "Recaptures (fish)", height=2.2)
    axes.stairs(*np.histogram(km, 40, (0, float(km.max()) or 1)), fill=True, color=BLUE, alpha=0.6)
    middle = float(np.median(km))
    legend(figure, [(axes.axvline(middle, color="black", linestyle="--"), f"Median, {middle:,.0f} km")])
    axes.set_xlim(left=0)
    drawing.from_zero(axes)
    return figure


def _map_panels(ocean: Basemap, count: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, 3)
    height = float(np.clip(ocean.shape * (8.4 / columns - 0.6), 1.5, 5.0))
    return panels(count, "Longitude", "Latitude", columns=columns, height=height, right=1.3)


def _colour_bar(figure: Figure, image: AxesImage, label: str, **options: Any) -> None:
    axes = figure.add_axes((1 - 1.1 / WIDTH_INCHES, 0.2, 0.018, 0.6))
    figure.colorbar(image, cax=axes, label=label, **options)
    axes.yaxis.set_minor_locator(NullLocator())
