"""From observed.nc to a biomass model's yearly series, growth and mortality.

Catch is summed by calendar year. Each zone's longline index is turned from fish to weight with the reported mean
weight of that longline catch. The zones are summed by area into **one** index, because a single zone need not follow
the whole stock. Seasons count by their length. A gap in a zone or season is filled by a log-linear fit of year and
zone-by-season effects. The sum assumes that longline catchability is alike in all zones, which in `wcpo-5` it is not.

The cohort model gives a whole-stock `biomass_index`. Its yearly mean is used in place of that sum, unless
`assessment.index` is `"nominal"`.

Estimates are dated 1 January. `q1` and `q2` use the biomass on that day of the last year, over the first biomass and
K.
"""

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.biomass.data import Data
from schoolsim.assessment.biomass.settings import DelayDifference
from schoolsim.assessment.observed import catch_rates, index_fisheries, is_estimated
from schoolsim.assessment.yearly import new_years, yearly_catch
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.steps import mean_by_year, years_of
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

_CATCHES = ("catch", "catch_numbers")


def yearly_data(observed: xr.Dataset, rule: Assessment) -> Data:
    """The total catch, and one index: the whole stock's, or else the zones' catch rates in weight, summed by area."""
    if "stock" in observed.dims:
        pooled = [name for name in (*_CATCHES, "index", "nominal_index", "biomass_index") if name in observed]
        by_stock = [name for name in pooled if "stock" in observed[name].dims]
        observed = observed.assign({name: observed[name].sum("stock", min_count=1) for name in by_stock})
    years, first_step, place = np.unique(years_of(observed), return_index=True, return_inverse=True)
    if "biomass_index" in observed and rule.index == "area_weighted":
        index = mean_by_year(observed, observed["biomass_index"].values)
        return Data("observed.nc", years, yearly_catch(observed), {"biomass": np.where(index > 0, index, np.nan)})
    season = np.arange(len(place)) - first_step[place]
    tonnes = np.full((len(years), season.max() + 1, observed.sizes["zone"]), np.nan)
    tonnes[place, season] = catch_rates(observed, rule) * _indexed_fish_tonnes(observed)
    area = observed["zone_area"].values if "zone_area" in observed.variables else np.ones(observed.sizes["zone"])
    weight = np.outer(_season_shares(observed, years[place[season.argmax()]]), area / area.sum())
    index = _weighted_total(tonnes.reshape(len(years), -1), weight.ravel())
    return Data("observed.nc", years, yearly_catch(observed), {"longline": index})


def _indexed_fish_tonnes(observed: xr.Dataset) -> Floats:
    """The reported mean weight of a fish, by (time, zone); NaN where none was caught."""
    belongs = (observed["fishery_zone"].values[:, None] == observed["zone"].values) & index_fisheries(observed)[:, None]
    tonnes, fish = observed["catch"].values, observed["catch_numbers"].values
    both = (tonnes > 0) & (fish > 0)
    return ratio(np.where(both, tonnes, 0) @ belongs, np.where(both, fish, 0) @ belongs)


def _season_shares(observed: xr.Dataset, year: int) -> Floats:
    starts = observed["time"].values[years_of(observed) == year].astype("datetime64[s]")
    seconds = np.diff(np.append(starts, new_years(np.array([year + 1])))).astype(float)
    return seconds / seconds.sum()


def _weighted_total(rates: Floats, weight: Floats) -> Floats:
    """Over the strata of (year, stratum). NaN in a year with no rates.

    A gap is filled by year and stratum effects on the log scale, so that a fleet's coming or going makes no trend.
    """
    present = np.isfinite(rates)
    year, stratum = np.nonzero(present)
    if not len(year):
        return np.full(len(rates), np.nan)
    design = np.hstack([np.eye(len(rates))[year], np.eye(rates.shape[1])[stratum]])
    effects = np.linalg.lstsq(design.T @ design, design.T @ np.log(rates[present]), rcond=1e-10)[0]
    expected = np.exp(effects[: len(rates), None] + effects[len(rates) :])
    total = np.where(present, rates, expected) @ (weight * present.any(axis=0))
    return np.where(present.any(axis=1), total, np.nan)


def with_told_biology(observed: xr.Dataset, settings: DelayDifference) -> DelayDifference:
    """Fills in the growth and mortality that the settings leave open."""
    told = {}
    if settings.growth_k_per_year is None:
        _require_known(is_estimated(observed, "growth"), "growth_k_per_year")
        told["growth_k_per_year"] = _growth_k_per_year(observed, settings.recruitment_age)
    if settings.mortality_per_year is None:
        _require_known(is_estimated(observed, "mortality"), "mortality_per_year")
        told["mortality_per_year"] = mean_mortality_per_year(observed, settings.recruitment_age)
    return settings.model_copy(update=told)


def _require_known(estimated: bool, setting: str) -> None:
    if estimated:
        raise InputError(
            f"The scenario leaves {setting} to be estimated, which this model cannot do. Use --set for it."
        )


def _at_age(observed: xr.Dataset, name: str) -> Floats:
    """The mean over any stocks."""
    return observed[name].mean([dimension for dimension in observed[name].dims if dimension != "age"]).values


def _growth_k_per_year(observed: xr.Dataset, recruitment_age: int) -> float:
    """From the slope of Ford's plot, length against length a year before, over recruited ages below the plus group."""
    months, length = observed["age_months"].values[:-1], _at_age(observed, "told_mean_length")[:-1]
    young = (months >= 12 * recruitment_age) & (months + 12 <= months[-1])
    rho = np.polyfit(length[young], np.interp(months[young] + 12, months, length), 1)[0] if young.sum() > 1 else 0
    if not 0 < rho < 1:
        raise InputError(
            f"The told lengths from age {recruitment_age} on give no von Bertalanffy K. Set growth_k_per_year."
        )
    return float(-np.log(rho))


def mean_mortality_per_year(observed: xr.Dataset, recruitment_age: int) -> float:
    """The mean over recruited ages, weighted by their unfished biomass. The told rates are per age class."""
    months, mortality = observed["age_months"].values, _at_age(observed, "told_natural_mortality")
    recruited = months >= 12 * recruitment_age
    if not recruited.any():
        raise InputError(f"No age class is as old as the recruitment_age of {recruitment_age}. Lower it.")
    biomass = alive_per_recruit(mortality) * _at_age(observed, "told_mean_length") ** float(
        observed["told_weight_exponent"].mean()
    )
    return float(np.average(mortality, weights=biomass * recruited) * 12 / (months[1] - months[0]))
