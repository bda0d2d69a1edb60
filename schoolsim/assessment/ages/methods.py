"""The age models as built-in assessments."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from schoolsim.assessment.ages.adapt import fit_adapt
from schoolsim.assessment.ages.data import Index, PooledIndex, Stock
from schoolsim.assessment.ages.estimates import as_fit
from schoolsim.assessment.ages.files import holds_indices, read_files
from schoolsim.assessment.ages.observed import from_observed
from schoolsim.assessment.ages.settings import AdaptSettings, Tuned, VpaSettings, XsaSettings
from schoolsim.assessment.ages.vpa import fit_vpa
from schoolsim.assessment.ages.xsa import fit_xsa
from schoolsim.assessment.method import Method
from schoolsim.assessment.result import Fit
from schoolsim.datasets.steps import step_of
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

SIMULATED_MAXIT = 1000


def assess_xsa(observed: xr.Dataset, rule: Assessment, settings: XsaSettings) -> Fit:
    stock, indices = _latest(*_simulated(observed, rule, settings), settings.last_years, step_of(observed).per_year)
    settings = settings.model_copy(update={"maxit": settings.maxit or SIMULATED_MAXIT})
    fit = as_fit(stock, fit_xsa(stock, indices, settings), step_of(observed).per_year, if_doubtful=False)
    return replace(fit, estimates=fit.estimates.drop_vars("q1", errors="ignore")) if settings.last_years else fit


def assess_adapt(observed: xr.Dataset, rule: Assessment, settings: AdaptSettings) -> Fit:
    stock, indices = _simulated(observed, rule, settings)
    return as_fit(stock, fit_adapt(stock, indices, settings), step_of(observed).per_year, if_doubtful=False)


def assess_vpa(observed: xr.Dataset, rule: Assessment, settings: VpaSettings) -> Fit:
    raise InputError("vpa estimates nothing: its answer is the terminal_f that it is given. Assess with xsa or adapt.")


def xsa_of_files(paths: Sequence[Path], settings: XsaSettings) -> Fit:
    stock, indices = _from_files(paths, settings)
    at_age = [index.split() if isinstance(index, PooledIndex) else index for index in indices]
    stock, at_age = _latest(stock, at_age, settings.last_years, 1)
    return as_fit(stock, fit_xsa(stock, at_age, settings))


def adapt_of_files(paths: Sequence[Path], settings: AdaptSettings) -> Fit:
    stock, indices = _from_files(paths, settings)
    return as_fit(stock, fit_adapt(stock, indices, settings))


def vpa_of_files(paths: Sequence[Path], settings: VpaSettings) -> Fit:
    for path in filter(holds_indices, paths):
        raise InputError(f"{path}: vpa uses no indices. Leave the file out, or fit xsa or adapt.")
    stock, _ = read_files(paths, settings)
    return as_fit(stock, fit_vpa(stock, settings))


def _latest(stock: Stock, indices: list[Index], years: int | None, steps_per_year: int) -> tuple[Stock, list[Index]]:
    kept = slice(-years * steps_per_year if years else None, None)
    tables: dict[str, Any] = {
        name: table[kept] for name, table in vars(stock).items() if name != "ages" and isinstance(table, np.ndarray)
    }
    return replace(stock, **tables), [replace(index, values=index.values[kept]) for index in indices]


def _simulated(observed: xr.Dataset, rule: Assessment, settings: Tuned) -> tuple[Stock, list[Index]]:
    if settings.mortality_per_year is not None:
        raise InputError("mortality_per_year is for files. For a run, set assessment.mortality_per_year instead.")
    return from_observed(observed, rule, settings)


def _from_files(paths: Sequence[Path], settings: Tuned) -> tuple[Stock, list[Index | PooledIndex]]:
    if settings.growth is not None:
        raise InputError("growth slices lengths into ages, and these files are by age already. Remove the setting.")
    stock, indices = read_files(paths, settings)
    if not indices:
        why = " ".join(note for note in stock.notes if "not used" in note and "Files" not in note)
        raise InputError(
            f"{stock.source}: there is no index to tune to. Add a file of indices, or fit vpa. {why}".strip()
        )
    if settings.plus_age is None:
        return stock, indices
    plus = settings.plus_age - stock.ages[0]
    return stock.with_plus_group(settings.plus_age), [index.with_plus_group(plus) for index in indices]


METHODS = (
    Method("xsa", XsaSettings, assess_xsa, xsa_of_files),
    Method("adapt", AdaptSettings, assess_adapt, adapt_of_files),
    Method("vpa", VpaSettings, assess_vpa, vpa_of_files),
)
