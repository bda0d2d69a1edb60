"""Sets a fit's estimates beside the truth.

`scores.csv` holds all models fitted so far, with a row for each estimate. A fit with no estimates has one row.

| Column | Meaning |
|---|---|
| `model`, `realisation` | |
| `quantity` | a name from truth.nc, for the whole stock; or `total_numbers`; or `depletion`, spawning biomass over the twin's (in `bluefin`, over its unfished equilibrium) |
| `time` | the date, for a series |
| `estimate`, `truth`, `ratio` | in the truth's units; the ratio is estimate / truth |
| `status` | `converged`, `not converged`, `uninformative`, `failed` or `timed out` |
| `age` | the class, for a schedule at age |
| `reason` | why the fit has not converged, or a remark on one that has |
| `lower`, `upper` | the 90% interval, where the model gives one |
| `zone` | only for a quantity named `zone_NAME`, which is by zone |
| `stock` | only where the truth has several |

Ratios such as B/Bmsy, the harvest rates, Q1 and Q2 are worked out from a fit's own estimates and the reported catch,
by the truth's definitions. The printed summary and the report use only converged fits.

With `--like`, every series is at the fit's own spawning time, with a value for each of its years. `own_depletion` and
`own_f` are as its starter file defines them, and `f_over_f_msy` is of that F. The model `LABEL original` is the user's
fit of the real data. The truth of `LABEL self-test` is that fit.

A series that is dated to 1 January alone is taken as yearly. Its stocks are compared with those of that day, and its
recruitment, harvest rates and F/Fmsy with those of the whole year. In the cohort model, its Q1 and Q2 are of 1 January
too, and a seasonal fit's ratios to MSY are worked out for the first season only.
"""  # noqa: E501

from collections.abc import Callable
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.result import Fit
from schoolsim.datasets.recent import with_recent_ratios
from schoolsim.datasets.steps import YEAR, in_age_steps, step_of, year_shares, years_of
from schoolsim.datasets.stocks import stock_name
from schoolsim.errors import InputError
from schoolsim.evaluation.truths import BY_ZONE, all_stocks, by_year, in_zones, whole_stock
from schoolsim.scenario.reference_points import RecentYears

COLUMNS = ["model", "realisation", "quantity", "time", "estimate", "truth", "ratio", "status", "age", "reason"]
"""A truth with several stocks adds ``stock``, and estimates by zone add ``zone``."""
INTERVAL = ("lower", "upper")
"""These are added where a model gives intervals."""
WCPFC = RecentYears()
ALL_STOCKS = "all"
"""In that column, for a fit that takes stocks which are reported mixed for one."""


def with_ratios(estimates: xr.Dataset, observed: xr.Dataset) -> xr.Dataset:
    """Adds the indicators that follow from a fit by age class and the reported catch, by the truth's definitions."""
    if "time" in estimates.dims and estimates.sizes["time"] < observed.sizes["time"]:
        observed = in_age_steps(observed)
    if "time" not in estimates.dims or not np.array_equal(estimates["time"].values, observed["time"].values):
        return estimates
    known = {name: one.variable for name, one in estimates.items()}
    for name in {"catch", "catch_numbers"} & set(observed):
        known[name] = observed[name].variable.sum("fishery", skipna=False)
    ends = int((years_of(observed) == years_of(observed)[-1]).sum()) if step_of(observed) is YEAR else 3
    # The cohort model's Bmsy is that of 1 January, and its stock falls through the year.
    on_time = np.where((step_of(observed) is not YEAR) | (observed["time"].dt.month.values == 1), 1, np.nan)
    formulas = {
        "b_over_b_msy": lambda: known["biomass"] * on_time / known["b_msy"],
        "sb_over_sb_msy": lambda: known["spawning_biomass"] * on_time / known["sb_msy"],
        "f_over_f_msy": lambda: known["catch"] * on_time / year_shares(observed) / known["biomass"] / known["f_msy"],
        "harvest_rate": lambda: known["catch_numbers"] / known["total_numbers"],
        "harvest_rate_weight": lambda: known["catch"] / known["biomass"],
        "depletion": lambda: known["spawning_biomass"] / known["unfished_spawning_biomass"],
        "q1": lambda: known["biomass"][-ends:].mean() / known["biomass"][:ends].mean(),
        "q2": lambda: known["biomass"][-ends:].mean() / known["unfished_biomass"][-ends:].mean(),
    }
    added = {}
    for name, formula in formulas.items():
        try:
            added[name] = known[name] if name in known else formula()
        except KeyError:  # the model does not estimate what this needs
            continue
    return estimates.assign(added)


