"""From an observed.nc that reports catch at age to a stock and its indices, in years."""

import numpy as np
import xarray as xr

from schoolsim.arrays import ratio
from schoolsim.assessment.ages.data import Index, Stock
from schoolsim.assessment.observed import catch_rates, index_fisheries
from schoolsim.assessment.yearly import filled_catch
from schoolsim.datasets.steps import mean_by_year, sum_by_year, years_of
from schoolsim.scenario.assessment import Assessment


def from_catch_at_age(observed: xr.Dataset, rule: Assessment) -> tuple[Stock, list[Index]]:
    """Weights are tonnes. Each zone's index is split by its fishery's catch at age, season by season."""
    years, starts = np.unique(years_of(observed), return_index=True)
    catch = sum_by_year(observed, filled_catch(observed, "catch_at_age").sum(axis=1))
    m, weight_t = observed["told_mortality_matrix"].values[starts], observed["told_weight_matrix"].values[starts] / 1000
    mature_t = weight_t * observed["told_maturity"].values
    stock = Stock(years, observed["age"].values, catch, m, weight_t, mature_t, "observed.nc")

    rates, zones, fish = catch_rates(observed, rule), observed["fishery_zone"].values, observed["catch_at_age"].values
    indices = []
    for fishery in np.flatnonzero(index_fisheries(observed)):
        shares = ratio(fish[:, fishery], fish[:, fishery].sum(axis=1, keepdims=True))
        at_age = mean_by_year(observed, rates[:, zones[fishery] - 1, None] * shares)
        indices.append(Index(f"zone {zones[fishery]}", at_age))
    return stock, indices
