"""How management procedures perform: yearly trajectories, and statistics over them."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.steps import sum_by_year, years_of

LIMIT_DEPLETION = 0.2


def trajectories(truth: xr.Dataset, history: xr.Dataset, recent_years: int) -> pd.DataFrame:
    """A row for each year and stock. Stocks are those of 1 January, and reference points those of the history.

    Fisheries' efforts have no common unit, so each is weighted by its catch rate in the history's last years.
    """
    if "stock" in truth.dims:
        tables = [
            trajectories(truth.sel(stock=name), history.sel(stock=name), recent_years).assign(stock=name)
            for name in truth["stock"].values
        ]
        return pd.concat(tables, ignore_index=True)
    years, january = np.unique(years_of(truth), return_index=True)

    def stock(name: str) -> Floats:
        return truth[name].values[january].sum(axis=1)

    catch, effort = (sum_by_year(truth, truth[name].values) for name in ("catch", "effort"))
    past = years <= years_of(history)[-1]
    recent = np.flatnonzero(past)[-recent_years:]
    catch_at_recent_rates = effort @ np.nan_to_num(ratio(catch[recent].sum(axis=0), effort[recent].sum(axis=0)))
    return pd.DataFrame(
        {
            "year": years,
            "projected": ~past,
            "biomass": stock("biomass"),
            "spawning_biomass": stock("spawning_biomass"),
            "depletion": ratio(stock("spawning_biomass"), stock("unfished_spawning_biomass")),
            "b_over_b_msy": ratio(stock("biomass"), history["b_msy"].values),
            "f_over_f_msy": ratio(catch.sum(axis=1), stock("biomass") * history["f_msy"].values),
            "catch": catch.sum(axis=1),
            "effort": ratio(catch_at_recent_rates, catch_at_recent_rates[recent].mean()),
            "catch_rate": ratio(catch.sum(axis=1), catch_at_recent_rates),
        }
    )


def statistics(rows: pd.DataFrame) -> dict[str, float]:
    """Of one trajectory's projected years."""
    future = rows[rows["projected"]]
    changes = rows["catch"].diff().abs()[rows["projected"]]
    green = (future["b_over_b_msy"] >= 1) & (future["f_over_f_msy"] <= 1)
    return {
        "kobe_green": green.mean() if future["b_over_b_msy"].notna().all() else np.nan,
        "below_limit": (~(future["depletion"] >= LIMIT_DEPLETION)).mean(),
        "mean_catch": future["catch"].mean(),
        "catch_variability": float(ratio(changes.sum(), future["catch"].sum())),
        "catch_rate": future["catch_rate"].mean(),
        "depletion": future["depletion"].iloc[-1],
        "failed_fits": future["failed"].sum(),
        "capped_years": future["capped"].sum(),
    }


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """The mean, SD and Monte Carlo error of each statistic over realisations, by procedure and stock."""
    keys = [key for key in ("procedure", "stock") if key in table]
    by_run = table.groupby([*keys, "realisation"], sort=False).apply(
        lambda rows: pd.Series(statistics(rows), dtype=float)
    )
    values = (
        by_run.rename_axis(columns="quantity")
        .melt(ignore_index=False)
        .groupby([*keys, "quantity"], sort=False)["value"]
    )
    summary = values.agg(mean="mean", sd="std", monte_carlo_error="sem").reset_index()
    summary["case"] = summary[keys].agg(" ".join, axis=1)
    summary = summary.sort_values("case", kind="stable", key=lambda cases: pd.Series(pd.factorize(cases)[0]))
    return summary.reindex(
        columns=["case", "quantity", "mean", "sd", "paper_mean", "paper_sd", "monte_carlo_error", *keys]
    )
