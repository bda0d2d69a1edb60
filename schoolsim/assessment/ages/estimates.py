"""An age model's arrays as a Fit: estimates with the truth's names, plain numbers, and a summary."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.ages.data import Cohorts, Series, Stock
from schoolsim.assessment.result import DOUBTFUL, Fit

_YEARS_SHOWN = 10


def as_fit(stock: Stock, cohorts: Cohorts, steps_per_year: int = 1, *, if_doubtful: bool = True) -> Fit:
    """With several steps a year, the stock's years count steps from the year 0.

    ``if_doubtful`` is whether an uninformative fit gives its estimates too.
    """
    if cohorts.status == "uninformative" and not (if_doubtful and np.isfinite(cohorts.n).all()):
        details = {"estimates": [], "notes": stock.notes}
        return Fit(status=cohorts.status, reason=cohorts.reason, details=details, summary="\n".join(stock.notes))
    years = stock.years if steps_per_year == 1 else stock.years / steps_per_year
    totals = _totals(stock, cohorts)
    months = (stock.years * (12 // steps_per_year) - 1970 * 12).astype("datetime64[M]")
    estimates = xr.Dataset(
        {name: ("time", values) for name, values in totals.items()}
        | {"fishing_mortality": (("time", "age"), cohorts.f[:, :-1])},
        {"time": months.astype("datetime64[s]"), "age": stock.ages[:-1]},
    )
    if "biomass" in totals:
        ends = min(steps_per_year, 3)
        estimates["q1"] = ratio(totals["biomass"][-ends:].mean(), totals["biomass"][:ends].mean())
    by_year = pd.DataFrame({"year": years, **totals})
    at_age = {"year": np.repeat(years, len(stock.ages)), "age": np.tile(stock.ages, len(years))}
    catchabilities = pd.DataFrame([_catchability(one) for one in cohorts.series])
    details = {
        "estimates": _records(pd.DataFrame(at_age | {"n": cohorts.n.ravel(), "f": cohorts.f.ravel()})),
        "totals": _records(by_year),
        "catchabilities": _records(catchabilities),
        "notes": stock.notes,
        **cohorts.diagnostics,
    }
    return Fit(
        estimates,
        cohorts.status,
        cohorts.reason,
        details=_finite(details),
        summary=_summary(stock, cohorts, by_year, catchabilities),
        index_fits=_index_fits(cohorts.series, steps_per_year),
    )


def _totals(stock: Stock, cohorts: Cohorts) -> dict[str, Floats]:
    weights = {"biomass": stock.weight, "spawning_biomass": stock.mature_weight}
    totals = {name: (cohorts.n * weight).sum(axis=1) for name, weight in weights.items() if weight is not None}
    return totals | {"recruitment": cohorts.n[:, 0], "total_numbers": cohorts.n.sum(axis=1)}


def _catchability(series: Series) -> dict[str, Any]:
    misfit = np.sqrt(np.mean(np.log(series.observed / series.predicted) ** 2))
    return {"index": series.name, "age": series.age, "q": series.q, "power": series.power, "log_rmse": misfit}


def _index_fits(series: list[Series], steps_per_year: int) -> pd.DataFrame:
    if not series:
        return pd.DataFrame()
    names = [one.name if one.age is None else f"{one.name}, age {one.age}" for one in series]
    years = np.concatenate([one.years for one in series])
    return pd.DataFrame(
        {
            "series": np.repeat(names, [len(one.years) for one in series]),
            "year": years if steps_per_year == 1 else years / steps_per_year,
            "observed": np.concatenate([one.observed for one in series]),
            "predicted": np.concatenate([one.predicted for one in series]),
        }
    )


def _records(table: pd.DataFrame) -> list[Any]:
    return table.to_dict("records")


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _finite(one) for key, one in value.items()}
    if isinstance(value, list):
        return [_finite(one) for one in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _summary(stock: Stock, cohorts: Cohorts, by_year: pd.DataFrame, catchabilities: pd.DataFrame) -> str:
    first, last = by_year["year"].iloc[[0, -1]]
    notes = [f"{name} {value:.3g}" for name, value in cohorts.diagnostics.items() if type(value) in (int, float)]
    if unused := cohorts.diagnostics.get("unused_indices"):
        notes.append(f"indices with too few values in the years and ages that are tuned: {', '.join(unused)}")
    tables = {
        f"At age in {last:g}": pd.DataFrame({"age": stock.ages, "n": cohorts.n[-1], "f": cohorts.f[-1]}),
        "The latest totals": by_year.tail(_YEARS_SHOWN).astype({"year": str}),
        "Catchabilities": catchabilities.dropna(axis=1),
    }
    shown = [
        f"{title}\n{table.to_string(index=False, float_format=_rounded)}"
        for title, table in tables.items()
        if len(table)
    ]
    heading = "; ".join([f"Years {first:g}-{last:g}, ages {stock.ages[0]}-{stock.ages[-1]}", *notes])
    flag = [DOUBTFUL] if cohorts.status == "uninformative" else []
    return "\n\n".join(filter(None, [*flag, heading, *shown, "\n".join(stock.notes)]))


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
