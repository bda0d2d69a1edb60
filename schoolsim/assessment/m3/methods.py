"""M3 as a built-in assessment. JAX is loaded only when there is something to fit."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from schoolsim.assessment.autodiff import require_jax
from schoolsim.assessment.m3.data import Data, from_observed
from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.assessment.m3.tables import read_data
from schoolsim.assessment.method import Method
from schoolsim.assessment.result import Fit
from schoolsim.scenario.assessment import Assessment

require_jax("m3", "m3")

PRIOR_SD = {"mortality": 0.25, "steepness": 1.0}
"""For what a scenario leaves to be estimated, unless the settings give another."""


def assess_m3(observed: xr.Dataset, rule: Assessment, settings: M3Settings) -> Fit:
    data, estimated = from_observed(observed, rule), observed.attrs["estimated"].split()
    priors = {f"{name}_sd": getattr(settings, f"{name}_sd") or sd for name, sd in PRIOR_SD.items() if name in estimated}
    return _fit(data, settings.model_copy(update=priors))


def m3_of_files(paths: Sequence[Path], settings: M3Settings) -> Fit:
    return _fit(read_data(paths), settings)


def _fit(data: Data, settings: M3Settings) -> Fit:
    from schoolsim.assessment.m3.fit import fit_m3

    return fit_m3(data, settings)


METHODS = (Method("m3", M3Settings, assess_m3, m3_of_files, can_fork=False),)
