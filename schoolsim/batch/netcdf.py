"""Datasets to and from netCDF files."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from schoolsim.errors import InputError
from schoolsim.version import FORMAT_VERSION

_EPOCH = np.datetime64("1970-01-01")
_TIME_ATTRIBUTES = {"units": f"days since {_EPOCH}", "calendar": "proleptic_gregorian"}
_LIBRARY = threading.Lock()  # netCDF is not safe in threads, which Dask's workers may have
_COMPRESS_FROM_BYTES = 100_000


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Writes what ``to_netcdf`` would, in a fraction of its time. Large tables of counts are compressed."""
    labels = {name: set(label.dims) for name, label in dataset.coords.variables.items() if name not in dataset.dims}
    with _LIBRARY, _as_os_error(path), netCDF4.Dataset(path, "w") as file:
        file.setncatts(dataset.attrs)
        for dimension, size in dataset.sizes.items():
            file.createDimension(str(dimension), size)
        pending = []
        for name, variable in dataset.variables.items():
            values, attributes = variable.values, dict(variable.attrs)
            if values.dtype.kind == "M":
                values = (values.astype("datetime64[D]") - _EPOCH).astype(np.int32)
                attributes |= _TIME_ATTRIBUTES
            own_labels = [str(label) for label, dims in labels.items() if dims <= set(variable.dims)]
            if own_labels and name not in dataset.coords:
                attributes["coordinates"] = " ".join(own_labels)
            is_text = values.dtype.kind in "OU"
            stored = file.createVariable(
                str(name),
                str if is_text else values.dtype,
                tuple(map(str, variable.dims)),
                compression="zlib" if values.dtype.kind == "i" and values.nbytes > _COMPRESS_FROM_BYTES else None,
                complevel=1,
            )
            stored.setncatts(attributes)
            stored.set_auto_maskandscale(False)
            pending.append((stored, values.astype(object) if is_text else values))
        for (
            stored,
            values,
        ) in pending:  # after all definitions, since each switch to writing flushes the header
            if values.size:
                stored[...] = values


def read_dataset(path: Path) -> xr.Dataset:
    """Loads a file of a run folder, whole. It gives what ``load_dataset`` would, in a fraction of its time."""
    variables, labels = {}, set()
    with opened(path) as file:
        for name, stored in file.variables.items():
            values, attributes = stored[...], stored.__dict__
            labels |= set(attributes.pop("coordinates", "").split())
            if attributes.get("units") == _TIME_ATTRIBUTES["units"]:
                values = (_EPOCH + values.astype("timedelta64[D]")).astype("datetime64[s]")
                attributes = {key: value for key, value in attributes.items() if key not in _TIME_ATTRIBUTES}
            variables[name] = xr.Variable(stored.dimensions, values, attributes)
        attributes = file.__dict__
    coordinates = {
        name: variables.pop(name) for name in list(variables) if name in labels or name in variables[name].dims
    }
    return xr.Dataset(variables, coordinates, attributes)


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """A file of a run folder, to read."""
    try:
        with _LIBRARY, netCDF4.Dataset(path) as file:
            if getattr(file, "format_version", 0) > FORMAT_VERSION:
                raise InputError(f"{path} is from a later schoolsim. Upgrade it.")
            file.set_auto_maskandscale(False)
            yield file
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{path}: cannot be read ({error}). Delete {path.parent.name} and repeat the command that made it."
        ) from None


def read_part(path: Path, name: str, key: tuple[Any, ...]) -> Any:
    """A slice of one numeric variable."""
    with opened(path) as file:
        return file[name][key or ...]


@contextmanager
def _as_os_error(path: Path) -> Iterator[None]:
    """The library reports a full disk only as an error of its own."""
    try:
        yield
    except RuntimeError as error:
        raise OSError(f"{path.name} cannot be written ({error}); the disk may be full") from None
