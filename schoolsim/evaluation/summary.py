"""How wrong each model is over the realisations, at the end of the series."""

import numpy as np
import pandas as pd

from schoolsim.arrays import ratio
from schoolsim.datasets.recent import RATIOS

_FIT = ["model", "realisation"]
_KOBE_AXES = ("b_over_b_msy", "f_over_f_msy")
_LEADING = [*RATIOS, *_KOBE_AXES, "depletion", "biomass", "spawning_biomass", "msy"]


def final_values(scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each converged fit and quantity of the whole stock, of one stock and case.

    A series counts by its mean in the fit's last year, and a schedule by its median over ages.
    """
    rows = scores[(scores["status"] == "converged") & scores["quantity"].notna() & scores["estimate"].notna()]
    rows = rows[rows["zone"].isna()] if "zone" in rows else rows
    year = rows["time"].astype("string").str[:4].astype(float).fillna(0)
    rows = rows[year == year.groupby([rows[key] for key in (*_FIT, "quantity")]).transform("max")]
    lower, upper = (rows.get(end, pd.Series(np.nan, rows.index)) for end in ("lower", "upper"))
    covered = rows["truth"].between(lower, upper).astype(float).where(lower.notna() & upper.notna())
    fits = rows.assign(covered=covered).groupby([*_FIT, "quantity"], sort=False)
    final = fits.agg({"estimate": "mean", "truth": "mean", "covered": "mean", "ratio": "median", "age": "count"})
    final["ratio"] = final["ratio"].where(final.pop("age") > 0, ratio(final["estimate"], final["truth"]))
    return final.reset_index()


def accuracy(scores: pd.DataFrame) -> pd.DataFrame:
    """By model and quantity, with what managers use first. Each ``_error`` is a Monte Carlo standard error.

    ``bias`` is the mean of estimate / truth - 1, ``spread`` its SD, and ``coverage`` that of the 90% intervals.
    """
    final = final_values(scores).dropna(subset="ratio")
    table = final.groupby(["model", "quantity"], sort=False).agg(
        fits=("ratio", "count"),
        median=("ratio", "median"),
        bias=("ratio", lambda ratios: ratios.mean() - 1),
        bias_error=("ratio", "sem"),
        spread=("ratio", "std"),
        spread_error=("ratio", _error_of_sd),
        coverage=("covered", "mean"),
        coverage_error=("covered", _error_of_share),
    )
    place = {name: number for number, name in enumerate(_LEADING)}
    table = table.reset_index()
    table = table.iloc[np.argsort([place.get(name, len(place)) for name in table["quantity"]], kind="stable")]
    return table.sort_values("model", kind="stable").set_index(["model", "quantity"])


def by_zone(scores: pd.DataFrame) -> pd.DataFrame:
    """Text by (model, quantity) and zone, over the whole series of the converged fits; empty if nothing is by zone.

    It gives the median of estimate / truth. An index has no scale, so it gives the root mean square of the log ratio.
    """
    if "zone" not in scores:
        return pd.DataFrame()
    rows = scores[(scores["status"] == "converged") & scores["zone"].notna() & (scores["ratio"] > 0)]
    keys = [rows["model"], rows["quantity"].str.removeprefix("zone_"), rows["zone"].astype(int)]
    median, error = rows["ratio"].groupby(keys).median(), np.sqrt((np.log(rows["ratio"]) ** 2).groupby(keys).mean())
    is_index = median.index.get_level_values(1) == "index"
    return median.map("{:.2f}".format).mask(is_index, error.map("±{:.0%}".format)).unstack(fill_value="")


def reliability(scores: pd.DataFrame) -> pd.DataFrame:
    """By model: the share of fits that did not converge, and of the others that end in the wrong Kobe quadrant."""
    fits, final = scores.drop_duplicates(_FIT), final_values(scores).set_index(_FIT)
    biomass, fishing = (final[final["quantity"] == name].dropna(subset="truth") for name in _KOBE_AXES)
    biomass, fishing = biomass.align(fishing, join="inner", axis=0)
    wrong = biomass["estimate"].lt(1).ne(biomass["truth"].lt(1)) | fishing["estimate"].gt(1).ne(fishing["truth"].gt(1))
    failed = fits["status"].ne("converged").astype(float).groupby(fits["model"])
    by_model = wrong.astype(float).groupby("model")
    return pd.DataFrame(
        {
            "fits": failed.count(),
            "failed": failed.mean(),
            "failed_error": failed.agg(_error_of_share),
            "wrong_quadrant": by_model.mean(),
            "wrong_quadrant_error": by_model.agg(_error_of_share),
        }
    )


def with_error(value: float, error: float, *, signed: bool = False) -> str:
    """A share in percent, such as '+12% ± 3'."""
    if not np.isfinite(value):
        return ""
    return f"{value:{'+' * signed}.0%}" + (f" ± {100 * error:.0f}" if np.isfinite(error) else "")


def _error_of_sd(values: pd.Series) -> float:
    """From the fourth moment, as ratios often have long tails."""
    n, variance = len(values), values.var()
    if n < 2 or not variance > 0:
        return np.nan if n < 2 else 0.0
    fourth = ((values - values.mean()) ** 4).mean()
    return float(np.sqrt(max(fourth - (n - 3) / (n - 1) * variance**2, 0) / n / variance) / 2)


def _error_of_share(hits: pd.Series) -> float:
    return float(np.sqrt(hits.mean() * (1 - hits.mean()) / hits.count())) if hits.count() > 1 else np.nan
