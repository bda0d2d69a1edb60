"""The built-in harvest control rules: observed data and the last advice in, new advice out."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats
from schoolsim.assessment.biomass.observed import mean_mortality_per_year, yearly_data
from schoolsim.assessment.observed import unfished_tonnes_per_recruit
from schoolsim.assessment.yearly import filled_catch, yearly_catch
from schoolsim.datasets.recent import last_years
from schoolsim.datasets.steps import mean_by_year, sum_by_year
from schoolsim.errors import InputError, suggest
from schoolsim.loop.advice import Advice, Reasoned
from schoolsim.loop.estimators import Estimate
from schoolsim.scenario.base import Scenario


class NoAdviceError(Exception):
    """The data or the fit do not support advice."""


def index_target(scenario: Scenario, first_seen_years: int, observed: xr.Dataset, last: Advice) -> Advice:
    """Catch follows the index, each relative to its level in the data that the first advice saw."""
    rule, data = scenario.mse.index_target, yearly_data(managed(scenario, observed), scenario.assessment)
    (index,) = data.indices.values()
    then, now = (values[-rule.years :] for values in (index[:first_seen_years], index))
    if np.isnan(then).all() or np.isnan(now).all():
        raise NoAdviceError(f"there is no index in the last {rule.years} years")
    catch = data.catch[:first_seen_years][-rule.years :].mean()
    advice = float(catch * (np.nanmean(now) / (rule.target * np.nanmean(then))) ** rule.gain)
    return _limited(scenario, advice, last, data.catch[-1])


def hockey_stick(scenario: Scenario, estimate: Estimate, observed: xr.Dataset, last: Advice) -> Advice:
    rule, observed = scenario.mse.hockey_stick, managed(scenario, observed)
    estimates = _converged(estimate, observed)
    biomass = _whole(estimates, "biomass")
    if "msy" in estimates and "b_msy" in estimates:
        b_msy = estimates["b_msy"].values.sum()
        f_msy = estimates["msy"].values.sum() / b_msy
    else:
        b_msy = rule.proxy_depletion * _unfished(estimates, observed, "biomass")[-1]
        f_msy = rule.proxy_harvest_over_m * mean_mortality_per_year(observed, 1)
    share = np.interp(biomass[-1] / b_msy, [rule.limit, rule.trigger], [0, rule.harvest])
    limit = _limited(scenario, share * f_msy * biomass[-1], last, yearly_catch(observed)[-1]).catch
    return Reasoned(
        catch=limit, estimate=float(biomass[-1] / b_msy), status_of=partial(_over_b_msy, estimates["time"].values[-1])
    )


def _over_b_msy(time: object, truth: xr.Dataset) -> float:
    """At the time of the last estimate. A user's model may give no dates, and is then taken to reach the end."""
    step = max(int((truth["time"].values <= time).sum()) - 1, 0) if isinstance(time, np.datetime64) else -1
    return float(_whole(truth, "biomass")[step] / truth["b_msy"].values.sum())


def _depletion(scenario: Scenario, observed: xr.Dataset, stock: xr.Dataset) -> float:
    """The last year's spawners, over the recent mean without fishing."""
    name, windows = "spawning_biomass" if "spawning_biomass" in stock else "biomass", scenario.reference_points
    fished, unfished = (mean_by_year(stock, one) for one in (_whole(stock, name), _unfished(stock, observed, name)))
    return float(fished[-1] / last_years(unfished, windows.sb_f0_years, windows.lag_years).mean())


def wcpfc(scenario: Scenario, first_seen_years: int, estimate: Estimate, observed: xr.Dataset, last: Advice) -> Advice:
    """Depletion sets a multiple of the baseline."""
    rule, observed = scenario.mse.wcpfc, managed(scenario, observed)
    status_of = partial(_depletion, scenario, observed)
    depletion = status_of(_converged(estimate, observed))
    exempt = np.any(
        [np.zeros(observed.sizes["fishery"], bool), *(fisheries_named(observed, one) for one in rule.exempt)], axis=0
    )
    names = observed["fishery"].values[~exempt].tolist()
    before = max(last.effort.values(), default=1.0) if isinstance(last.effort, Mapping) else last.effort
    multiplier = _held(rule.scale * np.interp(depletion, rule.depletion, rule.multipliers), before, rule.largest_change)
    baseline = sum_by_year(observed, filled_catch(observed))[:first_seen_years][-scenario.mse.effort_years :].mean(
        axis=0
    )
    limits = {one: multiplier * float(baseline[fisheries_named(observed, one)].sum()) for one in rule.by_catch}
    return Reasoned(
        effort=dict.fromkeys(names, multiplier), catch=limits or None, estimate=depletion, status_of=status_of
    )


def managed(scenario: Scenario, observed: xr.Dataset) -> xr.Dataset:
    """The data of the managed stock, where several are reported apart."""
    if "stock" not in observed["catch"].dims:
        return observed
    return observed.sel(stock=scenario.mse.stock or observed["stock"].values[0])


def fisheries_named(observed: xr.Dataset, name: str) -> Bools:
    """By their own name, or that of their fleet."""
    names = np.array([observed[label].values for label in ("fishery", "fishery_fleet") if label in observed.variables])
    if name not in names:
        raise InputError(f"There is no fishery '{name}'. {suggest(name, names.ravel().tolist())}")
    return np.asarray((names == name).any(axis=0))


def _converged(estimate: Estimate, observed: xr.Dataset) -> xr.Dataset:
    if not (fit := estimate(observed)).converged:
        raise NoAdviceError(f"{fit.status}: {fit.reason}")
    return fit.estimates


def _whole(estimates: xr.Dataset, name: str) -> Floats:
    """By time, over any stocks."""
    if name not in estimates or "time" not in estimates[name].dims:
        raise NoAdviceError(f"the model gives no {name} by time")
    values = estimates[name].transpose("time", ...).values
    if not np.isfinite(values[-1]).all():
        raise NoAdviceError(f"the model's last {name} is not a number")
    return values.reshape(len(values), -1).sum(axis=1)


def _unfished(estimates: xr.Dataset, observed: xr.Dataset, name: str) -> Floats:
    """By time: the model's own, else what its mean recruitment would give, else its first."""
    if f"unfished_{name}" in estimates:
        return _whole(estimates, f"unfished_{name}")
    tonnes = _whole(estimates, name)[0]
    if "recruitment" in estimates:
        tonnes = _whole(estimates, "recruitment").mean() * unfished_tonnes_per_recruit(
            observed, mature=name != "biomass"
        )
    return np.full(estimates.sizes["time"], tonnes)


def _held(wanted: float, before: float, change: float) -> float:
    return float(np.clip(wanted, before * (1 - change), before * (1 + change)) if before > 0 else wanted)


def _limited(scenario: Scenario, catch: float, last: Advice, last_reported: float) -> Advice:
    before = last_reported if last.catch is None or isinstance(last.catch, Mapping) else last.catch
    return Advice(catch=_held(catch, before, scenario.mse.largest_change))
