"""The stand-in's SST: smooth maps of the mean, two seasonal harmonics and the response to ENSO."""

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.models.schools.ocean.stand_in.coefficients import coefficients
from schoolsim.models.schools.ocean.stand_in.enso import enso_signal
from schoolsim.models.schools.ocean.stand_in.period import harmonic
from schoolsim.tables.positions import describe_places

LAT_SOUTH, LAT_NORTH, LON_WEST, LON_EAST = -40, 40, 110, 210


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


def stand_in_sst(lat: Floats, lon: Floats, years: range) -> Floats:
    """Degrees Celsius by (month, point)."""
    outside = (lat < LAT_SOUTH) | (lat > LAT_NORTH) | (lon % 360 < LON_WEST) | (lon % 360 > LON_EAST)
    if outside.any():
        raise InputError(
            "inputs.sst: the stand-in covers 40S-40N, 110E-150W, which leaves out the cells centred at "
            f"{describe_places(lat[outside], lon[outside])}. Give a netCDF file of SST."
        )
    terms = time_terms(years)
    tables = [np.array(coefficients("sst")[name]) for name in terms]
    maps = [cosine_basis(lat, lon, table.shape) @ table.ravel() for table in tables]
    # Not a matrix product, whose last digit would depend on the number of months.
    return np.einsum("tm,tp->mp", list(terms.values()), maps)
