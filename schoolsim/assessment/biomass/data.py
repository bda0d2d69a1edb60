"""The yearly series that a biomass model is fitted to."""

from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.errors import InputError

FEWEST_VALUES = 3
"""Of any one index."""
SPARE_VALUES = 3
"""The indices must have this many more values than the model has parameters, catchabilities included."""


@dataclass(frozen=True, eq=False)
class Data:
    origin: str
    years: Ints
    """Consecutive."""
    catch: Floats
    indices: dict[str, Floats]
    """Of biomass; NaN where missing."""
    recruitment_index: Floats | None = None
    notes: tuple[str, ...] = ()
    """What was filled in, assumed or left out."""


def checked_logs(indices: Floats, catch: Floats) -> Floats:
    """By (index, year)."""
    indices = np.atleast_2d(np.ascontiguousarray(indices, float))
    if catch.ndim != 1 or indices.shape[1:] != catch.shape:
        raise InputError(f"the catch has shape {catch.shape} and the indices {indices.shape}. Give a value a year.")
    if ((indices <= 0) | np.isinf(indices)).any():
        raise InputError("an index value is not a positive number. Correct it, or make it NaN.")
    if np.isfinite(indices).sum(axis=1).min() < FEWEST_VALUES:
        raise InputError(f"too few years: each index needs {FEWEST_VALUES} values. Add years, or remove the index.")
    return np.log(indices)


def checked(catch: Floats, indices: Floats, parameters: int) -> tuple[Floats, Floats]:
    """The catch and the logs of the indices, if so many parameters can be fitted to them."""
    catch = np.asarray(catch, float)
    log_indices = checked_logs(indices, catch)
    if not (np.isfinite(catch) & (catch >= 0)).all():
        raise InputError("a catch is negative or missing. Correct it.")
    present = np.isfinite(log_indices)
    years, needed = present.any(axis=0).sum(), parameters + 1 + SPARE_VALUES
    if years < needed or present.sum() < needed + len(present) - 1:
        raise InputError(
            f"too few years: {years} have an index value, and this fit needs {needed}, with one more value for "
            "each further index. Add years, or fix parameters."
        )
    if not catch.any():
        raise InputError("every catch is 0, so nothing gives the stock's size. Check the catches.")
    return catch, log_indices


def for_each_index(name: str, value: float | list[float] | None, count: int) -> Floats:
    """A setting's fixed values; NaN if it is estimated."""
    if isinstance(value, list) and len(value) != count:
        raise InputError(f"{name} has {len(value)} values, but the number of indices is {count}. Give one for each.")
    return np.full(count, np.nan if value is None else value, dtype=float)
