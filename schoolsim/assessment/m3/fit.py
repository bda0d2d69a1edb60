"""Fits M3, and gives its estimates with their standard errors."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit, softmax
from threadpoolctl import threadpool_limits

from schoolsim.arrays import Floats
from schoolsim.assessment.m3.data import Data
from schoolsim.assessment.m3.inputs import (
    Observations,
    Parameters,
    first_guess,
    free_parameters,
    observations_of,
    possible_moves,
    structure_of,
)
from schoolsim.assessment.m3.objective import SERIES, Objective, Value
from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.assessment.result import Fit
from schoolsim.assessment.search import Found, search, slopes
from schoolsim.assessment.yearly import new_years
from schoolsim.datasets.variables import VARIABLES, make_dataset
from schoolsim.errors import InputError


def fit_m3(data: Data, settings: M3Settings, seen: Observations | None = None) -> Fit:
    """``seen`` stands in for the observations of ``data``."""
    for fleet, tonnes in zip(data.fleets, np.nansum(data.catch, axis=(0, 1, 2)), strict=True):
        if not tonnes > 0:
            raise InputError(f"The fleet {fleet} has no catch, so m3 cannot estimate its catchability. Remove it.")
    seen = seen or observations_of(data, settings)
    guess = first_guess(data, seen.known_moves)
    objective = Objective(guess, structure_of(data), seen, data.spawning_season)
    free = free_parameters(data, settings, guess).flat().astype(bool)
    with threadpool_limits(1):
        found = search(objective, guess.flat(), np.eye(len(free))[:, free], settings.max_rounds)
        best = objective(found.values)
        if not np.isfinite(best.total) or not np.isfinite(best.log_series).all():
            return Fit(status="failed", reason="the search ended where a stock has no fish")
        estimates = _estimates(data, objective, found, best)
    details = _details(data, guess.filled(found.values), estimates) | {
        "objective": best.total,
        "terms": {name: float(term) for name, term in best.terms.items()},
        "parameters": int(free.sum()),
        "rounds": found.rounds,
    }
    return Fit(
        estimates,
        "not converged" if found.fault else "converged",
        found.fault,
        details=details,
        summary=_summary(details),
        index_fits=_index_fits(data, np.asarray(best.spawning_index)),
    )


def _estimates(data: Data, objective: Objective, found: Found, best: Value) -> xr.Dataset:
    """Standard errors are by the delta method. A fit that has not converged has none."""
    series = np.exp(best.log_series)
    dates = new_years(data.years)
    labels = {"time": dates, "stock": np.array(data.stocks, dtype=object)}
    estimates = make_dataset(dict(zip(SERIES[3:], series[3:], strict=True)), labels, {})
    estimates["time"].attrs["long_name"] = "first day of the year"
    for name, values in zip(SERIES[:3], series[:3], strict=True):  # the truth has these by zone
        estimates[name] = (("time", "stock"), values, {"units": VARIABLES[name].units})
    if not found.fault:
        by_axis = slopes(lambda values: np.ravel(objective(values).log_series), found.values, found.axes)
        for name, error in zip(SERIES, series * np.linalg.norm(by_axis, axis=1).reshape(series.shape), strict=True):
            estimates[f"{name}_se"] = (("time", "stock"), error, {"units": VARIABLES[name].units})
    return estimates


def _details(data: Data, best: Parameters, estimates: xr.Dataset) -> dict[str, Any]:
    movement = softmax(np.where(possible_moves(data), best.movement, -np.inf), axis=-1)
    stocks = {
        name: {
            "unfished_recruits": float(np.exp(best.log_unfished_recruits[number])),
            "steepness": float(0.2 + 0.8 * expit(best.logit_steepness[number])),
            "mortality_factor": float(np.exp(best.log_mortality_factor[number])),
            "movement": movement[number].tolist(),
            **{str(series): values.values[:, number].tolist() for series, values in estimates.items()},
        }
        for number, name in enumerate(data.stocks)
    }
    fleets = {
        name: {
            "catchability": float(np.exp(best.log_catchability[number])),
            "inflection_cm": float(np.exp(best.log_inflection_cm[number])),
            "precision_per_cm": float(np.exp(best.log_precision_per_cm[number])),
            "dome": 0.0 if data.flat_topped[number] else float(expit(best.logit_dome[number])),
        }
        for number, name in enumerate(data.fleets)
    }
    return {"years": data.years.tolist(), "zones": data.zones, "stocks": stocks, "fleets": fleets}


def _summary(details: dict[str, Any]) -> str:
    def number(value: float) -> str:
        return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"

    def last(stock: dict[str, Any], name: str) -> str:
        error = f" ({number(stock[f'{name}_se'][-1])})" if f"{name}_se" in stock else ""
        return number(stock[name][-1]) + error

    stocks = {
        name: {series: last(stock, series) for series in SERIES}
        | {key: number(stock[key]) for key in ("unfished_recruits", "steepness", "mortality_factor")}
        for name, stock in details["stocks"].items()
    }
    return "\n\n".join(
        [
            f"{details['parameters']} parameters; objective {details['objective']:.2f}. "
            f"In {details['years'][-1]}, in tonnes and fish, with standard errors in brackets:",
            pd.DataFrame(stocks).to_string(),
            pd.DataFrame(details["fleets"]).to_string(float_format=number),
        ]
    )


def _index_fits(data: Data, predicted: Floats) -> pd.DataFrame:
    """Of the spawning indices."""
    year, stock = np.nonzero(data.spawning_index > 0)
    values = {"observed": data.spawning_index[year, stock], "predicted": predicted[year, stock]}
    return pd.DataFrame({"series": np.array(data.stocks)[stock], "year": data.years[year], **values})
