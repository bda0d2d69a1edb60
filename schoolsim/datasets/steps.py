"""The time step of an age-structured assessment, which must be as long as one age class."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio

_AMOUNTS = ("catch", "catch_numbers", "catch_at_age", "effort", "length_frequency", "length_effective_size")
_RATES = ("index", "nominal_index", "biomass_index")


@dataclass(frozen=True)
class Step:
    name: str
    per_year: int
    catch_delay_months: float
    """By how much the fish of a step's catch have outgrown the told lengths."""
    more_ages: str
    """The remedy for too few age classes."""

    @property
    def months(self) -> int:
        return 12 // self.per_year


QUARTER = Step("quarter", 4, 1.0, "Raise ages.quarterly_classes.")
YEAR = Step("year", 1, 0.0, "Give the stock more ages.")
"""The cohort model's fish keep one size through the year."""


def step_of(data: xr.Dataset) -> Step:
    """The length of an age class in a truth or its observations."""
    months = data["age_months"].values if "age_months" in data.variables else np.zeros(0)
    return YEAR if len(months) > 1 and months[1] - months[0] == YEAR.months else QUARTER


def years_of(data: xr.Dataset) -> Ints:
    """The year of each time step."""
    return data["time"].values.astype("datetime64[Y]").astype(int) + 1970


def year_shares(data: xr.Dataset) -> Floats:
    """The length of each time step in years. The last runs to the end of its year."""
    months = data["time"].values.astype("datetime64[M]").astype(int)
    return np.diff(months, append=12 * (months[-1] // 12 + 1)) / 12


def sum_by_year(data: xr.Dataset, values: Floats) -> Floats:
    """Along the first axis, which is time."""
    return np.add.reduceat(values, np.unique(years_of(data), return_index=True)[1], axis=0)


def mean_by_year(data: xr.Dataset, values: Floats) -> Floats:
    """Along the first axis, weighting each step that has a value by its length."""
    shares = np.isfinite(values) * year_shares(data).reshape(-1, *[1] * (values.ndim - 1))
    return ratio(sum_by_year(data, np.nan_to_num(values) * shares), sum_by_year(data, shares))


def in_age_steps(observed: xr.Dataset) -> xr.Dataset:
    """Pools seasons to years if the age classes are years. A year's catch is missing if any season's is."""
    starts = np.unique(years_of(observed), return_index=True)[1]
    if step_of(observed) is QUARTER or len(starts) == observed.sizes["time"]:
        return observed
    pooled = observed.isel(time=starts)
    for names, pool in ((_AMOUNTS, sum_by_year), (_RATES, mean_by_year)):
        for name in filter(observed.__contains__, names):
            pooled[name] = pooled[name].copy(data=pool(observed, observed[name].values))
    return pooled
