"""The integrated model as a built-in assessment. JAX is loaded only when there is something to fit."""

from collections.abc import Callable, Sequence
from pathlib import Path

import xarray as xr

from schoolsim.assessment.autodiff import require_jax
from schoolsim.assessment.integrated.data import Data, from_observed
from schoolsim.assessment.integrated.inputs import Room
from schoolsim.assessment.integrated.real_run import from_run
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.assessment.method import Method
from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

require_jax("integrated", "integrated")


def assess(observed: xr.Dataset, rule: Assessment, settings: IntegratedSettings) -> Fit:
    return _fit(from_observed(observed, rule, settings.tag_quarters), settings)


def fit_run(run: FittedAssessment, settings: IntegratedSettings) -> Fit:
    return _fit(from_run(run, settings.tag_quarters), settings)


def refuse_tables(paths: Sequence[Path], _: IntegratedSettings) -> Fit:
    raise InputError(
        "integrated takes the folder of one fitted MFCL or SS3 run, whose data and biology it fits. Give that."
    )


def in_series(rule: Assessment, settings: IntegratedSettings, years: int) -> Callable[[xr.Dataset], Fit]:
    from schoolsim.assessment.integrated.fit import Earlier, fit_integrated

    earlier: Earlier | None = None

    def estimate(observed: xr.Dataset) -> Fit:
        nonlocal earlier
        data = from_observed(observed, rule, settings.tag_quarters)
        fit, earlier = fit_integrated(data, settings, earlier or Earlier(Room(data.quarters + 4 * years)))
        return fit

    return estimate


def _fit(data: Data, settings: IntegratedSettings) -> Fit:
    from schoolsim.assessment.integrated.fit import fit_integrated

    return fit_integrated(data, settings)[0]


METHODS = (
    Method(
        "integrated", IntegratedSettings, assess, refuse_tables, can_fork=False, fit_run=fit_run, in_series=in_series
    ),
)
