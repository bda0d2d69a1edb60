"""The truth in the form in which a model estimates it."""

import numpy as np
import xarray as xr

from schoolsim.datasets.steps import YEAR, mean_by_year, step_of, sum_by_year, years_of

BY_ZONE = "zone_"
"""Begins the name of an estimate that is by zone."""
_ADDITIVE = (
    *("biomass", "spawning_biomass", "unfished_biomass", "unfished_spawning_biomass", "numbers", "recruitment"),
    *("catch", "catch_numbers", "msy", "b_msy", "sb_msy"),
)


def whole_stock(truth: xr.Dataset, name: str) -> xr.DataArray | None:
    """A quantity of the truth, added up over zones."""
    if name == "total_numbers":
        return truth["numbers"].sum(["zone", "age"])
    if name == "depletion" and name not in truth:
        return truth["spawning_biomass"].sum("zone") / truth["unfished_spawning_biomass"].sum("zone")
    if name not in truth.data_vars:
        return None
    return truth[name].sum("zone") if "zone" in truth[name].dims else truth[name]


def in_zones(truth: xr.Dataset, name: str, estimate: xr.DataArray) -> xr.DataArray | None:
    """What an estimate named zone_NAME is of. An index has no scale, so the true one takes the estimate's."""
    name = name.removeprefix(BY_ZONE)
    true = truth.get("true_index" if name == "index" else name)
    if true is None or "zone" not in true.dims or estimate.sizes.get("zone") != true.sizes["zone"]:
        return None
    if name != "index":
        return true
    logs = xr.ufuncs.log(estimate.where(estimate > 0) / true.where(true > 0))
    return true * np.exp(logs.sum("time") / logs.count("time").clip(1))


def by_year(truth: xr.Dataset) -> xr.Dataset:
    """The truth as a yearly model sees it: stocks on 1 January, and rates and recruitment for the whole year."""
    first = truth.isel(time=np.unique(years_of(truth), return_index=True)[1])
    for name in filter(truth.__contains__, ("catch", "catch_numbers", "recruitment")):
        first[name] = first[name].copy(data=sum_by_year(truth, truth[name].values))
    if step_of(truth) is YEAR and "fishing_mortality" in truth:
        yearly_f = mean_by_year(truth, truth["fishing_mortality"].values)
        first = first.assign(fishing_mortality=first["fishing_mortality"].copy(data=yearly_f))
    if step_of(truth) is YEAR and "unfished_biomass" in truth:  # a year is one step, for Q1 and Q2 too
        biomass, twin = first["biomass"].sum("zone"), first["unfished_biomass"].sum("zone")
        last = biomass.isel(time=-1, drop=True)
        first = first.assign(q1=last / biomass.isel(time=0, drop=True), q2=last / twin.isel(time=-1, drop=True))
    first["harvest_rate_weight"] = first["catch"].sum("fishery") / first["biomass"].sum("zone")
    if "numbers" in first:
        first["harvest_rate"] = first["catch_numbers"].sum("fishery") / first["numbers"].sum(["zone", "age"])
    if "f_msy" in first:
        first["f_over_f_msy"] = first["harvest_rate_weight"] / first["f_msy"]
    return first


def all_stocks(truth: xr.Dataset) -> xr.Dataset:
    """For a model that takes several stocks for one: their amounts and reference points added up."""
    summed = truth[[name for name in _ADDITIVE if name in truth]].sum("stock", skipna=False)
    return summed.assign(
        f_msy=summed["msy"] / summed["b_msy"],
        b_over_b_msy=summed["biomass"].sum("zone") / summed["b_msy"],
        sb_over_sb_msy=summed["spawning_biomass"].sum("zone") / summed["sb_msy"],
    ).assign_attrs(truth.attrs)
