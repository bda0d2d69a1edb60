"""Fits smooth maps to the mean, the seasons and the ENSO response of SST."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.stand_in import sst as model
from schoolsim.models.schools.inputs.stand_in.period import FITTED_YEARS

COMMENT = """Maps of SST in degrees Celsius as cosine series over 40S-40N, 110E-150W.
Rows count half-waves in latitude, and columns in longitude, from 0.
The zonal rows are Legendre series in the sine of latitude, for the rest of the globe.
Fitted to NOAA's Reynolds analyses (Smith et al. 1996; Reynolds and Smith 1994), as regridded for QTCM1."""
SHAPES = {
    "mean": (12, 7),
    "annual_cos": (8, 5),
    "annual_sin": (8, 5),
    "semiannual_cos": (7, 3),
    "semiannual_sin": (7, 3),
    "per_soi": (9, 3),
}
ZONAL_DEGREE = 7
ROUGHNESS_PENALTY = 2e-4
"""Keeps the maps smooth over land, where there are no data."""


def fit(pacific: Path) -> dict[str, Any]:
    with xr.open_dataset(pacific / "sst" / "reynolds_sst_5deg_pacific_1950-2001.nc") as dataset:
        box = dataset["sst"].sel(
            time=slice(str(FITTED_YEARS[0]), str(FITTED_YEARS[-1])),
            lat=slice(model.LAT_SOUTH, model.LAT_NORTH),
            lon=slice(model.LON_WEST, model.LON_EAST),
        )
        sst = box.stack(point=("lat", "lon")).dropna("point").load()
    terms = model.time_terms(FITTED_YEARS)
    maps = np.linalg.lstsq(np.column_stack(list(terms.values())), sst.to_numpy())[0]
    lat, lon = sst["lat"].to_numpy(), sst["lon"].to_numpy()
    fitted = {name: smooth(lat, lon, values, SHAPES[name]) for name, values in zip(terms, maps, strict=True)}
    return fitted | {"zonal": by_latitude(pacific)}


def by_latitude(pacific: Path) -> dict[str, Floats]:
    with xr.open_dataset(pacific / "sst" / "reynolds_sst_native_1950-2001.nc") as dataset:
        sea = dataset["sst"].where(dataset["land"] == 0).sel(time=slice(str(FITTED_YEARS[0]), str(FITTED_YEARS[-1])))
        means = sea.mean("lon").dropna("lat").load()
    terms = {name: model.time_terms(FITTED_YEARS)[name] for name in ("mean", "annual_cos", "annual_sin")}
    curves = np.linalg.lstsq(np.column_stack(list(terms.values())), means.to_numpy())[0]
    solution = np.linalg.lstsq(model.zonal_basis(means["lat"].to_numpy(), ZONAL_DEGREE), curves.T)[0]
    return dict(zip(terms, solution.T.round(3) + 0.0, strict=True))


def smooth(lat: Floats, lon: Floats, values: Floats, shape: tuple[int, int]) -> Floats:
    basis = model.cosine_basis(lat, lon, shape)
    roughness = (np.indices(shape) ** 2).sum(axis=0).ravel() ** 2
    solution = np.linalg.solve(basis.T @ basis + ROUGHNESS_PENALTY * np.diag(roughness), basis.T @ values)
    return solution.reshape(shape).round(3) + 0.0
