"""The further fits that diagnostics need, as one table of curves.

Its columns are `run, step, kind, series, year, observed, fitted`. A run is the `fit`, a `peel` of `step` years, the
`aspm`, or the `profile` at `step` times the best scale. A kind is `stock`, `depletion`, `index`, `length` or
`likelihood`; or else `failed` or `absent`, with the reason in `series`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.result import Fit
from schoolsim.errors import InputError

COLUMNS = ["run", "step", "kind", "series", "year", "observed", "fitted"]


class RefitError(Exception):
    """It did not converge."""


class Refits(ABC):
    """Of one converged fit. Each method gives curves, or the reason why this model has none."""

    @abstractmethod
    def fit(self) -> pd.DataFrame: ...

    @abstractmethod
    def peel(self, years: int) -> pd.DataFrame:
        """Its curves go on into the years that it did not fit, for one year at least."""

    def production_model(self) -> pd.DataFrame | str:
        return "schoolsim makes none of this model"

    def at_scale(self, multiple: float) -> pd.DataFrame | str:
        return "schoolsim makes none of this model"


@dataclass(frozen=True, eq=False, kw_only=True)
class Refittable(Fit):
    refits: Refits


def extended(fit: Fit, kind: type[Fit], **more: Any) -> Fit:
    return kind(**{field.name: getattr(fit, field.name) for field in fields(Fit)} | more)


def curve(kind: str, series: Any, year: Any, fitted: Any, observed: Any = np.nan) -> pd.DataFrame:
    return pd.DataFrame({"kind": kind, "series": series, "year": year, "observed": observed, "fitted": fitted})


def likelihoods(terms: Mapping[str, float]) -> pd.DataFrame:
    """Minus the log of each kind of data's, and of the ``total`` with the priors."""
    return curve("likelihood", list(terms), np.nan, list(terms.values()))


def curves_of(fit: Fit, settings: Diagnostics) -> pd.DataFrame:
    if not fit.converged:
        return _run("fit", 0, lambda: "the fit has not converged")
    if not isinstance(fit, Refittable):
        return _run("fit", 0, lambda: "this model gives no diagnostics")
    refits = fit.refits
    if (base := _run("fit", 0, refits.fit))["kind"].eq("failed").any():
        return base
    peels = [_run("peel", years, partial(refits.peel, years)) for years in range(1, settings.peels + 1)]
    profile = [_run("profile", one, partial(refits.at_scale, one)) for one in sorted({1.0, *settings.scales})]
    return pd.concat([base, *peels, _run("aspm", 0, refits.production_model), *profile], ignore_index=True)


def _run(name: str, step: float, make: Callable[[], pd.DataFrame | str]) -> pd.DataFrame:
    try:
        found = make()
    except (RefitError, InputError) as fault:
        found = curve("failed", [str(fault)], np.nan, np.nan)
    table = curve("absent", [found], np.nan, np.nan) if isinstance(found, str) else found
    return table.assign(run=name, step=float(step))[COLUMNS]
