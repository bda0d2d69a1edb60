"""From observed.nc to a stock and its indices, in steps of one age class.

With `sampling.ages` the catch at age comes from the aged fish. Otherwise each length sample is sliced at the lengths
that the growth curve has between age classes, and raised to the fishery's reported catch in fish. A quarter with no
sample borrows the fishery's samples of that year, or else of all years, or else its gear's, or else everyone's. A
missing catch is interpolated. Each zone's longline index is split by that quarter's own sample, and classes under 2%
of it are left out. M, maturity and weights come from the `told_*` variables. They are held fixed, even where the
scenario marks them as estimated.

The models run in **quarterly** steps. So ages in settings are quarterly classes, `tsrange` and `shk_years` count
quarters, and F is per quarter. Fish recruit all year and M is 0.2-0.6 a quarter, so a yearly age is a poor cohort. In
a trial on one realisation each of `wcpo-1` and `wcpo-2`, yearly ages with plus groups of 3 to 5 gave no answer in nine
fits of twelve, and over five times the true biomass in the rest. On `wcpo-5` yearly XSA with a plus group of 3 did
better, at 1.4 times the truth.

Slicing fails where growth flattens. For `xsa` the plus group starts where a quarter's growth is under one length bin
(class 15 in `wcpo-1`). `adapt` carries wrongly aged fish back from its plus group, so that starts where growth is
under half the SD of length (class 9). Both rules were chosen after that trial, and the answers depend on them
strongly: in `wcpo-1`, XSA's biomass is twice the truth with `plus_age = 12`, and it has no answer with 10. ADAPT's
standard error takes no account of slicing, and is far smaller than its bias.

### On the cohort model

There the models run in **years**, on `catch_at_age`, `told_mortality_matrix` and `told_weight_matrix`. Each zone's
index is split by its own fishery's catch at age. The plus group is the data's unless `plus_age` is set, and `growth`
is refused.

With full mixing and level selectivity over the old ages, ADAPT finds biomass, recruitment and F within 3%. Bigeye's
selectivity falls with age, which neither model's defaults allow for, so they put its stock far too low or find no
answer. XSA's shrinkage does most harm in the first years, when there is hardly any fishing.
"""

from functools import partial

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.ages.catch_at_age import from_catch_at_age
from schoolsim.assessment.ages.data import FEWEST_AGES, FEWEST_YEARS, Index, Stock
from schoolsim.assessment.ages.settings import AdaptSettings, Tuned
from schoolsim.assessment.observed import catch_rates
from schoolsim.assessment.yearly import filled_catch
from schoolsim.biology.growth import mean_length_cm
from schoolsim.biology.slicing import Growth, slice_lengths
from schoolsim.biology.survival import alive_per_recruit
from schoolsim.datasets.steps import QUARTER, years_of
from schoolsim.datasets.stocks import as_one_stock
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

RAREST_TUNING_SHARE = 0.02
"""A class that is less than this share of an index is too thinly sampled to tune to."""
_MIDDLE_MONTHS = 1.0
_LOWER_EDGE_MONTHS = 0.5  # a class starts half a month below its youngest age, and is on average caught a month later


def from_observed(observed: xr.Dataset, rule: Assessment, settings: Tuned) -> tuple[Stock, list[Index]]:
    """The stock's years are steps since the year 0. Its weights are tonnes."""
    if (count := len(np.unique(years_of(observed)))) < FEWEST_YEARS:
        raise InputError(f"observed.nc has too few years ({count}). An age model needs {FEWEST_YEARS} or more.")
    return (_as_aged if "catch_at_age" in observed else _from_samples)(as_one_stock(observed), rule, settings)


def _as_aged(observed: xr.Dataset, rule: Assessment, settings: Tuned) -> tuple[Stock, list[Index]]:
    if settings.growth is not None:
        raise InputError(
            "growth slices lengths into ages, and observed.nc has its catch at age already. "
            "Remove the setting, and choose the slicing with schoolsim observe."
        )
    stock, indices = from_catch_at_age(observed, rule)
    if settings.plus_age is not None:
        stock = stock.with_plus_group(settings.plus_age)
    return stock, [_common_ages(index.with_plus_group(len(stock.ages) - 1)) for index in indices]


