"""The stand-in's SST: smooth maps of the mean, two seasonal harmonics and the response to ENSO."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.stand_in.coefficients import coefficients
from schoolsim.models.schools.inputs.stand_in.enso import enso_signal
from schoolsim.models.schools.inputs.stand_in.period import harmonic

LAT_SOUTH, LAT_NORTH, LON_WEST, LON_EAST = -40, 40, 110, 210
FADE_DEGREES = 10
FREEZING_CELSIUS = -1.8


def time_terms(years: range) -> dict[str, Floats]:
    """By month: what each map is multiplied by."""
    annual, semiannual = harmonic(years, 1), harmonic(years, 2)
    return {
        "mean": np.ones(12 * len(years)),
        "annual_cos": annual[0],
        "annual_sin": annual[1],
        "semiannual_cos": semiannual[0],
        "semiannual_sin": semiannual[1],
        "per_soi": enso_signal(years),
    }


def cosine_basis(lat: Floats, lon: Floats, shape: tuple[int, ...]) -> Floats:
    """By (point, term): products of cosines across the box, ``shape`` of them in latitude and longitude."""
    north = np.cos(np.pi * np.outer((lat - LAT_SOUTH) / (LAT_NORTH - LAT_SOUTH), np.arange(shape[0])))
    east = np.cos(np.pi * np.outer((lon % 360 - LON_WEST) / (LON_EAST - LON_WEST), np.arange(shape[1])))
    return (north[:, :, None] * east[:, None, :]).reshape(len(lat), -1)


def zonal_basis(lat: Floats, degree: int) -> Floats:
    return np.polynomial.legendre.legvander(np.sin(np.radians(lat)), degree)


def _in_box(lat: Floats, lon: Floats) -> tuple[Floats, Floats, Floats]:
    """The nearest point of the box, and how many degrees away it is."""
    middle = (LON_WEST + LON_EAST) / 2
    lon = np.where(lon % 360 < middle + 180, lon % 360, lon % 360 - 360)
    near_lat, near_lon = np.clip(lat, LAT_SOUTH, LAT_NORTH), np.clip(lon, LON_WEST, LON_EAST)
    return near_lat, near_lon, np.hypot(lat - near_lat, lon - near_lon)


def stand_in_sst(lat: Floats, lon: Floats, years: range) -> Floats:
    """Degrees Celsius by (month, point). Beyond their box, the maps fade into a climatology by latitude."""
    near_lat, near_lon, away = _in_box(lat, lon)
    terms, maps = time_terms(years), []
    for name in terms:
        table, zonal = np.array(coefficients("sst")[name]), coefficients("sst")["zonal"].get(name, [0])
        mapped = cosine_basis(near_lat, near_lon, table.shape) @ table.ravel()
        here, at_edge = (zonal_basis(one, len(zonal) - 1) @ zonal for one in (lat, near_lat))
        maps.append(np.where(away > 0, here + (mapped - at_edge) * np.exp(-away / FADE_DEGREES), mapped))
    # Not a matrix product, whose last digit would depend on the number of months.
    return np.maximum(np.einsum("tm,tp->mp", list(terms.values()), maps), FREEZING_CELSIUS)


def climatology_notes(lat: Floats, lon: Floats) -> list[str]:
    if not (outside := np.count_nonzero(_in_box(lat, lon)[2])):
        return []
    return [
        f"{outside:,} cells lie outside 40S-40N, 110E-150W. There the stand-in's SST is a climatology by latitude, "
        "with no currents or upwelling. Give inputs.sst a netCDF file for the real one."
    ]
