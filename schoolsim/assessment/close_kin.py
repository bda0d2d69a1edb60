"""Spawning biomass from parent-offspring pairs (after Bravington et al. 2016).

A sampled fish is the mother of one born at time t with the chance of its own spawning weight then, over that of all
females. The method takes the stock to be well mixed, the ages to be right, and the sexes to be alike.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from pydantic import Field

from schoolsim.arrays import Floats, Ints, total_by
from schoolsim.assessment.method import Method
from schoolsim.assessment.observed import is_estimated, told_tonnes
from schoolsim.assessment.result import Fit
from schoolsim.datasets.kin import PARENT_OFFSPRING
from schoolsim.errors import InputError
from schoolsim.sampling.glm import fit_glm
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.section import Section

_TAIL = 0.025
"""No estimate is given for the earliest and latest births, which hold this share of the comparisons each."""


class CloseKin(Section):
    pairs_per_knot: int = Field(50, ge=5)
    """Log spawning biomass is linear between knots: one for so many pairs, and at most one a year."""
    fewest_pairs: int = Field(10, ge=1)
    """With fewer parent-offspring pairs, the fit is uninformative."""


def close_kin(observed: xr.Dataset, _: Assessment, settings: CloseKin) -> Fit:
    if "kin_time" not in observed:
        raise InputError("close-kin needs genotyped fish. Observe the run again with --set sampling.kin=10000.")
    if is_estimated(observed, "growth"):
        raise InputError("close-kin must be told growth. Observe the run again with --set assessment.growth=truth.")
    months, first = 3 * observed.sizes["time"], observed["time"].values[0].astype("datetime64[M]")
    caught = (observed["kin_time"].values.astype("datetime64[M]") - first).astype(int)
    age = observed["kin_age_months"].values - observed["age_months"].values[0]
    offspring = observed["kin_pair_second"].values[np.isin(observed["kin_pair_kind"], PARENT_OFFSPRING)] - 1
    born = caught - age
    exposure = 2 * np.bincount(born[born >= 0], minlength=months) * _sampled_tonnes(observed, caught, age, months)
    if len(offspring) < settings.fewest_pairs or not exposure.any():
        reason = f"there are only {len(offspring)} parent-offspring pairs; sample more fish, both young and adult"
        return Fit(status="uninformative", reason=reason)

    month = np.flatnonzero(exposure)
    exposure, share = exposure[month], np.cumsum(exposure[month]) / exposure.sum()
    pairs = np.bincount(np.searchsorted(month, born[offspring]).clip(max=len(month) - 1), minlength=len(month))
    start, end = month[np.searchsorted(share, [_TAIL, 1 - _TAIL])]
    count = min(1 + len(offspring) // settings.pairs_per_knot, 1 + (end - start) // 12)
    knots = np.unique(month[np.searchsorted(share, np.linspace(_TAIL, 1 - _TAIL, count))])
    usual = exposure.sum() / pairs.sum()
    basis = _hats(month, knots)
    effects = fit_glm(basis, pairs * usual / exposure, exposure / usual, power=1, penalty=1e-6, tolerance=1e-8)
    covariance = np.linalg.pinv(basis.T * (np.exp(basis @ effects) * exposure / usual) @ basis)

    steps = np.arange(start // 3, end // 3 + 1)
    shown = _hats(3 * steps, knots)
    estimates = {
        "spawning_biomass": ("time", usual / np.exp(shown @ effects)),
        "spawning_biomass_cv": ("time", np.sqrt(((shown @ covariance) * shown).sum(axis=1))),
    }
    return Fit(xr.Dataset(estimates, {"time": observed["time"].values[steps]}), details={"pairs": len(offspring)})


def _sampled_tonnes(observed: xr.Dataset, caught: Ints, age: Ints, months: int) -> Floats:
    """By month: the spawning biomass then of the fish that were sampled in it or later."""
    by_class = told_tonnes(observed, mature=True)
    ages = int(age.max(initial=0)) + 1
    per_fish = by_class[np.minimum(np.arange(ages) // 3, len(by_class) - 1)]
    sampled, tonnes = total_by(None, (caught, age), (months, ages)), np.zeros(months)
    for earlier in range(min(ages, months)):
        tonnes[: months - earlier] += sampled[earlier:, earlier:] @ per_fish[: ages - earlier]
    return tonnes


def _hats(month: Ints, knots: Ints) -> Floats:
    return np.column_stack([np.interp(month, knots, one) for one in np.eye(len(knots))])


def _no_files(paths: Sequence[Path], _: CloseKin) -> Fit:
    raise InputError("close-kin takes the observed data of a run. Use: schoolsim assess DIR --model close-kin")


METHODS = (Method("close-kin", CloseKin, close_kin, _no_files),)
