"""A biomass fit as every assessment gives it: estimates, details, a summary and the fitted indices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.bootstrap import PERCENTILES, Intervals, headlines
from schoolsim.assessment.biomass.data import Data
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.result import DOUBTFUL, Fit
from schoolsim.assessment.yearly import new_years
from schoolsim.datasets.variables import VARIABLES

_YEARLY_MEANINGS = {
    "f_over_f_msy": "the year's catch / biomass at its start / f_msy",
    "harvest_rate_weight": "the year's catch in weight / biomass at its start",
    "unfished_biomass": "carrying capacity",
    "q1": "biomass at the start of the last year / of the first",
    "q2": "biomass at the start of the last year / unfished biomass",
}


def withheld(data: Data, fit: BiomassFit) -> Fit:
    """For a fit whose numbers mean nothing."""
    fitted = _index_fits(data, fit) if fit.parameters else pd.DataFrame()
    summary = "\n".join(["No estimates are given.", *data.notes])
    details = {"notes": list(data.notes)}
    return Fit(status=fit.status, reason=fit.reason, details=details, summary=summary, index_fits=fitted)


def presented(data: Data, fit: BiomassFit, equilibrium: Mapping[str, Floats], spread: Intervals | None) -> Fit:
    biomass = fit.biomass[:-1]
    series = {
        "biomass": biomass,
        "b_over_b_msy": biomass / fit.b_msy,
        "harvest_rate_weight": data.catch / biomass,
        "f_over_f_msy": data.catch / biomass / fit.f_msy,
    }
    points = {"msy": fit.msy, "b_msy": fit.b_msy, "f_msy": fit.f_msy}
    points |= {"q1": biomass[-1] / biomass[0], "q2": biomass[-1] / fit.parameters["K"]}
    found = series | points | {"unfished_biomass": np.full(len(biomass), fit.parameters["K"])}
    estimates = xr.Dataset(
        {name: _labelled(name, values) for name, values in found.items()}, {"time": new_years(data.years)}
    )
    for name, (lower, _, upper) in (spread.percentiles | spread.status).items() if spread else ():
        if name in found:
            estimates[f"{name}_lower"], estimates[f"{name}_upper"] = _labelled(name, lower), _labelled(name, upper)
    details: dict[str, Any] = {
        "parameters": fit.parameters | _index_parameters(data, fit),
        "nll": fit.nll,
        **headlines(fit, data.catch),
        "series": {"year": data.years, "catch": data.catch, **series, **fit.series},
        "equilibrium": equilibrium,
        "notes": data.notes,
    }
    if spread:
        labels = [f"{percentile}%" for percentile in PERCENTILES]
        details["intervals"] = {name: dict(zip(labels, rows, strict=True)) for name, rows in spread.percentiles.items()}
    summary = _summary(data, fit, spread)
    return Fit(
        estimates, fit.status, fit.reason, details=_plain(details), summary=summary, index_fits=_index_fits(data, fit)
    )


def _labelled(name: str, values: Any) -> xr.Variable:
    _, units, meaning = VARIABLES[name]
    dimensions = ["time"] if np.ndim(values) else []
    return xr.Variable(dimensions, values, {"long_name": _YEARLY_MEANINGS.get(name, meaning), "units": units})


def _index_parameters(data: Data, fit: BiomassFit) -> dict[str, Any]:
    """Plain numbers for one index, and by name for several."""
    found: dict[str, Any] = {}
    for name, values in (("q", fit.q), ("sigma", fit.sigma)):
        found[name] = dict(zip(data.indices, values, strict=False)) if len(data.indices) > 1 else values[0]
    if data.recruitment_index is not None:
        found |= {"kappa": 1 / fit.q[-1], "recruitment_sigma": fit.sigma[-1]}
    return found


def _index_fits(data: Data, fit: BiomassFit) -> pd.DataFrame:
    indices = data.indices | ({} if data.recruitment_index is None else {"recruitment": data.recruitment_index})
    tables = [
        pd.DataFrame({"series": name, "year": data.years, "observed": observed, "predicted": predicted})
        for (name, observed), predicted in zip(indices.items(), fit.predicted, strict=True)
    ]
    return pd.concat(tables).dropna().reset_index(drop=True)


def _plain(value: Any) -> Any:
    """What JSON can hold. Twelve digits give back a fixed value as it was typed, after its trip through logs."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.12g}") if np.isfinite(value) else None
    return value


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e13 else f"{value:.5g}"


def _summary(data: Data, fit: BiomassFit, spread: Intervals | None) -> str:
    last = data.years[-1]
    labels = {
        "msy": "MSY",
        "b_msy": "Bmsy",
        "f_msy": "Fmsy (MSY/Bmsy)",
        "next_biomass": f"B, start of {last + 1}",
        "current_b_over_b_msy": f"B/Bmsy, start of {last + 1}",
        "last_f_over_f_msy": f"F/Fmsy in {last}",
    }
    values = fit.parameters.copy()
    for name, value in _index_parameters(data, fit).items():
        values |= (
            {f"{name}, {index}": one for index, one in value.items()} if isinstance(value, dict) else {name: value}
        )
    values |= headlines(fit, data.catch)
    width = max(map(len, [*values, *labels.values()]))
    lines = [f"{data.years[0]}-{last}, fitted to {', '.join(data.indices)}. Negative log-likelihood {fit.nll:.4f}.", ""]
    lines.append(f"{'':{width}} {'estimate':>12}" + ("   90% interval" if spread else ""))
    for name, value in values.items():
        line = f"{labels.get(name, name):{width}} {_figure(value):>12}"
        if spread and name in spread.percentiles and np.ptp(ends := spread.percentiles[name]) > 0:
            line += f"   {_figure(ends[0])} to {_figure(ends[-1])}"
        lines.append(line)
    flag = [DOUBTFUL, ""] if fit.status == "uninformative" else []
    return "\n".join([*flag, *lines, *([""] if data.notes else []), *data.notes])
