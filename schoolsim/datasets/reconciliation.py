"""Proof that a fit was read rightly: what its report states, worked out again from what was read.

The schools' recruits are corrected until their spawners match the fit's, so a misreading would not show there.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.expected_catch import ExpectedCatch, expected_catch
from schoolsim.datasets.fitted import FittedAssessment, FittedFishery
from schoolsim.errors import InputError

WHOLE_STOCK = "whole stock"


class Kind(NamedTuple):
    name: str
    limit: float
    """A larger gap is a warning."""
    cause: str
    """The likeliest."""
    refused_above: float = np.inf


_UNIT = "a catch is in the other unit, or part of it was missed"
_SELECTIVITY = "its selectivity or growth is misread, or changes in a way that is averaged here"
_OR_MISFIT = f"the assessment fits those samples badly, or {_SELECTIVITY}"
YEARS = Kind("Years covered", 0, "the report runs on beyond the data that were fitted")
SPAWNERS = Kind("Spawners, t", 0.03, "maturity or weight is misread, or changes with time", refused_above=0.5)
ALL_TONNES = Kind("All catch, t", 0.1, _UNIT, refused_above=0.5)
ALL_FISH = Kind("All catch, fish", 0.15, f"{_UNIT}, or a selectivity is misread")
TONNES = Kind("Catch, t", 0.1, f"{_UNIT}, or {_SELECTIVITY}")
FISH = Kind("Catch, fish", 0.15, f"{_UNIT}, or {_SELECTIVITY}")
LENGTH = Kind("Mean length, cm", 0.05, _SELECTIVITY)
WEIGHT = Kind("Mean weight, kg", 0.15, _SELECTIVITY)
SAMPLED_LENGTH = Kind("Mean length of real samples, cm", 0.15, _OR_MISFIT)
SAMPLED_WEIGHT = Kind("Mean weight of real samples, kg", 0.4, _OR_MISFIT)
TAGS = Kind("Tags returned", 0.02, "the tags are not this fit's, or it leaves some returns out")


class Check(NamedTuple):
    kind: Kind
    subject: str
    read: float
    stated: float
    gap: float
    """As a share of what is stated. For a series, the years' differences add up whatever their sign."""

    @property
    def agrees(self) -> bool:
        return self.gap <= self.kind.limit

    def __str__(self) -> str:
        return f"{self.subject} ({amount_text(self.read)} for {amount_text(self.stated)}, a gap of {self.gap:.0%})"


def amount_text(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


@dataclass(frozen=True)
class Reconciliation:
    checks: list[Check]

    def by_kind(self) -> dict[Kind, list[Check]]:
        kinds = dict.fromkeys(check.kind for check in self.checks)
        return {kind: [check for check in self.checks if check.kind == kind] for kind in kinds}

    def summary(self) -> str:
        agree = sum(check.agrees for check in self.checks)
        return f"What was read agrees with the fit's own figures in {agree} of {len(self.checks)} checks."

    def warnings(self) -> list[str]:
        faults = ([check for check in checks if not check.agrees] for checks in self.by_kind().values())
        return [_disagreement(checks) for checks in faults if checks]


def _disagreement(checks: list[Check]) -> str:
    kind, listed = checks[0].kind, "; ".join(map(str, checks))
    return f"{kind.name}: what was read disagrees with the fit's own figure for {listed}. Probably {kind.cause}."


def reconcile(fit: FittedAssessment) -> Reconciliation:
    """Refuses a fit whose catch or spawners are so far out that an imitation would be of another stock."""
    catches = [expected_catch(fit, fishery) for fishery in fit.fisheries]
    checks = list(_of_the_stock(fit, catches))
    for fishery, catch in zip(fit.fisheries, catches, strict=True):
        checks += _of_a_fishery(fishery, catch)
    for check in checks:
        if check.subject == WHOLE_STOCK and check.gap > check.kind.refused_above:
            raise InputError(f"{fit.files[0]}: {_disagreement([check])} Check that the folder holds one whole fit.")
    return Reconciliation(checks)


def _of_the_stock(fit: FittedAssessment, catches: list[ExpectedCatch]) -> Iterator[Check]:
    stated, years = fit.stated, range(fit.first_year, fit.last_year + 1)
    fitted = range(stated.years[0], stated.years[1] + 1)
    yield Check(YEARS, f"{years[0]}-{years[-1]}", len(years), len(fitted), len({*years} ^ {*fitted}) / len(fitted))
    yield from _series(SPAWNERS, WHOLE_STOCK, fit.spawners.sum(axis=1), stated.spawners)
    in_zone = np.eye(fit.n_zones)[[fishery.zone - 1 for fishery in fit.fisheries]]
    for kind, unit in ((ALL_TONNES, "tonnes"), (ALL_FISH, "fish")):
        read = np.transpose([_by_year(getattr(catch, unit)) for catch in catches]) @ in_zone
        yield from _series(kind, WHOLE_STOCK, read.sum(axis=1), getattr(stated, unit).sum(axis=1))
        for zone in range(fit.n_zones if fit.n_zones > 1 else 0):
            yield from _series(kind, f"zone {zone + 1}", read[:, zone], getattr(stated, unit)[:, zone])
    yield from _series(TAGS, WHOLE_STOCK, np.array([fit.tags.returned]), np.array([stated.tags_returned]))


def _of_a_fishery(fishery: FittedFishery, catch: ExpectedCatch) -> Iterator[Check]:
    """Sizes are set against those that the fit expects, or against the real samples if the report lacks them."""
    name, stated = fishery.name, fishery.stated
    yield from _series(TONNES, name, _by_year(catch.tonnes), stated.tonnes)
    yield from _series(FISH, name, _by_year(catch.fish), stated.fish)
    for size, of_fit, of_samples in (
        ("mean_length_cm", LENGTH, SAMPLED_LENGTH),
        ("mean_weight_kg", WEIGHT, SAMPLED_WEIGHT),
    ):
        is_stated = np.isfinite(getattr(stated, size)).any()
        read, theirs = getattr(catch, size), getattr(stated if is_stated else fishery, size)
        if (both := np.isfinite(read * theirs)).any():
            weights = None if is_stated else np.sqrt(np.minimum(fishery.sample_size[both], 1000)) + 1e-9
            ours, its = (float(np.average(one[both], weights=weights)) for one in (read, theirs))
            yield Check(of_fit if is_stated else of_samples, name, ours, its, abs(ours / its - 1))


def _by_year(by_quarter: Floats) -> Floats:
    return by_quarter.reshape(-1, 4).sum(axis=1)


def _series(kind: Kind, subject: str, read: Floats, stated: Floats) -> Iterator[Check]:
    """Its mean over the times that both have; nothing if there are none, or if both are 0."""
    both = np.isfinite(read + stated)
    if read[both].any() or stated[both].any():
        gap = ratio(np.abs(read - stated)[both].sum(), stated[both].sum(), otherwise=np.inf)
        yield Check(kind, subject, float(read[both].mean()), float(stated[both].mean()), float(gap))
