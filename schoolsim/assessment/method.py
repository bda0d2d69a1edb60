"""What a built-in assessment model offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.section import Section


@dataclass(frozen=True)
class Method:
    """Data that a model can never use raise InputError. A fit that goes badly is a Fit with a status."""

    name: str
    settings: type[Section]
    """What ``--set`` may change. Every field has a default."""
    assess: Callable[[xr.Dataset, Assessment, Any], Fit]
    """Fits an observed.nc, with the scenario's assessment section and the model's settings."""
    fit_files: Callable[[Sequence[Path], Any], Fit]
    """Fits the user's own tables, with the model's settings."""
    can_fork: bool = True
    """False if its libraries run threads of their own."""
    is_named_own: bool = False
    """Whether it is a user's, given by name, which another process can therefore run."""
    fit_run: Callable[[FittedAssessment, Any], Fit] | None = None
    """Fits the data of the user's own MFCL or SS3 run, if it can."""
    in_series: Callable[[Assessment, Any, int], Callable[[xr.Dataset], Fit]] | None = None
    """Gives an ``assess`` that starts each fit from the last, for data that will grow by so many years."""
