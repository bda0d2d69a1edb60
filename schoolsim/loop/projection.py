"""One procedure, through the future of one realisation."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import ratio
from schoolsim.datasets.steps import years_of
from schoolsim.errors import InputError
from schoolsim.loop.advice import Advice, Reasoned
from schoolsim.loop.controls import controlled_effort, vanished_share
from schoolsim.loop.limits import Enforcer
from schoolsim.loop.procedures import Advise, Procedure
from schoolsim.loop.rules import NoAdviceError, managed
from schoolsim.models.world import World
from schoolsim.sampling.errors import lognormal_noise
from schoolsim.scenario.base import Scenario
from schoolsim.streams import stream

_DONE = [
    *("catch_limit", "advised", "failed", "capped", "reason"),
    *("estimate", "estimated_truth", "advised_effort", "effort_vanished"),
]
_WOULD_LEAD_TO_THE_TRUTH = ("seed", "scenario_name")
_ROWS_THAT_POINT = {"cell_sample_record": "record", "kin_pair_first": "kin", "kin_pair_second": "kin"}
"""Columns that number the rows of another table, which is in the order of time."""


def project(scenario: Scenario, world: World, procedure: Procedure) -> pd.DataFrame:
    """Runs the future, and tells what was advised and done in each year."""
    rule, advice, rows, enforcer = scenario.mse, Advice(), [], Enforcer(scenario, world)
    random = stream(scenario.seed, int(world.history.attrs["realisation"]), "implementation")
    errors = (1 + rule.implementation_bias) * lognormal_noise(
        random.standard_normal(rule.years), rule.implementation_sd
    )
    reasoned: dict[int, Reasoned] = {}
    with procedure.begun() as advise:
        for year, error in enumerate(errors):
            row: dict[str, Any] = {"advised": year % rule.interval_years == 0, "failed": False, "capped": False}
            if row["advised"]:
                advice, row["reason"] = _next_advice(scenario, world, advise, procedure.needs_samples, advice)
                row["failed"] = row["reason"] is not None
                if isinstance(advice, Reasoned) and not row["failed"]:
                    reasoned[year] = advice
            plan, closures = world.plan(), [*rule.closures, *advice.closures]
            effort = controlled_effort(plan, [rule.effort_multipliers, advice.effort], closures)
            row["effort_vanished"] = vanished_share(plan, closures)
            if advice.catch is None or isinstance(advice.catch, Mapping):
                advised = controlled_effort(plan, [advice.effort], [])
                row["advised_effort"] = float(ratio(advised @ plan.worth, plan.effort @ plan.worth))
            if advice.catch is None or advice.catch == {}:
                world.fish(error * effort)
            elif isinstance(advice.catch, Mapping):
                row["capped"], row["catch_limit"] = (
                    enforcer.fish(error * effort, advice.catch, error),
                    sum(advice.catch.values()),
                )
            else:
                row["capped"], row["catch_limit"] = enforcer.fish(effort, advice.catch, error), float(advice.catch)
            rows.append(row)
    return pd.DataFrame(rows).join(_estimates(scenario, world, reasoned)).reindex(columns=_DONE)


def _estimates(scenario: Scenario, world: World, reasoned: Mapping[int, Reasoned]) -> pd.DataFrame:
    """By future year, beside the truth of the years that each rested on."""
    rows = {}
    if reasoned:
        truth = managed(scenario, world.truth().assign(b_msy=world.history["b_msy"]))
        for year, one in reasoned.items():
            seen = years_of(truth) <= years_of(world.history)[-1] + year - scenario.mse.lag_years
            rows[year] = one.estimate, one.status_of(truth.isel(time=seen))
    return pd.DataFrame.from_dict(rows, "index", float, ["estimate", "estimated_truth"])


def _next_advice(
    scenario: Scenario, world: World, advise: Advise, samples: bool, last: Advice
) -> tuple[Advice, str | None]:
    """New advice, or the last with the reason why there is none."""
    if isinstance(advise, Advice):
        return advise, None
    observed = _lagged(world.observed(samples, scenario.mse.lag_years), scenario.mse.lag_years)
    try:
        return advise(observed, last), None
    except (Exception, SystemExit) as error:  # one failed fit must not stop the rest
        reason = str(error) if isinstance(error, NoAdviceError | InputError) else repr(error)
        return last, " ".join(reason.split())


def _lagged(observed: xr.Dataset, lag_years: int) -> xr.Dataset:
    """Without the latest years, and without what would let a procedure simulate the truth for itself."""
    end = observed["time"].values[-1].astype("datetime64[Y]") + 1 - lag_years
    early: dict[Any, Any] = {}
    for one in observed.variables.values():
        if one.dtype.kind == "M" and one.ndim == 1:
            early[one.dims[0]] = early.get(one.dims[0], True) & (one.values < end)
    for name, table in _ROWS_THAT_POINT.items():
        if (rows := observed.variables.get(name)) is not None:
            early[rows.dims[0]] = early.get(rows.dims[0], True) & (rows.values <= early[table].sum())
    observed = observed.isel({dimension: np.flatnonzero(kept) for dimension, kept in early.items()})
    if "track" in observed.dims:  # electronic tags are dated by time step
        observed = observed.isel(track=observed["track_start"].values < observed.sizes["time"])
        steps = observed["track_start"].values[:, None] + np.arange(observed.sizes["track_step"])
        observed["track_zone"] = observed["track_zone"].where(steps < observed.sizes["time"], 0)
    observed.attrs = {key: value for key, value in observed.attrs.items() if key not in _WOULD_LEAD_TO_THE_TRUTH}
    return observed
