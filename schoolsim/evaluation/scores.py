"""Sets a fit's estimates beside the truth."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import ratio
from schoolsim.assessment.result import Fit
from schoolsim.assessment.yearly import sum_by_year, years_of

COLUMNS = ["model", "realisation", "quantity", "time", "estimate", "truth", "ratio", "status", "age", "reason"]


def with_ratios(estimates: xr.Dataset, observed: xr.Dataset) -> xr.Dataset:
    """Adds the indicators that follow from a quarterly fit and the reported catch, by the truth's definitions."""
    if "time" not in estimates.dims or not np.array_equal(estimates["time"].values, observed["time"].values):
        return estimates
    known = {name: one.variable for name, one in estimates.items()}
    for name in ("catch", "catch_numbers"):
        known[name] = observed[name].variable.sum("fishery", skipna=False)
    formulas = {
        "b_over_b_msy": lambda: known["biomass"] / known["b_msy"],
        "sb_over_sb_msy": lambda: known["spawning_biomass"] / known["sb_msy"],
        "f_over_f_msy": lambda: 4 * known["catch"] / known["biomass"] / known["f_msy"],
        "harvest_rate": lambda: known["catch_numbers"] / known["total_numbers"],
        "harvest_rate_weight": lambda: known["catch"] / known["biomass"],
        "depletion": lambda: known["spawning_biomass"] / known["unfished_spawning_biomass"],
        "q1": lambda: known["biomass"][-3:].mean() / known["biomass"][:3].mean(),
        "q2": lambda: known["biomass"][-3:].mean() / known["unfished_biomass"][-3:].mean(),
    }
    added = {}
    for name, formula in formulas.items():
        try:
            added[name] = known[name] if name in known else formula()
        except KeyError:  # the model does not estimate what this needs
            continue
    return estimates.assign(added)


def whole_stock(truth: xr.Dataset, name: str) -> xr.DataArray | None:
    """A quantity of the truth, added up over zones."""
    if name == "total_numbers":
        return truth["numbers"].sum(["zone", "age"])
    if name == "depletion" and name not in truth:
        return truth["spawning_biomass"].sum("zone") / truth["unfished_spawning_biomass"].sum("zone")
    if name not in truth.data_vars:
        return None
    return truth[name].sum("zone") if "zone" in truth[name].dims else truth[name]


def by_year(truth: xr.Dataset) -> xr.Dataset:
    """The truth as a yearly model sees it: stocks on 1 January, and rates and recruitment for the whole year."""
    first = truth.isel(time=np.unique(years_of(truth), return_index=True)[1])
    sums = {
        name: first[name].copy(data=sum_by_year(truth, truth[name].values))
        for name in ("catch", "catch_numbers", "recruitment")
    }
    harvest = sums["catch"].sum("fishery") / first["biomass"].sum("zone")
    return first.assign(
        recruitment=sums["recruitment"],
        harvest_rate=sums["catch_numbers"].sum("fishery") / first["numbers"].sum(["zone", "age"]),
        harvest_rate_weight=harvest,
        f_over_f_msy=harvest / first["f_msy"],
    )


def score(fit: Fit, truth: xr.Dataset, observed: xr.Dataset, model: str) -> pd.DataFrame:
    """A row for each estimate that the truth also has. A fit with no estimates still gets one row, for its status."""
    parts = []
    if "time" in fit.estimates.dims and (fit.estimates["time"].dt.dayofyear == 1).all():
        truth = by_year(truth)
    for name, estimate in with_ratios(fit.estimates, observed).items():
        true = whole_stock(truth, str(name))
        if true is None or set(true.dims) != set(estimate.dims):
            continue
        estimate, true = xr.align(estimate, true.transpose(*estimate.dims), join="inner")
        places = np.meshgrid(*(true[dimension].values for dimension in true.dims), indexing="ij")
        labels = {dimension: place.ravel() for dimension, place in zip(true.dims, places, strict=True)}
        if "time" in labels:
            labels["time"] = np.datetime_as_string(labels["time"], "D")
        parts.append(
            pd.DataFrame(
                {"quantity": name, "estimate": estimate.values.ravel(), "truth": true.values.ravel(), **labels}
            )
        )
    table = (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(index=[0])).reindex(columns=COLUMNS)
    return table.assign(
        model=model,
        realisation=int(truth.attrs["realisation"]),
        ratio=ratio(table["estimate"].to_numpy(float), table["truth"].to_numpy(float)),
        status=fit.status,
        reason=" ".join(fit.reason.split()) or None,
    )


def fit_counts(scores: pd.DataFrame) -> pd.DataFrame:
    """The number of fits by model and status."""
    fits = scores.drop_duplicates(["model", "realisation", *(["case"] if "case" in scores else [])])
    return pd.crosstab(fits["model"], fits["status"])


def ratio_quartiles(scores: pd.DataFrame) -> pd.DataFrame:
    """Of estimate / truth in the converged fits, by model and quantity. Each fit counts once, by its median."""
    converged = scores[scores["status"] == "converged"]
    by_fit = converged.groupby(["model", "quantity", "realisation"], sort=False)["ratio"].median()
    groups = by_fit.groupby(["model", "quantity"], sort=False)
    return pd.DataFrame({"lower": groups.quantile(0.25), "median": groups.median(), "upper": groups.quantile(0.75)})
