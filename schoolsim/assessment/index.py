"""An abundance index, taken as an estimate of each zone's trend, so that it can be scored."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import xarray as xr

from schoolsim.assessment.method import Method
from schoolsim.assessment.observed import catch_rates
from schoolsim.assessment.result import Fit
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.section import Section


class Index(Section):
    kind: Literal["", "area_weighted", "nominal", "standardised", "given"] = ""
    """Empty for that of assessment.index."""


def index(observed: xr.Dataset, rule: Assessment, settings: Index) -> Fit:
    if "record_time" not in observed:
        raise InputError("This run has no true index. Observe it again with --set sampling.by_cell=true.")
    rates = catch_rates(observed, rule.model_copy(update={"index": settings.kind or rule.index}))
    return Fit(
        xr.Dataset(
            {"zone_index": (("time", "zone"), rates)}, {name: observed[name].values for name in ("time", "zone")}
        )
    )


def _no_files(paths: Sequence[Path], _: Index) -> Fit:
    raise InputError("To score your own index, give it to schoolsim observe as inputs.index, and assess that run.")


METHODS = (Method("index", Index, index, _no_files),)
