"""One procedure, through the future of one realisation."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.loop.advice import Advice
from schoolsim.loop.controls import CatchSolver, controlled_effort
from schoolsim.loop.procedures import NoAdviceError, Procedure
from schoolsim.models.world import World
from schoolsim.sampling.errors import lognormal_noise
from schoolsim.scenario.base import Scenario
from schoolsim.streams import stream

_WOULD_LEAD_TO_THE_TRUTH = ("seed", "scenario_name")


def project(scenario: Scenario, world: World, procedure: Procedure) -> pd.DataFrame:
    """Runs the future, and tells what was advised and done in each year."""
    rule, advice, rows = scenario.mse, Advice(), []
    random = stream(scenario.seed, int(world.history.attrs["realisation"]), "implementation")
    managed = world.reported_stocks.index(rule.stock) if rule.stock else 0
    limited_stocks = slice(managed, managed + 1) if world.reported_stocks else slice(None)
    solver = CatchSolver(rule.largest_effort)
    for year, error in enumerate(lognormal_noise(random.standard_normal(rule.years), rule.implementation_sd)):
        row: dict[str, Any] = {"advised": year % rule.interval_years == 0, "failed": False, "capped": False}
        if row["advised"]:
            advice, row["reason"] = _next_advice(scenario, world, procedure, advice)
            row["failed"] = row["reason"] is not None
        effort = controlled_effort(
            world.plan(), [rule.effort_multipliers, advice.effort], [*rule.closures, *advice.closures]
        )
        if advice.catch is None:
            world.fish(error * effort)
        else:
            catch_at = partial(_catch_at, world, world.mark(), effort, limited_stocks)
            row["capped"], row["catch_limit"] = solver.solve(catch_at, error * advice.catch), float(advice.catch)
        rows.append(row)
    return pd.DataFrame(rows).reindex(columns=["catch_limit", "advised", "failed", "capped", "reason"])


def _catch_at(world: World, new_year: Any, effort: Floats, stocks: slice, scale: float) -> float:
    world.restore(new_year)
    return float(world.fish(scale * effort)[stocks].sum())


def _next_advice(scenario: Scenario, world: World, procedure: Procedure, last: Advice) -> tuple[Advice, str | None]:
    """New advice, or the last with the reason why there is none."""
    if isinstance(procedure.advise, Advice):
        return procedure.advise, None
    observed = _lagged(world.observed(procedure.needs_samples), scenario.mse.lag_years)
    try:
        return procedure.advise(observed, last), None
    except Exception as error:  # one failed fit must not stop the rest
        reason = str(error) if isinstance(error, NoAdviceError | InputError) else repr(error)
        return last, " ".join(reason.split())


def _lagged(observed: xr.Dataset, lag_years: int) -> xr.Dataset:
    """Without the latest years, and without what would let a procedure simulate the truth for itself."""
    end = observed["time"].values[-1].astype("datetime64[Y]") + 1 - lag_years
    dated = {
        one.dims[0]: one.values < end for one in observed.variables.values() if one.dtype.kind == "M" and one.ndim == 1
    }
    observed = observed.isel({dimension: np.flatnonzero(early) for dimension, early in dated.items()})
    if "track" in observed.dims:  # electronic tags are dated by time step
        observed = observed.isel(track=observed["track_start"].values < observed.sizes["time"])
        steps = observed["track_start"].values[:, None] + np.arange(observed.sizes["track_step"])
        observed["track_zone"] = observed["track_zone"].where(steps < observed.sizes["time"], 0)
    observed.attrs = {key: value for key, value in observed.attrs.items() if key not in _WOULD_LEAD_TO_THE_TRUTH}
    return observed
