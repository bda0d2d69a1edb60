"""A whole batch as one lazy dataset."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import read_dataset, read_part
from schoolsim.batch.sweeps import case_table
from schoolsim.datasets.variables import RAGGED
from schoolsim.errors import InputError, suggest
from schoolsim.version import FORMAT_VERSION


class _Stack(BackendArray):
    """One variable of many files. Indexing opens only the files that it needs."""

    def __init__(self, paths: np.ndarray, name: str, like: xr.Variable) -> None:
        self.paths, self.name, self.inner_shape = paths, name, like.shape
        self.shape, self.dtype = paths.shape + like.shape, like.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> np.ndarray:
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape, self.dtype)
        for place, path in np.ndenumerate(self.paths[key[: self.paths.ndim]]):
            values[place] = read_part(path, self.name, key[self.paths.ndim :])
        return values


def open_batch(folder: RunFolder, which: str) -> xr.Dataset:
    if which not in ("truth", "observed"):
        raise InputError(f"There is no file '{which}'. {suggest(which, ['truth', 'observed'])}")
    cases = folder.cases()
    numbers = sorted(set.intersection(*(set(case.require_finished()) for case in cases)))
    paths = np.array([[case.realisation(number).absolute() / f"{which}.nc" for number in numbers] for case in cases])
    mixed = folder.manifest["format_version"] < FORMAT_VERSION  # later realisations may have more variables
    first = _common_layout(list(paths.flat if mixed else paths[:, 0]))
    labels: dict[str, Any] = {"realisation": numbers}
    if folder.scenario.sweep:
        labels = {name: ("case", column.to_numpy()) for name, column in case_table(folder.scenario).items()} | labels
    else:
        paths = paths[0]
    outer = ("case", "realisation")[-paths.ndim :]
    data = {
        name: xr.Variable(
            outer + one.dims, indexing.LazilyIndexedArray(_Stack(paths, str(name), one.variable)), one.attrs
        )
        for name, one in first.items()
    }
    attributes = {key: value for key, value in first.attrs.items() if key not in ("realisation", "scenario")}
    return xr.Dataset(data, first.coords, attributes).assign_coords(labels)


def _common_layout(paths: Sequence[Path]) -> xr.Dataset:
    """The first case's file, less what another lacks, or has along a dimension that differs."""
    first = read_dataset(paths[0]).drop_dims(RAGGED, errors="ignore")
    for path in paths[1:]:
        other = read_dataset(path)
        first = first.drop_vars([name for name in first.data_vars if name not in other]).drop_dims(
            [one for one in first.dims if one not in other.dims or not first[one].equals(other[one])]
        )
    return first
