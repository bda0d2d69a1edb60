"""Mohn's rho, hindcast errors and the runs test, from a table of curves."""

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from schoolsim.arrays import Floats

FEWEST_RESIDUALS = 4
_ALL_ONE_SIGN = 0.001
_SOONER = 1e-6


def of(curves: pd.DataFrame, run: str, *kinds: str) -> pd.DataFrame:
    return curves[(curves["run"] == run) & curves["kind"].isin(kinds)]


def end_of(curves: pd.DataFrame) -> float:
    """When the full fit's last time step ends, in years."""
    years = np.unique(of(curves, "fit", "stock")["year"])
    return float(2 * years[-1] - years[-2]) - _SOONER


def mean_before(rows: pd.DataFrame, end: float) -> float:
    """Over one year."""
    return float(rows["fitted"][rows["year"].between(end - 1, end)].mean())


def relative_errors(curves: pd.DataFrame) -> pd.Series:
    """By peel. Their mean is Mohn's (1999) rho."""
    full, end = of(curves, "fit", "stock"), end_of(curves)
    peels = of(curves, "peel", "stock").groupby("step")
    return pd.Series({step: mean_before(rows, end - step) / mean_before(full, end - step) - 1 for step, rows in peels})


def hindcasts(curves: pd.DataFrame) -> pd.DataFrame:
    """The observations that a peel forecast a year ahead, with its log ``error`` and the ``naive`` forecast's.

    That is NaN if the season has no earlier value since the last peel's last year.
    """
    keys, end = ["kind", "series", "year"], end_of(curves)
    peels, seen = (of(curves, run, "index", "length").query("observed > 0") for run in ("peel", "fit"))
    earliest = end - curves["step"][curves["run"] == "peel"].max() - 1
    logs = np.log(seen[seen["year"] > earliest].groupby(keys)["observed"].mean()).reset_index()
    logs["naive"] = logs.groupby(["kind", "series", (logs["year"] % 1).round(2)])["observed"].diff()
    ahead = peels[(peels["year"] - end + peels["step"]).between(0, 1)].groupby(keys)["fitted"].mean().reset_index()
    both = logs.merge(ahead)
    return both.assign(error=np.log(both["fitted"]) - both["observed"], observed=np.exp(both["observed"]))


def mase(rows: pd.DataFrame) -> float:
    """The mean absolute scaled error (Hyndman and Koehler 2006), of hindcasts."""
    return float(rows["error"].abs().mean() / naive) if (naive := rows["naive"].abs().mean()) > 0 else np.nan


def runs_p(residuals: Floats) -> float:
    """The chance of so few runs, by the normal approximation."""
    signs = np.sign(residuals[residuals != 0])
    n, pairs = len(signs), 2.0 * np.sum(signs > 0) * np.sum(signs < 0)
    if n < FEWEST_RESIDUALS or not pairs:
        return np.nan if n < FEWEST_RESIDUALS else _ALL_ONE_SIGN
    runs, variance = 1 + np.count_nonzero(np.diff(signs)), pairs * (pairs - n) / (n**2 * (n - 1))
    return float(ndtr((runs - 1 - pairs / n) / np.sqrt(variance)))


def profile(curves: pd.DataFrame) -> pd.DataFrame:
    """By scale and kind of data: minus the log-likelihood, above its least, which may lie between the scales."""
    table = of(curves, "profile", "likelihood").pivot(index="step", columns="series", values="fitted")
    if len(table) < 2:
        return table
    logs = np.log(table.index.to_numpy())
    return table - CubicSpline(logs, table)(np.union1d(logs, np.linspace(logs[0], logs[-1], 200))).min(axis=0)
