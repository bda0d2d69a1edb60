"""How management procedures perform: yearly trajectories, and statistics over them.

`trajectories.csv` has a row for each procedure, realisation, year and stock. `summary.csv` has each statistic's
`mean`, `sd` and `monte_carlo_error` over realisations, with the procedure as its `case`. A statistic whose name ends
in `_short`, `_medium` or `_long` is of that third of the projection. The limit is 20% of the unexploited twin's
spawning biomass. `difference` and `difference_error` are from `status-quo`, or else from the first procedure, in pairs.

Where a built-in rule gave advice, a trajectory has its `estimate` of the stock's status and the `estimated_truth` that
this aimed at. `advised_effort` is the multiple that was set, and `effort_vanished` the share that closures sent nowhere.

| Statistic | Over the projected years |
|---|---|
| `kobe_green` | share with B ≥ Bmsy and F ≤ Fmsy |
| `below_limit` | share that are under the limit |
| `ever_below_limit`, `worst_year_risk` | share of the realisations that are under it in any year, and in the worst year |
| `mean_catch`, `relative_catch`, `relative_effort` | t a year; catch and effort over those of the last historical years |
| `catch_variability`, `effort_variability` | the mean absolute change from year to year, over the mean |
| `catch_rate` | the catch, over what that effort would have taken at each fishery's recent catch rate |
| `depletion`, `mean_depletion` | spawning biomass over the twin's, in the last year and on average |
| `target_proximity` | 1 at `mse.target_depletion`, and 0 at the greatest possible distance from it |
| `failed_fits`, `capped_years` | counts |
"""  # noqa: E501

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.steps import sum_by_year, years_of
from schoolsim.scenario.management import Management
from schoolsim.tables.write import read_back

LIMIT_DEPLETION = 0.2
TRAJECTORIES, REFERENCE_SET, STATUS_QUO = "trajectories.csv", "reference set", "status-quo"
TERMS = ("short", "medium", "long")
"""The thirds of the projection."""
STATISTICS = {
    "kobe_green": "Chance of Kobe green",
    "below_limit": "Share of years under the limit",
    "ever_below_limit": "Chance of ever being under the limit",
    "worst_year_risk": "Chance of being under the limit in the worst year",
    "mean_catch": "Mean catch (t)",
    "relative_catch": "Catch / recent",
    "catch_variability": "Catch variability",
    "catch_rate": "Catch rate / recent",
    "relative_effort": "Effort / recent",
    "effort_variability": "Effort variability",
    "mean_depletion": "Mean SB / SB(F=0)",
    "depletion": "Last SB / SB(F=0)",
    "target_proximity": "Nearness to the target",
    "failed_fits": "Failed fits",
    "capped_years": "Capped years",
}
TEXT_COLUMNS = dict.fromkeys(["procedure", "stock", "reason", "operating_model"], "str")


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
            "recruitment": sum_by_year(truth, truth["recruitment"].values).sum(axis=1),
        }
    )


def read_trajectories(folder: Path) -> pd.DataFrame:
    return read_back(folder / TRAJECTORIES, TEXT_COLUMNS)


