"""Writes grids/ from the global-land-mask package: python scripts/make_grids.py"""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from global_land_mask import globe

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.grid.land import LAND_DEGREES, LAND_LAT_EDGES, LAND_LON_EDGES
from schoolsim.resources import GRIDS

CELL_DEGREES = 5
MASK_POINTS_PER_DEGREE = 120
PANAMA = (5, 275)
"""This square is mostly sea, but would join two oceans."""
CREDIT = "From the global-land-mask package (MIT), which derives from NOAA's GLOBE elevations."

# Zone, south, north, west, east. The paper does not list its seven zones: these are a reconstruction.
ZONES = {
    "wcpo-1": [(1, -90, 90, 0, 360)],
    "wcpo-2": [(1, -40, 40, 110, 180), (2, -40, 40, 180, 210)],
    "wcpo-7": [
        (1, 20, 40, 110, 160),
        (2, 20, 40, 160, 210),
        (3, -10, 20, 110, 130),
        (4, -10, 20, 130, 160),
        (5, -10, 20, 160, 210),
        (6, -40, -10, 110, 160),
        (7, -40, -10, 160, 210),
    ],
}

# The regions of SPC's yellowfin assessments, which place its tag releases. Some take several rectangles.
SKIPJACK_CREDIT = "Regions of the Pacific Community's (SPC) 2022 skipjack assessment, read from a published map."
SKIPJACK_REGIONS = [
    *((1, 35, 50, 120, 140), (1, 30, 35, 120, 145), (2, 35, 50, 140, 210), (2, 30, 35, 145, 210)),
    *((3, 20, 30, 120, 145), (3, 10, 20, 130, 145), (4, 10, 30, 145, 210), (5, 10, 20, 110, 130)),
    *((5, -20, 10, 110, 140), (6, -20, -5, 140, 160), (6, -5, 0, 140, 155), (7, 0, 10, 140, 170)),
    *((7, -5, 0, 155, 170), (7, -20, -5, 160, 170), (8, -20, 10, 170, 210)),
]
REGIONS_CREDIT = "Regions of the Pacific Community's (SPC) yellowfin assessments, read from a published map."
NINE_REGIONS = [
    (1, 20, 50, 120, 140),
    (1, 10, 50, 140, 170),
    (2, 10, 50, 170, 210),
    (3, 0, 10, 140, 155),
    (3, -5, 10, 155, 160),
    (3, -10, 10, 160, 170),
    (4, -10, 10, 170, 210),
    (5, -15, -10, 140, 150),
    (5, -40, -20, 140, 150),
    (5, -40, -10, 150, 170),
    (6, -40, -10, 170, 210),
    (7, -10, 20, 110, 140),
    (8, -10, 0, 140, 155),
    (8, -10, -5, 155, 160),
    (9, -20, -15, 140, 150),
]
FIVE_OF_NINE = {1: 1, 2: 1, 3: 4, 4: 4, 5: 5, 6: 5, 7: 2, 8: 3, 9: 5}
REGIONS: dict[str, Sequence[Sequence[float]]] = {
    "spc-9": NINE_REGIONS,
    "spc-5": sorted((FIVE_OF_NINE[region], *extent) for region, *extent in NINE_REGIONS),
}


def ocean_fractions(south: float, wests: Floats, size_degrees: float) -> Floats:
    """By area, of a row of adjoining squares."""
    points = round(size_degrees * MASK_POINTS_PER_DEGREE)
    lat = south + (np.arange(points) + 0.5) / MASK_POINTS_PER_DEGREE
    lon = wests[0] + (np.arange(points * len(wests)) + 0.5) / MASK_POINTS_PER_DEGREE
    is_ocean = globe.is_ocean(lat[:, None], (lon[None, :] + 180) % 360 - 180)
    by_latitude = is_ocean.reshape(points, len(wests), points).mean(axis=2)
    return np.average(by_latitude, axis=0, weights=np.cos(np.radians(lat)))


def is_outside_stock(south: float, west: float) -> bool:
    """The Indian Ocean and the seas north of Australia, the Sea of Japan, and the Yellow Sea."""
    return (south < -5 and west < 145) or (south >= 35 and west < 140) or (south, west) == (30, 120)


def ocean_cells() -> list[tuple[float, ...]]:
    wests = np.arange(110.0, 210, CELL_DEGREES)
    return [
        (south, west, CELL_DEGREES)
        for south in range(-40, 40, CELL_DEGREES)
        for west in wests[ocean_fractions(south, wests, CELL_DEGREES) > 0.5]
        if not is_outside_stock(south, west)
    ]


def world_ocean() -> list[tuple[float, ...]]:
    """Runs of squares that are more than half sea, short of the poles."""
    edges = np.arange(0.0, 361, CELL_DEGREES)
    runs: list[tuple[float, ...]] = []
    for south in range(-75, 80, CELL_DEGREES):
        is_sea = ocean_fractions(south, edges[:-1], CELL_DEGREES) > 0.5
        is_sea &= (south != PANAMA[0]) | (edges[:-1] != PANAMA[1])
        shores = edges[np.flatnonzero(np.diff(is_sea, prepend=False, append=False))]
        runs += [(south, west, east) for west, east in shores.reshape(-1, 2)]
    return runs


def land_runs() -> list[tuple[float, ...]]:
    runs: list[tuple[float, ...]] = []
    for south in LAND_LAT_EDGES[:-1]:
        is_land = ocean_fractions(south, LAND_LON_EDGES[:-1], LAND_DEGREES) <= 0.5
        shores = LAND_LON_EDGES[np.flatnonzero(np.diff(is_land, prepend=False, append=False))]
        runs += [(south, west, east) for west, east in shores.reshape(-1, 2)]
    return runs


def write(path: Path, header: str, rows: Iterable[Sequence[float]]) -> None:
    lines = [header, *(",".join(f"{value:g}" for value in row) for row in rows)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=GRIDS, help="folder to write to")
    folder = parser.parse_args().output
    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "wcpo.csv", "lat_south,lon_west,size_degrees", ocean_cells())
    warm_pool = [(south, west, 5) for south in (-5, 0, 5) for west in range(150, 180, 5)]
    write(folder / "warm-pool.csv", "lat_south,lon_west,size_degrees", warm_pool)
    write(folder / "wcpo-coast.csv", f"# Runs of land. {CREDIT}\nlat_south,lon_west,lon_east", land_runs())
    write(folder / "ocean.csv", f"# Runs of 5-degree sea. {CREDIT}\nlat_south,lon_west,lon_east", world_ocean())
    for name, rectangles in ZONES.items():
        write(folder / f"{name}.csv", "zone,lat_south,lat_north,lon_west,lon_east", rectangles)
    write(folder / "spc-8.csv", f"# {SKIPJACK_CREDIT}\nzone,lat_south,lat_north,lon_west,lon_east", SKIPJACK_REGIONS)
    for name, pieces in REGIONS.items():
        write(folder / f"{name}.csv", f"# {REGIONS_CREDIT}\nzone,lat_south,lat_north,lon_west,lon_east", pieces)


if __name__ == "__main__":
    main()
