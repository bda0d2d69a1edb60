"""Solving one setting of a procedure for a target."""

import logging
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError, suggest
from schoolsim.evaluation.performance import STATISTICS, TERMS, summarise
from schoolsim.loop.futures import Futures
from schoolsim.loop.procedures import UserProcedure
from schoolsim.loop.sets import members_of
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.base import Scenario

SCAN_POINTS = 7
"""Tried over the range if its ends are on one side of the target, as the statistic may have a peak."""
_PRECISION = 0.004  # of the range
log = logging.getLogger("schoolsim")


class Tuned(NamedTuple):
    scenario: Scenario
    summary: str


def tune(
    scenario: Scenario,
    procedure: str | UserProcedure,
    setting: str,
    between: tuple[float, float],
    statistic: str,
    target: float,
    n: int,
    workers: Workers,
) -> Tuned:
    """Every trial has the same random numbers, and is judged on the reference set."""
    known = [f"{name}{term}" for name in STATISTICS for term in ("", *(f"_{term}" for term in TERMS))]
    if statistic not in known:
        remedy = f"{suggest(statistic, STATISTICS)} Each may end in _short, _medium or _long."
        raise InputError(f"There is no statistic '{statistic}'. {remedy}")
    if not setting.startswith("mse.") or not between[0] < between[1] or not np.isfinite([*between, target]).all():
        raise InputError(
            "Tune a setting of the procedure, such as mse.hockey_stick.harvest, from a low to a high value."
        )
    for value in between:
        if load_scenario(scenario, {setting: float(value)}).sweep.keys() != scenario.sweep.keys():
            raise InputError(f"{setting} is swept, so it cannot be tuned. Give it one value.")
    reference = [Futures.of(one.scenario, [procedure]) for one in members_of(scenario) if one.weight]
    tried: dict[float, pd.Series] = {}

    def miss(value: float) -> float:
        if value not in tried:
            tables = []
            members = [one for one in members_of(load_scenario(scenario, {setting: float(value)})) if one.weight]
            for member, futures in zip(members, reference, strict=True):
                run = partial(_trajectories, Futures.of(member.scenario, [procedure], futures.prepared))
                done = dict(workers.map(run, range(1, n + 1), "Tuning", fork=futures.can_fork))
                tables += [
                    done[number].assign(operating_model=member.name, weight=member.weight) for number in sorted(done)
                ]
            summary = summarise(pd.concat(tables), members[0].scenario.mse)
            if scenario.mse.stock and "stock" in summary:
                summary = summary[summary["stock"] == scenario.mse.stock]
            if not np.isfinite(summary.loc[summary["quantity"] == statistic, "mean"].iloc[:1]).any():
                raise InputError(f"This loop has no {statistic}. Choose another statistic.")
            tried[value] = summary[summary["quantity"] == statistic].iloc[0]
            log.info(f"{setting} = {value:.4g} gives a {statistic} of {tried[value]['mean']:.4g}.")
        return float(tried[value]["mean"] - target)

    ends = between
    if miss(between[0]) * miss(between[1]) > 0:
        scan = np.linspace(*between, SCAN_POINTS).tolist()
        beyond = next((place for place, value in enumerate(scan) if miss(value) * miss(between[0]) <= 0), None)
        if beyond is None:
            means = [one["mean"] for one in tried.values()]
            raise InputError(
                f"A {statistic} of {target:g} cannot be reached. With {setting} from {between[0]:g} to {between[1]:g}, "
                f"it runs from {min(means):.3g} to {max(means):.3g}. Change the target, the range or the setting."
            )
        ends = scan[beyond - 1], scan[beyond]
    brentq(miss, *ends, xtol=_PRECISION * (between[1] - between[0]))
    best = min(tried, key=lambda value: abs(miss(value)))
    mean, error = tried[best][["mean", "monte_carlo_error"]]
    reached = f"{mean:.3g} ± {np.nan_to_num(error):.2g}"
    summary = f"{setting} = {best:.5g} gives a {statistic} of {reached}, for a target of {target:g}."
    return Tuned(load_scenario(scenario, {setting: float(best)}), summary)


def _trajectories(futures: Futures, number: int) -> pd.DataFrame:
    return futures.run(number)[2]