def _from_samples(observed: xr.Dataset, rule: Assessment, settings: Tuned) -> tuple[Stock, list[Index]]:
    years, ages, age_months = years_of(observed), observed["age"].values, observed["age_months"].values
    told_length = observed["told_mean_length"].values
    growth: Growth = PchipInterpolator(age_months + _MIDDLE_MONTHS, told_length)
    if settings.growth is not None:
        growth = partial(mean_length_cm, settings.growth)
    length, cv = growth(age_months + _MIDDLE_MONTHS), observed["told_length_sd"].values / told_length
    bin_cm = 2 * float(observed["length"][0])
    narrowest_cm = cv * length / 2 if isinstance(settings, AdaptSettings) else bin_cm
    is_aged = "age_frequency" in observed and settings.growth is None
    plus_age = settings.plus_age or int(ages[-1 if is_aged else flattening(length, narrowest_cm)])

    exponent, m = float(observed["told_weight_exponent"]), observed["told_natural_mortality"].values
    weight_kg = float(observed["told_weight_coefficient"]) * length**exponent
    weight_t = weight_kg * (1 + exponent * (exponent - 1) / 2 * cv**2) / 1000  # the mean over a class's lengths
    schedules = [np.tile(one, (len(years), 1)) for one in (m, weight_t, weight_t * observed["told_maturity"].values)]
    unfished = alive_per_recruit(m)
    quarters = QUARTER.per_year * years[0] + np.arange(len(years))

    if is_aged:
        samples = observed["age_frequency"].values.astype(float)
    else:
        edges_cm, edges_months = bin_cm * np.arange(observed.sizes["length"] + 1), age_months[1:] + _LOWER_EDGE_MONTHS
        samples = slice_lengths(observed["length_frequency"].values, edges_cm, growth, edges_months)
    catch = np.einsum("tf,tfa->ta", filled_catch(observed, "catch_numbers"), age_shares(observed, samples))
    stock = Stock(quarters, ages, catch, schedules[0], schedules[1], schedules[2], "observed.nc")
    stock, plus = stock.with_plus_group(plus_age, unfished), plus_age - ages[0]
    return stock, [_common_ages(index.with_plus_group(plus)) for index in _indices(observed, rule, samples)]


def flattening(length_cm: Floats, narrowest_cm: Floats | float) -> int:
    """The place of the first class from which on a quarter's growth is less than ``narrowest_cm``."""
    wide = np.flatnonzero(np.gradient(length_cm)[:-2] >= np.broadcast_to(narrowest_cm, length_cm.shape)[:-2])
    return int(np.max(wide + 1, initial=FEWEST_AGES - 1))


def age_shares(observed: xr.Dataset, samples: Floats) -> Floats:
    """By (time, fishery, age). A stratum with no sample borrows the first of these that has any fish.

    They are the pooled samples of its fishery in that year, its fishery in all years, its gear, and all fisheries.
    """
    if not samples.any():
        raise InputError("observed.nc has no length samples to slice into ages. Raise sampling.fraction.")
    years, gears = years_of(observed), observed["fishery_gear"].values
    by_fishery = samples.sum(axis=0)
    by_year = np.tensordot(years[:, None] == years, samples, axes=1)
    for pooled in (by_year, by_fishery, (gears[:, None] == gears) @ by_fishery, by_fishery.sum(axis=0)):
        samples = np.where(samples.any(axis=-1, keepdims=True), samples, pooled)
    return samples / samples.sum(axis=-1, keepdims=True)


def _indices(observed: xr.Dataset, rule: Assessment, samples: Floats) -> list[Index]:
    """Each zone's longline index, split by that quarter's own sample."""
    rates, zones = catch_rates(observed, rule), observed["fishery_zone"].values
    shares = ratio(samples, samples.sum(axis=-1, keepdims=True))
    return [
        Index(f"zone {zones[fishery]}", rates[:, zones[fishery] - 1, None] * shares[:, fishery])
        for fishery in np.flatnonzero(observed["fishery_gear"].values == "longline")
    ]


def _common_ages(index: Index) -> Index:
    totals = np.nansum(index.values, axis=0)
    return Index(index.name, np.where(totals >= RAREST_TUNING_SHARE * totals.sum(), index.values, np.nan))