def _projected_years(table: pd.DataFrame, rule: Management) -> pd.DataFrame:
    """With what each year adds to the statistics, and its term."""
    keys = [table[key] for key in _run_keys(table)]
    past = ~table["projected"]
    is_recent = past & (table["year"] > table["year"].where(past).groupby(keys).transform("max") - rule.effort_years)
    place = table["projected"].groupby(keys).cumsum() - 1
    green = (table["b_over_b_msy"] >= 1) & (table["f_over_f_msy"] <= 1)
    distance = (table["depletion"] - rule.target_depletion).abs() / max(
        rule.target_depletion, 1 - rule.target_depletion
    )
    return table.assign(
        place=place,
        term=np.array(TERMS)[(3 * place.clip(0) // table["projected"].groupby(keys).transform("sum")).to_numpy()],
        green=green.astype(float).where(table["b_over_b_msy"].notna()),
        below=~(table["depletion"] >= LIMIT_DEPLETION),
        relative_catch=ratio(table["catch"], table["catch"].where(is_recent).groupby(keys).transform("mean")),
        catch_change=table["catch"].groupby(keys).diff().abs(),
        effort_change=table["effort"].groupby(keys).diff().abs(),
        proximity=(1 - distance).clip(0),
    )[table["projected"]]


def _run_keys(table: pd.DataFrame) -> list[str]:
    return [key for key in ("procedure", "stock", "operating_model", "realisation") if key in table]


def _of_each_run(years: pd.DataFrame) -> pd.DataFrame:
    runs = years.groupby(_run_keys(years), sort=False)
    found = runs.agg(
        kobe_green=("green", "mean"),
        below_limit=("below", "mean"),
        ever_below_limit=("below", "max"),
        mean_catch=("catch", "mean"),
        relative_catch=("relative_catch", "mean"),
        catch_variability=("catch_change", "mean"),
        catch_rate=("catch_rate", "mean"),
        relative_effort=("effort", "mean"),
        effort_variability=("effort_change", "mean"),
        mean_depletion=("depletion", "mean"),
        depletion=("depletion", "last"),
        target_proximity=("proximity", "mean"),
        failed_fits=("failed", "sum"),
        capped_years=("capped", "sum"),
    ).astype(float)
    return found.assign(
        catch_variability=ratio(found["catch_variability"], found["mean_catch"]),
        effort_variability=ratio(found["effort_variability"], found["relative_effort"]),
    )


def by_realisation(table: pd.DataFrame, rule: Management) -> pd.DataFrame:
    """Each trajectory's statistics over all its projected years. The worst year's risk is not one of them."""
    return _of_each_run(_projected_years(table.reset_index(drop=True), rule))


def summarise(table: pd.DataFrame, rule: Management) -> pd.DataFrame:
    """The mean, SD and Monte Carlo error of each statistic, over all years and by term, by procedure and stock.

    Operating models count by their ``weight``. They share their random numbers, so the error is that of the means of
    each realisation over the models.
    """
    keys, rows = [key for key in ("procedure", "stock") if key in table], []
    table = table if "weight" in table else table.assign(operating_model="", weight=1.0)
    weights = table.groupby("operating_model")["weight"].first()
    procedures, found = table["procedure"].unique(), {}
    baseline = STATUS_QUO if STATUS_QUO in procedures else procedures[0]
    for labels, own in _projected_years(table.reset_index(drop=True), rule).groupby(keys, sort=False):
        for suffix, years in [("", own), *((f"_{term}", part) for term, part in own.groupby("term", sort=False))]:
            runs = _of_each_run(years).droplevel(keys)
            below = years.pivot(index=["operating_model", "realisation"], columns="place", values="below").astype(float)
            runs["worst_year_risk"] = below[_pooled(below, weights)["mean"].idxmax()]
            found[labels, suffix] = runs[list(STATISTICS)]
    for (labels, suffix), runs in found.items():
        figures = _pooled(runs, weights)
        if labels[0] != baseline:
            gaps = _pooled(runs - found[(baseline, *labels[1:]), suffix], weights)
            figures = figures.assign(difference=gaps["mean"], difference_error=gaps["monte_carlo_error"])
        figures = figures.add_suffix(suffix, axis=0).rename_axis("quantity")
        rows.append(figures.reset_index().assign(case=" ".join(labels), **dict(zip(keys, labels, strict=True))))
    columns = ["case", "quantity", "mean", "sd", "paper_mean", "paper_sd", "monte_carlo_error", *keys]
    return pd.concat(rows, ignore_index=True).reindex(columns=[*columns, "difference", "difference_error"])


def _pooled(runs: pd.DataFrame, weights: pd.Series) -> pd.DataFrame:
    """By column, from rows by (operating model, realisation)."""
    counted = runs.notna().mul(weights, axis=0, level="operating_model")

    def by_number(values: pd.DataFrame) -> pd.DataFrame:
        return (values * counted).groupby("realisation").sum() / counted.groupby("realisation").sum()

    means = by_number(runs)
    variance = by_number((runs - means.mean()) ** 2).mean() * runs.count() / (runs.count() - 1)
    return pd.DataFrame({"mean": means.mean(), "sd": variance**0.5, "monte_carlo_error": means.sem()})