def score(fit: Fit, truth: xr.Dataset, observed: xr.Dataset, model: str, recent: RecentYears = WCPFC) -> pd.DataFrame:
    """A row for each estimate that the truth also has. A fit with no estimates still gets one row, for its status.

    If the truth has several stocks, the fit is of the one that ``observed`` was cut down to, of each, or of their sum.
    """
    if "stock" not in truth.dims:
        return _score(fit, truth, observed, model, recent)
    if name := stock_name(observed):
        return _score(fit, truth.sel(stock=observed["stock"].item()), observed, model, recent).assign(stock=name)
    if "stock" not in fit.estimates.dims:
        return _score(fit, all_stocks(truth), observed, model, recent).assign(stock=ALL_STOCKS)
    tables = []
    for stock in fit.estimates["stock"].values:
        if stock not in truth["stock"].values:
            known = ", ".join(map(str, truth["stock"].values))
            raise InputError(f"{model} estimates the stock '{stock}'. Name its stocks as the data do: {known}.")
        own = replace(fit, estimates=fit.estimates.sel(stock=stock))
        apart = "stock" in observed["catch"].dims  # a mixed catch says nothing of one stock's harvest rate
        seen = observed.sel(stock=stock) if apart else observed.drop_vars(["catch", "catch_numbers"])
        tables.append(_score(own, truth.sel(stock=stock), seen, model, recent).assign(stock=str(stock)))
    return pd.concat(tables, ignore_index=True)


def _score(fit: Fit, truth: xr.Dataset, observed: xr.Dataset, model: str, recent: RecentYears) -> pd.DataFrame:
    estimates = with_ratios(fit.estimates, observed)
    if "time" in estimates.dims and set(years_of(truth)) <= set(years_of(estimates)):
        estimates = with_recent_ratios(estimates.isel(time=years_of(estimates) <= years_of(truth)[-1]), recent)
    truth = with_recent_ratios(truth, recent)  # one of format 1, or a sum of stocks, lacks them
    if "time" in fit.estimates.dims and (fit.estimates["time"].dt.dayofyear == 1).all():
        truth = by_year(truth)

    def truth_of(name: str, estimate: xr.DataArray) -> xr.DataArray | None:
        return in_zones(truth, name, estimate) if name.startswith(BY_ZONE) else whole_stock(truth, name)

    return score_table(fit, estimates, truth_of, model, int(truth.attrs["realisation"]))


def score_table(
    fit: Fit,
    estimates: xr.Dataset,
    truth_of: Callable[[str, xr.DataArray], xr.DataArray | None],
    model: str,
    realisation: int,
) -> pd.DataFrame:
    parts = []
    for name, estimate in estimates.items():
        true = truth_of(str(name), estimate)
        if true is None or set(true.dims) != set(estimate.dims):
            continue
        estimate, true = xr.align(estimate, true.transpose(*estimate.dims), join="inner")
        places = np.meshgrid(*(true[dimension].values for dimension in true.dims), indexing="ij")
        labels = {dimension: place.ravel() for dimension, place in zip(true.dims, places, strict=True)}
        if "time" in labels:
            labels["time"] = np.datetime_as_string(labels["time"], "D")
        values = {"quantity": name, "estimate": estimate.values.ravel(), "truth": true.values.ravel()}
        parts.append(pd.DataFrame(values | labels | _interval(estimates, str(name), estimate)))
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(index=[0])
    table = table.reindex(columns=COLUMNS + [name for name in (*INTERVAL, "zone") if name in table])
    return table.assign(
        model=model,
        realisation=realisation,
        ratio=ratio(table["estimate"].to_numpy(float), table["truth"].to_numpy(float)),
        status=fit.status,
        reason=" ".join(fit.reason.split()) or None,
    )


def _interval(estimates: xr.Dataset, name: str, scored: xr.DataArray) -> dict[str, Floats]:
    """The 90% interval: as the fit gives it, or lognormal from its standard error or CV."""

    def beside(suffix: str) -> Floats:
        return estimates[f"{name}_{suffix}"].transpose(*scored.dims).reindex_like(scored).values.ravel()

    if all(f"{name}_{end}" in estimates for end in INTERVAL):
        return {end: beside(end) for end in INTERVAL}
    if f"{name}_se" not in estimates and f"{name}_cv" not in estimates:
        return {}
    middle = scored.values.ravel()
    cv = beside("cv") if f"{name}_cv" in estimates else ratio(beside("se"), middle)
    factor = np.exp(NormalDist().inv_cdf(0.95) * np.sqrt(np.log1p(cv**2)))
    return {"lower": middle / factor, "upper": middle * factor}


def fit_counts(scores: pd.DataFrame) -> pd.DataFrame:
    """The number of fits by model and status."""
    fits = _each_fit(scores)
    return pd.crosstab(fits["model"], fits["status"])


def remarks(scores: pd.DataFrame) -> list[str]:
    """The three commonest things that were said of converged fits, such as that a parameter is at a bound."""
    said = _each_fit(scores).query("status == 'converged'")["reason"]
    return [f"In {count} of {len(said)} converged fits: {text}" for text, count in said.value_counts().head(3).items()]


def _each_fit(scores: pd.DataFrame) -> pd.DataFrame:
    return scores.drop_duplicates(["model", "realisation", *(name for name in ("case", "stock") if name in scores)])


def by_stock(scores: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Each stock's name and rows. With only one stock, the name is empty."""
    if "stock" not in scores:
        return [("", scores)]
    return [(str(stock), rows) for stock, rows in scores.groupby("stock", sort=False)]
