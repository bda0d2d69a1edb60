"""One procedure, through the future of one realisation."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.biology.recruitment import lognormal_noise
from schoolsim.errors import InputError
from schoolsim.loop.advice import Advice
from schoolsim.loop.controls import controlled_effort, scale_for_catch
from schoolsim.loop.procedures import NoAdviceError, Procedure
from schoolsim.loop.world import World
from schoolsim.scenario.base import Scenario
from schoolsim.streams import stream

_WOULD_LEAD_TO_THE_TRUTH = ("seed", "scenario_name")


def project(scenario: Scenario, world: World, procedure: Procedure) -> pd.DataFrame:
    """Runs the future, and tells what was advised and done in each year."""
    rule, advice, rows = scenario.mse, Advice(), []
    random = stream(scenario.seed, int(world.history.attrs["realisation"]), "implementation")
    managed = world.reported_stocks.index(rule.stock) if rule.stock else 0
    limited_stocks, effort_per_tonne = slice(managed, managed + 1) if world.reported_stocks else slice(None), None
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
            limit, new_year = error * float(advice.catch), world.mark()

            def catch_at(scale: float, new_year: Any = new_year, effort: Any = effort) -> float:
                world.restore(new_year)
                return float(world.fish(scale * effort)[limited_stocks].sum())

            guess = limit * effort_per_tonne if effort_per_tonne else 1.0
            scale, row["capped"] = scale_for_catch(catch_at, limit, guess, rule.largest_effort)
            effort_per_tonne, row["catch_limit"] = scale / limit if limit else None, float(advice.catch)
        rows.append(row)
    return pd.DataFrame(rows).reindex(columns=["catch_limit", "advised", "failed", "capped", "reason"])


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
        observed[name].dims[0]: observed[name].values < end
        for name in ("time", "tag_group_time", "recapture_time")
        if name in observed.coords
    }
    observed = observed.isel({dimension: np.flatnonzero(early) for dimension, early in dated.items()})
    observed.attrs = {key: value for key, value in observed.attrs.items() if key not in _WOULD_LEAD_TO_THE_TRUTH}
    return observed
