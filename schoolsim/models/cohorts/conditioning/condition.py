"""From a scenario and data to the conditioned scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.errors import InputError, suggest
from schoolsim.models.cohorts.build import build_model, by_year
from schoolsim.models.cohorts.conditioning.data import Catches, Index, read_catches, read_indices
from schoolsim.models.cohorts.conditioning.likelihood import IndexFit, fit_index, index_weight
from schoolsim.models.cohorts.conditioning.search import LARGEST_OVER_SMALLEST, STEEPNESS_GRID, search
from schoolsim.models.cohorts.conditioning.trial import History, Trial
from schoolsim.models.cohorts.equilibrium import steepness
from schoolsim.models.cohorts.model import Model
from schoolsim.models.cohorts.settings.conditioning import Conditioning, ConditionSettings
from schoolsim.models.cohorts.settings.scenario import CohortScenario
from schoolsim.models.engine import Conditioned
from schoolsim.sampling.errors import lag_correlation
from schoolsim.scenario.load import load_settings

_FEWEST_RECRUITMENTS = 5
_DIGITS = 7
"""Of the parameters that are written. A depleted stock's history is sensitive to them."""


@dataclass(frozen=True, eq=False)
class FittedStock:
    scenario: CohortScenario
    stock: str
    trial: Trial
    catches: Catches
    indices: list[tuple[Index, IndexFit, float]]
    """Each with its fit and its weight."""
    warnings: list[str]


def chosen_stock(scenario: CohortScenario, rule: Conditioning) -> str:
    if not rule.stock and len(scenario.stocks) == 1:
        return next(iter(scenario.stocks))
    if rule.stock not in scenario.stocks:
        raise InputError(
            f"conditioning.stock: say which stock the files are of. {suggest(rule.stock, scenario.stocks)}"
        )
    return rule.stock


def condition_on_files(
    scenario: CohortScenario, catch: Path, index: Path | None, settings: Mapping[str, Any]
) -> Conditioned:
    rule = load_settings(ConditionSettings, settings, "override").conditioning
    catches = read_catches(catch, scenario, chosen_stock(scenario, rule))
    indices, notes = read_indices(index, scenario) if index else ([], [])
    names = dict.fromkeys(file.name for file in (catch, index) if file)
    basis = ", ".join([*names, *(f"{name} = {value:g}" for name, value in rule.target.given.items())])
    fit = condition(scenario, rule, catches, indices)
    return Conditioned(
        fit.scenario, f"{scenario.name}, conditioned on {basis}", [*catches.notes, *notes], fit.warnings, fit
    )


def condition(scenario: CohortScenario, rule: Conditioning, catches: Catches, indices: Sequence[Index]) -> FittedStock:
    """Effort is solved to take the catches. The recruitment curve is fitted to any indices and targets."""
    stock = chosen_stock(scenario, rule)
    _check(scenario, stock, rule, indices)
    model = build_model(_ready(scenario, stock, catches))
    history = History.of(model, list(scenario.stocks).index(stock), catches, _status_year(scenario, stock, rule))
    if rule.back_projection.year:
        year = rule.back_projection.year - scenario.time.first_year
        history = history.projected_back(year, np.array(rule.back_projection.numbers))
    names = rule.index_fisheries or [scenario.stocks[stock].index_fishery] * len(indices)
    fleets = [model.fishery_fleet == list(scenario.fisheries).index(name) for name in names]
    pattern = _pattern(scenario)

    def fits(trial: Trial) -> list[tuple[Index, IndexFit, float]]:
        weight_kg = trial.life.weight_kg
        at_age = weight_kg if rule.index_units == "weight" else np.ones_like(weight_kg)
        tonnes = trial.by_year(trial.state.catch_at_age(0) @ weight_kg)
        sd = None if isinstance(rule.additional_sd, str) else rule.additional_sd
        return [
            (
                index,
                fit_index(index, trial.catch_rate(pattern * own, at_age), sd),
                index_weight(index, tonnes @ own, float(tonnes.sum())),
            )
            for index, own in zip(indices, fleets, strict=True)
        ]

    def misfit(trial: Trial) -> float:
        return sum(weight * fit.negative_log_likelihood for _, fit, weight in fits(trial))

    trial = search(history, rule.target.given, misfit if indices else None)
    if len(trial.short_years):
        raise InputError(
            f"{stock} cannot give the catch of {scenario.time.first_year + trial.short_years[0]}. "
            "Give an index or a target, such as --set conditioning.target.b_over_b_msy=1, to fit its size."
        )
    fitted = _fitted(scenario, stock, model, trial, refitted=bool(indices or rule.target.given))
    fitted = _with_errors(fitted, stock, trial, fits(trial))
    return FittedStock(fitted, stock, trial, catches, fits(trial), _warnings(trial, rule) if indices else [])


