"""A catch for every fishery and step, for models that cannot mark one as unknown."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats
from schoolsim.errors import InputError

FILLING_RULE = (
    "A missing catch is filled with its effort times the catch per effort, interpolated between the fishery's "
    "nearest {steps} that have both. Without effort, the catch itself is interpolated between {steps} with fishing."
)


@dataclass(frozen=True, eq=False)
class Catch:
    tonnes: Floats
    """By (time, fishery)."""
    filled: Bools


def complete_catch(observed: xr.Dataset) -> Catch:
    reported, effort = observed["catch"].values, observed["effort"].values
    missing = ~np.isfinite(reported)
    for name, gaps, known in zip(observed["fishery"].values, missing.T, (reported > 0).T, strict=True):
        if gaps.any() and not known.any():
            raise InputError(
                f"The model needs every catch, and fishery {str(name)!r} has none from which to fill those that are "
                "missing. Lower errors.missing_catch, or remove the fishery."
            )
    tonnes = np.column_stack([filled(*series) for series in zip(reported.T, effort.T, strict=True)])
    if not tonnes.any():
        raise InputError(
            "Nothing was caught, so a model has nothing from which to tell the size of the stock. "
            "Raise fishing.effort_multiplier or a fishery's catchability."
        )
    return Catch(tonnes, missing)


def filled(catch: Floats, effort: Floats) -> Floats:
    steps, missing = np.arange(len(catch)), ~np.isfinite(catch)
    if not missing.any():
        return np.maximum(catch, 0)
    fished = ~missing & (catch > 0)
    guess = np.interp(steps, steps[fished], catch[fished])
    if (both := fished & (effort > 0)).any():
        from_effort = effort * np.interp(steps, steps[both], catch[both] / effort[both])
        guess = np.where(np.isfinite(effort), from_effort, guess)
    return np.maximum(np.where(missing, guess, catch), 0)
