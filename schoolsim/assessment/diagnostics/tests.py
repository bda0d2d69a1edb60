"""Each test's value, and whether it is passed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from schoolsim.assessment.diagnostics import statistics
from schoolsim.assessment.diagnostics.refits import curves_of, extended
from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.diagnostics.statistics import of
from schoolsim.assessment.result import Fit

TESTS = ("mohns_rho", "mase", "runs", "aspm", "profile")
JOINT = "joint"


class Result(NamedTuple):
    test: str
    series: str | None = None
    value: float = np.nan
    passed: bool | None = None
    note: str | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Diagnosed(Fit):
    curves: pd.DataFrame


def diagnosed(fit: Fit, settings: Diagnostics) -> Fit:
    curves = curves_of(fit, settings)
    return extended(fit, Diagnosed, curves=curves, diagnostics=judged(curves, settings))


def judged(curves: pd.DataFrame, limits: Diagnostics) -> pd.DataFrame:
    if why := _why_not(curves, "fit"):
        results = [Result(test, note=why) for test in TESTS]
    else:
        results = [one for test in (_retrospective, _runs, _aspm, _profile) for one in test(curves, limits)]
    table = pd.DataFrame(results).astype({"value": float, "passed": "boolean"})
    return table.assign(passed=table["passed"].where(table["value"].notna()))


def _why_not(curves: pd.DataFrame, run: str) -> str | None:
    return next(iter(of(curves, run, "absent", "failed")["series"]), None)


def _retrospective(curves: pd.DataFrame, limits: Diagnostics) -> Iterator[Result]:
    failed = len(of(curves, "peel", "failed"))
    yield Result("failed_peels", None, failed, not failed, _why_not(curves, "peel"))
    if (errors := statistics.relative_errors(curves)).empty:
        yield from (Result(test, note="no peel converged") for test in ("mohns_rho", "mase"))
        return
    rho, note = errors.mean(), f"of {len(errors)} peels, as {failed} failed" if failed else None
    stock = of(curves, "fit", "stock")["series"].iloc[0]
    yield Result("mohns_rho", stock, rho, limits.lowest_rho <= rho <= limits.highest_rho, note)
    if (hindcasts := statistics.hindcasts(curves)).empty:
        yield Result("mase", note="no series has a value in the years that were peeled")
    for kind, rows in hindcasts.groupby("kind"):
        for series, own in (*rows.groupby("series"), (JOINT, rows)):
            value = statistics.mase(own)
            yield Result(
                "mase",
                f"{kind}: {series}",
                value,
                value < limits.highest_mase,
                "too few values" if np.isnan(value) else note,
            )


def _runs(curves: pd.DataFrame, limits: Diagnostics) -> Iterator[Result]:
    seen = of(curves, "fit", "index", "length").query("observed > 0").sort_values("year", kind="stable")
    if seen.empty:
        yield Result("runs", note="there is no index or mean length")
    for (kind, series), rows in seen.groupby(["kind", "series"]):
        p = statistics.runs_p((rows["observed"] - rows["fitted"]).to_numpy())
        yield Result("runs", f"{kind}: {series}", p, p >= limits.runs_p, "too few values" if np.isnan(p) else None)


def _aspm(curves: pd.DataFrame, limits: Diagnostics) -> Iterator[Result]:
    if why := _why_not(curves, "aspm"):
        yield Result("aspm", note=why)
        return
    for kind in ("stock", "depletion"):
        simple, full = (of(curves, run, kind) for run in ("aspm", "fit"))
        own, theirs = (statistics.mean_before(one, statistics.end_of(curves)) for one in (simple, full))
        yield Result("aspm", full["series"].iloc[0], own / theirs - 1, abs(own / theirs - 1) <= limits.aspm_gap)


def _profile(curves: pd.DataFrame, limits: Diagnostics) -> Iterator[Result]:
    profile, failed = statistics.profile(curves), len(of(curves, "profile", "failed"))
    if len(profile) < 2 or 1 not in profile.index:
        yield Result("profile", note=_why_not(curves, "profile") or "it needs a scale other than 1")
        return
    for kind, gain in profile.loc[1].drop("total").items():
        note = f"{failed} of its scales failed" if failed else None
        yield Result("profile", str(kind), gain, gain <= limits.profile_gain, note)
