"""Management procedures: observed data and the last advice in, new advice out. None of them sees the truth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr

from schoolsim.assessment.biomass.observed import mean_mortality_per_year, yearly_data
from schoolsim.assessment.biomass.settings import BiomassSettings
from schoolsim.assessment.method import Method
from schoolsim.assessment.registry import find_method
from schoolsim.assessment.yearly import yearly_catch
from schoolsim.errors import InputError, suggest
from schoolsim.loop.advice import Advice
from schoolsim.programs.registry import PROGRAMS
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.section import Section
from schoolsim.user_code import UserFunction

UserProcedure = Callable[..., Advice]
BUILT_IN = ("no-fishing", "status-quo", "index-target", "hockey-stick")


class NoAdviceError(Exception):
    """The data or the fit do not support advice."""


@dataclass(frozen=True)
class Procedure:
    name: str
    advise: Callable[[xr.Dataset, Advice], Advice] | Advice
    """A constant advice needs no data."""
    needs_samples: bool = False
    can_fork: bool = True
    checksum: str = ""
    """Of a user's code, so that a batch is not finished with an edited procedure."""

    @property
    def source(self) -> str:
        return f"{self.name} {self.checksum}".strip()


def find_procedure(given: str | UserProcedure, scenario: Scenario, history_years: int) -> Procedure:
    if not isinstance(given, str) or ":" in given:
        function = UserFunction(given)
        return Procedure(function.name, partial(_own, function), needs_samples=True, checksum=function.checksum)
    kind, _, model = given.partition("/")
    if kind == "hockey-stick":
        rule = scenario.mse.hockey_stick
        method = find_method(model or rule.model, PROGRAMS)
        settings = load_settings(
            method.settings, rule.model_settings, f"mse.hockey_stick.model_settings for {method.name}"
        )
        advise = partial(hockey_stick, scenario, method, settings)
        return Procedure(given, advise, not isinstance(settings, BiomassSettings), method.can_fork)
    if given == "index-target":
        return Procedure(given, partial(index_target, scenario, history_years - scenario.mse.lag_years))
    if given in ("no-fishing", "status-quo"):
        return Procedure(given, Advice(effort=float(given == "status-quo")))
    raise InputError(f"There is no procedure '{given}'. {suggest(given, [*BUILT_IN, 'module:function'])}")


def index_target(scenario: Scenario, first_seen_years: int, observed: xr.Dataset, last: Advice) -> Advice:
    """Catch follows the index, each relative to its level in the data that the first advice saw."""
    rule, data = scenario.mse.index_target, yearly_data(managed(scenario, observed), scenario.assessment)
    (index,) = data.indices.values()
    then, now = (values[-rule.years :] for values in (index[:first_seen_years], index))
    if np.isnan(then).all() or np.isnan(now).all():
        raise NoAdviceError(f"there is no index in the last {rule.years} years")
    catch = data.catch[:first_seen_years][-rule.years :].mean()
    return _limited(
        scenario, catch * (np.nanmean(now) / (rule.target * np.nanmean(then))) ** rule.gain, last, data.catch[-1]
    )


def hockey_stick(scenario: Scenario, method: Method, settings: Section, observed: xr.Dataset, last: Advice) -> Advice:
    rule, observed = scenario.mse.hockey_stick, managed(scenario, observed)
    fit = method.assess(observed, scenario.assessment, settings)
    if not fit.converged:
        raise NoAdviceError(f"{fit.status}: {fit.reason}")
    biomass = fit.estimates["biomass"].transpose("time", ...).values
    biomass = biomass.reshape(len(biomass), -1).sum(axis=1)  # over any stocks
    if "msy" in fit.estimates and "b_msy" in fit.estimates:
        b_msy = fit.estimates["b_msy"].values.sum()
        f_msy = fit.estimates["msy"].values.sum() / b_msy
    else:
        b_msy, f_msy = (
            rule.proxy_depletion * biomass[0],
            rule.proxy_harvest_over_m * mean_mortality_per_year(observed, 1),
        )
    share = np.interp(biomass[-1] / b_msy, [rule.limit, rule.trigger], [0, rule.harvest])
    return _limited(scenario, share * f_msy * biomass[-1], last, yearly_catch(observed)[-1])


def managed(scenario: Scenario, observed: xr.Dataset) -> xr.Dataset:
    """The data of the managed stock, where several are reported apart."""
    if "stock" not in observed["catch"].dims:
        return observed
    return observed.sel(stock=scenario.mse.stock or observed["stock"].values[0])


def _limited(scenario: Scenario, catch: float, last: Advice, last_reported: float) -> Advice:
    before, change = last_reported if last.catch is None else last.catch, scenario.mse.largest_change
    return Advice(catch=float(np.clip(catch, before * (1 - change), before * (1 + change)) if before > 0 else catch))


def _own(function: UserFunction, observed: xr.Dataset, last: Advice) -> Advice:
    data = observed.copy(deep=True)
    advice = function(data, last) if function.needs_two_arguments else function(data)
    if not isinstance(advice, Advice):
        raise NoAdviceError(f"it gave {type(advice).__name__}, not an Advice")
    return advice
