"""Choices that the exports to MFCL and SS3 make alike."""

from typing import Literal

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.scenario.assessing import Assessment


def is_estimated(observed: xr.Dataset, what: Literal["mortality", "growth", "steepness", "reporting_rate"]) -> bool:
    """If so, its told value is only a starting value."""
    return what in observed.attrs["estimated"].split()


def size_kinds(rule: Assessment) -> list[str]:
    """'length', 'weight' or both."""
    return [kind for kind in ("length", "weight") if rule.sizes in (f"{kind}s", "both")]


def sample_weights(observed: xr.Dataset, rule: Assessment, kind: str) -> Floats:
    """How many fish each sample counts as, by (time, fishery); 0 where there is none."""
    return np.minimum(observed[f"{kind}_effective_size"].values, rule.largest_sample_size)


def catch_rates(observed: xr.Dataset, rule: Assessment) -> Floats:
    """The chosen longline index, in fish per unit effort by (time, zone); NaN where there is none."""
    index = observed["index" if rule.index == "area_weighted" else "nominal_index"].values
    return np.where(index > 0, index, np.nan)