def _check(scenario: CohortScenario, stock: str, rule: Conditioning, indices: Sequence[Index]) -> None:
    if scenario.sweep:
        raise InputError(f"{', '.join(scenario.sweep)}: a sweep cannot be conditioned. Give one value.")
    if scenario.fishing.effort_multiplier != 1:
        raise InputError("fishing.effort_multiplier must be 1 to condition. Change it when you run the result.")
    for name in ("index_fisheries", "index_units", "additional_sd"):
        if not indices and not rule.is_default(name):
            raise InputError(f"conditioning.{name} has no effect without an index. Give --index, or remove it.")
    if rule.index_fisheries and len(rule.index_fisheries) != len(indices):
        columns = ", ".join(index.name for index in indices)
        raise InputError(f"conditioning.index_fisheries: give one fleet for each of {columns}.")
    catchers = [name for name, fleet in scenario.fisheries.items() if stock in fleet.stocks]
    for name in rule.index_fisheries:
        if name not in catchers:
            raise InputError(f"conditioning.index_fisheries: '{name}' is not a choice. {suggest(name, catchers)}")
    past, n_ages = rule.back_projection, scenario.ages.plus_age + 1
    if past.year and (past.year not in scenario.time.years[1:] or len(past.numbers) != n_ages):
        raise InputError(f"conditioning.back_projection: give a year of the run after its first, and {n_ages} numbers.")
    if past.year and scenario.stocks[stock].recruitment.season != 1:
        raise InputError(f"conditioning.back_projection needs stocks.{stock}.recruitment.season = 1. Set that.")


def _status_year(scenario: CohortScenario, stock: str, rule: Conditioning) -> int:
    years, published = scenario.time.years, scenario.stocks[stock].published.year
    year = rule.status_year or (published if published in years else years[-1])
    if year not in years:
        raise InputError(f"conditioning.status_year: {year} is outside the run. Choose from {years[0]}-{years[-1]}.")
    return years.index(year)


def _pattern(scenario: CohortScenario) -> Floats:
    """Effort by (season, fishery), per unit of a year's."""
    table = scenario.model_dump()
    for fleet in table["fisheries"].values():
        fleet["effort"] = [1.0]
    return build_model(scenario.model_validate(table)).effort[0]


def _ready(scenario: CohortScenario, stock: str, catches: Catches) -> CohortScenario:
    """With fishing to scale in every year. Fleets of one column keep their ratios, or are equal if all were idle."""
    table, time = scenario.model_dump(), scenario.time
    fleets = [(fleet, fleet["stocks"].get(stock)) for fleet in table["fisheries"].values()]
    spent = np.array(
        [by_year(fleet["effort"], time) * (by_year(one["availability"], time) if one else 0) for fleet, one in fleets]
    )
    idle = (catches.fleet_group[:, None] == catches.fleet_group) @ spent == 0
    for (fleet, catching), effort in zip(fleets, np.where(idle, 0.01, spent), strict=True):
        fleet["effort"] = [0.0] * (time.first_year - time.series_from) + effort.tolist()
        if catching:
            catching["availability"] = [1.0]
    return scenario.model_validate(table)


