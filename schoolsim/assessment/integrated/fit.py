"""Fits the integrated model, and gives its estimates with their CVs."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.diagnostics.refits import Refittable
from schoolsim.assessment.integrated import flags
from schoolsim.assessment.integrated.data import Data
from schoolsim.assessment.integrated.inputs import Inputs, Room, inputs_of
from schoolsim.assessment.integrated.objective import Objective
from schoolsim.assessment.integrated.parameters import Parameters, prior_of, usual_errors
from schoolsim.assessment.integrated.refits import IntegratedRefits
from schoolsim.assessment.integrated.residuals import fits_to_data
from schoolsim.assessment.integrated.settings import IntegratedSettings
from schoolsim.assessment.integrated.status import status_of
from schoolsim.assessment.result import DOUBTFUL, Fit, Status
from schoolsim.assessment.search import Found, search_from_scaled, slopes
from schoolsim.datasets.recent import RATIOS
from schoolsim.errors import InputError

WIDEST_CV = 1.0
"""Of the last spawners. Beyond it, a fit is uninformative."""
_BY_AGE = {"natural_mortality": "mortality", "mean_length": "growth"}
_HEADLINES = {"spawning_biomass": "Last spawners, t", "msy": "MSY, t a year", "sb_msy": "SBmsy, t"} | RATIOS


class Earlier(NamedTuple):
    """A fit of fewer years, to go on from."""

    room: Room
    values: Floats | None = None


def fit_integrated(data: Data, settings: IntegratedSettings, earlier: Earlier | None = None) -> tuple[Fit, Earlier]:
    _require_enough(data)
    room = (earlier.room if earlier else Room()).holding(data)
    inputs = inputs_of(data, settings, room)
    prior = prior_of(data, inputs, settings)
    objective, is_free, start = Objective(inputs, prior), prior.sd.flat() > 0, prior.middle.flat()
    if earlier and earlier.values is not None and earlier.values.shape == start.shape:
        start = np.where(is_free, earlier.values, start)
    with threadpool_limits(1):
        found = search_from_scaled(objective, start, np.diag(usual_errors(prior))[:, is_free], settings.max_rounds)
        status = status_of(objective.stocks(found.values), inputs)
        if not all(np.isfinite(values).all() for values in status.values()):
            return Fit(status="failed", reason="the search ended where the stock has no fish"), earlier or Earlier(room)
        cvs = {} if found.fault else _cvs(objective, inputs, found, status)
    best, errors = (prior.middle.filled(one) for one in (found.values, np.linalg.norm(found.axes, axis=1)))
    expected, terms = objective.expected(found.values)
    bounds, unknown = (
        flags.at_bounds(best, data, inputs, expected),
        {} if found.fault else flags.undetermined(errors, prior),
    )
    verdict, reason = _verdict(found, cvs)
    details = {
        "objective": objective(found.values).total,
        "terms": {name: float(term) for name, term in terms.items()},
        "parameters": int(is_free.sum()),
        "rounds": found.rounds,
        "at_bounds": bounds,
        "undetermined": unknown,
        **{name: _last(status, name) for name in _HEADLINES if name in status},
        **{f"{name}_cv": _last(cvs, name) for name in _HEADLINES if name in cvs},
        "values": _free_parameters(best, prior.sd),
    }
    estimates = _estimates(data, status, cvs).merge(fits_to_data(data, inputs, expected))
    reason = "; ".join(filter(None, [reason, flags.remarks(data, bounds, unknown)]))
    fit = Refittable(
        estimates,
        verdict,
        reason,
        details=details,
        summary=_summary(details, verdict),
        index_fits=_index_fits(estimates),
        refits=IntegratedRefits(data, inputs, prior, found),
    )
    return fit, Earlier(room, found.values) if fit.converged else earlier or Earlier(room)


def _require_enough(data: Data) -> None:
    for what, is_there in (
        ("a catch", data.catch.any()),
        ("an abundance index", any((one.values > 0).any() for one in data.indices)),
        ("samples of lengths or weights", any(one.fish.any() for one in data.samples)),
        ("at least three age classes", len(data.biology.mortality) > 2),
    ):
        if not is_there:
            raise InputError(f"integrated needs {what}, which these data lack. Choose another model.")


def _verdict(found: Found, cvs: dict[str, Floats]) -> tuple[Status, str]:
    if found.fault:
        return "not converged", found.fault
    if cvs["spawning_biomass"][-1] > WIDEST_CV:
        return "uninformative", f"the CV of the last spawners is over {WIDEST_CV:g}"
    return "converged", ""


def _cvs(objective: Objective, inputs: Inputs, found: Found, status: dict[str, Floats]) -> dict[str, Floats]:
    """By the delta method, in logs."""
    near = float(status["msy_multiplier"]) if "msy" in status else None

    def flat(values: Floats) -> Floats:
        return np.concatenate([np.ravel(one) for one in status_of(objective.stocks(values), inputs, near).values()])

    sds = ratio(np.linalg.norm(slopes(flat, found.values, found.axes), axis=1), flat(found.values), otherwise=0)
    parts = np.split(np.sqrt(np.expm1(sds.clip(0, 10) ** 2)), np.cumsum([np.size(one) for one in status.values()])[:-1])
    return {name: part.reshape(np.shape(status[name])) for name, part in zip(status, parts, strict=True)}


def _estimates(data: Data, status: dict[str, Floats], cvs: dict[str, Floats]) -> xr.Dataset:
    """What was told is no estimate. WCPFC's ratios are left to the scoring, which knows the scenario's years."""
    variables: dict[str, Any] = {}
    for name, values in status.items():
        if _BY_AGE.get(name, name) in {*_BY_AGE.values(), "steepness"} - set(data.estimated):
            continue
        dimensions = ("age",) if name in _BY_AGE else ("time", "zone")[: np.ndim(values)]
        variables |= {name: (dimensions, values)} if name not in RATIOS else {}
        variables |= {f"{name}_cv": (dimensions, cvs[name])} if cvs else {}
    labels = {
        "time": (np.datetime64(f"{data.first_year}-01") + 3 * np.arange(data.quarters)).astype("datetime64[s]"),
        "zone": np.arange(1, len(data.links) + 1, dtype=np.int32),
        "age": np.arange(1, len(data.biology.mortality) + 1, dtype=np.int32),
    }
    return xr.Dataset(variables, labels)


def _last(values: dict[str, Floats], name: str) -> float:
    return float(np.ravel(values[name])[-1])


def _free_parameters(best: Parameters, sd: Parameters) -> dict[str, Any]:
    return {name: np.asarray(one).tolist() for name, one in best._asdict().items() if np.any(getattr(sd, name))}


def _summary(details: dict[str, Any], verdict: Status) -> str:
    lines = [DOUBTFUL] * (verdict == "uninformative")
    lines.append(f"{details['parameters']} parameters; objective {details['objective']:.2f}.")
    for name, title in _HEADLINES.items():
        if name in details:
            value = f"{details[name]:,.0f}" if details[name] >= 100 else f"{details[name]:.3g}"
            lines.append(
                f"{title}: {value}" + (f" (CV {details[f'{name}_cv']:.2f})" if f"{name}_cv" in details else "")
            )
    return "\n".join(lines)


def _index_fits(estimates: xr.Dataset) -> pd.DataFrame:
    rows = estimates[["observed_index", "fitted_index"]].to_dataframe(["series", "time"]).reset_index().dropna()
    year = rows["time"].dt.year + (rows["time"].dt.month - 1) / 12
    return pd.DataFrame(
        {"series": rows["series"], "year": year, "observed": rows["observed_index"], "predicted": rows["fitted_index"]}
    )
