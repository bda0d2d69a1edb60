"""Finds an assessment model by its name. Each is imported only when it is wanted."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

import numpy as np
import xarray as xr

from schoolsim.assessment.method import Method
from schoolsim.assessment.result import Fit, Status
from schoolsim.datasets.variables import VARIABLES
from schoolsim.errors import InputError, suggest
from schoolsim.scenario.section import Section
from schoolsim.user_code import UserFunction

UserModel = Callable[[xr.Dataset], Fit | xr.Dataset]

BUILT_IN = {
    **dict.fromkeys(["schaefer", "fox", "pella-tomlinson", "delay-difference"], "schoolsim.assessment.biomass.methods"),
    **dict.fromkeys(["xsa", "adapt", "vpa"], "schoolsim.assessment.ages.methods"),
    "integrated": "schoolsim.assessment.integrated.methods",
    "m3": "schoolsim.assessment.m3.methods",
    "close-kin": "schoolsim.assessment.close_kin",
    "index": "schoolsim.assessment.index",
}


def find_method(model: str | UserModel, programs: Collection[str] = ()) -> Method:
    """A built-in by name, or the user's function, itself or as ``module:function``.

    ``programs`` are the names of the outside programs, for the message.
    """
    if not isinstance(model, str) or ":" in model:
        own = _Own(UserFunction(model))
        return Method(own.function.name, Section, own.assess, own.fit_files, is_named_own=isinstance(model, str))
    if model in programs:
        raise InputError(f"{model} fits the realisations of a run folder. Use: schoolsim assess DIR --model {model}")
    if model not in BUILT_IN:
        raise InputError(f"There is no model '{model}'. {suggest(model, [*BUILT_IN, *programs, 'module:function'])}")
    return next(method for method in import_module(BUILT_IN[model]).METHODS if method.name == model)


def checked_fit(answer: object, name: str) -> Fit:
    """What a user's model gave."""
    if not isinstance(answer, Fit | xr.Dataset):
        raise InputError(f"{name} gave {type(answer).__name__}. Return a Fit or an xarray Dataset.")
    fit = answer if isinstance(answer, Fit) else Fit(answer)
    if (
        not isinstance(fit.estimates, xr.Dataset)
        or fit.status not in get_args(Status)
        or not isinstance(fit.reason, str)
    ):
        statuses = ", ".join(get_args(Status))
        raise InputError(f"{name} gave a faulty Fit. It takes a Dataset, a status ({statuses}) and a reason in text.")
    for quantity, estimate in fit.estimates.items():
        values = estimate.values
        if fit.converged and quantity in VARIABLES and values.dtype.kind in "fiu":
            if np.isinf(values).any() or np.isnan(values).all():
                return Fit(
                    status="failed", reason=f"{name} gave {quantity} = {'inf' if np.isinf(values).any() else 'NaN'}"
                )
            if (values < 0).any():
                return Fit(status="failed", reason=f"{name} gave a negative {quantity}")
    return fit


@dataclass(frozen=True)
class _Own:
    function: UserFunction

    def assess(self, observed: xr.Dataset, *_: Any) -> Fit:
        answer = self.function(observed.copy(deep=True), *[None] * self.function.needs_two_arguments)
        return checked_fit(answer, self.function.name)

    def fit_files(self, paths: Sequence[Path], _: Any) -> Fit:
        raise InputError(f"{self.function.name} takes observed data, not tables. Use it with schoolsim assess.")