def _fitted(scenario: CohortScenario, stock: str, model: Model, trial: Trial, *, refitted: bool) -> CohortScenario:
    """Yearly lists keep their values before the run, and end with it."""
    table, time, life = scenario.model_dump(), scenario.time, trial.life
    whole = time.model_copy(update={"first_year": time.series_from})
    recruitment = table["stocks"][stock]["recruitment"]
    if refitted:
        recruitment["alpha"], recruitment["beta"] = _rounded(
            np.array([1, life.half_saturation_tonnes]) / life.ceiling_fish
        )
    given = trial.state.model.stocks[0].given_recruits
    if len(given := given[np.isfinite(given)]):
        recruitment["given"] = _rounded(np.pad(given, (time.first_year - time.series_from, 0), "edge"))
    solved, pattern = trial.by_year(trial.state.effort), _pattern(scenario)
    for number, fleet in enumerate(table["fisheries"].values()):
        if stock not in fleet["stocks"]:
            continue
        own = model.fishery_fleet == number
        on: dict[str, Floats] = {
            name: by_year(fleet["effort"], whole) * by_year(one["availability"], whole)
            for name, one in fleet["stocks"].items()
        }
        on[stock][-len(solved) :] = solved[:, own].sum(axis=1) / pattern[:, own].sum()
        _share_effort(fleet, on)
    return scenario.model_validate(table)


def _with_errors(
    scenario: CohortScenario, stock: str, trial: Trial, fits: Sequence[tuple[Index, IndexFit, float]]
) -> CohortScenario:
    """For the closed loop: the scatter of the indices about the fit, and of any given recruits about their mean."""
    table = scenario.model_dump()
    own = table["stocks"][stock]
    if fits:
        logs = np.concatenate(
            [np.log(index.values / fit.predicted)[np.isfinite(index.values)] for index, fit, _ in fits]
        )
        own["index_sd_in_loop"], own["index_autocorrelation"] = _scatter(logs)
    given = trial.state.model.stocks[0].given_recruits
    if len(given := given[np.isfinite(given)]) >= _FEWEST_RECRUITMENTS:
        own["recruitment"]["projection_sd"], own["recruitment"]["autocorrelation"] = _scatter(
            np.log(given / given.mean())
        )
    return scenario.model_validate(table)


def _scatter(logs: Floats) -> tuple[float, float]:
    return round(min(float(logs.std()), 3), 3), round(lag_correlation(logs), 2)


def _share_effort(fleet: dict[str, Any], effective: dict[str, Floats]) -> None:
    """From each stock's effective effort. A shared fleet's effort is the mean of the stocks' relative series.

    Each counts by its fishing mortality, so that a stock that the fleet hardly takes cannot set its effort.
    """
    if len(effective) == 1:
        ((name, effort),) = effective.items()
        fleet["effort"], fleet["stocks"][name]["availability"] = _rounded(effort), [1.0]
        return
    relative = {name: np.nan_to_num(ratio(series, series.mean())) for name, series in effective.items()}
    mortality = [effective[name].mean() * fleet["stocks"][name]["catchability"] + 1e-300 for name in relative]
    effort = np.average(list(relative.values()), axis=0, weights=mortality)
    fleet["effort"] = _rounded(effort)
    for name, catching in fleet["stocks"].items():
        catching["availability"] = _rounded(np.nan_to_num(ratio(relative[name], effort), nan=1))
        (catching["catchability"],) = _rounded(np.array([catching["catchability"] * (effective[name].mean() or 1)]))


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.{_DIGITS}g}") for value in values]


def _warnings(trial: Trial, rule: Conditioning) -> list[str]:
    warnings, found = [], steepness(trial.life)
    if np.isclose(found, STEEPNESS_GRID[[0, -1]], atol=5e-3).any():
        warnings.append(f"Steepness ended at a bound of its search, {found:.2f}: the index does not settle it.")
    harvest = trial.catch_tonnes.sum(axis=1) / trial.biomass
    if not rule.target.given and harvest.max() < 1 / LARGEST_OVER_SMALLEST:
        warnings.append("The index shows no effect of the catches, so the stock's size is not known. Give a target.")
    return warnings
