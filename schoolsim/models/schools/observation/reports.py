"""Catch, effort and abundance indices, as they are reported."""

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import Streams, autocorrelated, hyperstability, lognormal_noise, report_error


def reported(truth: xr.Dataset, scenario: SchoolScenario, streams: Streams) -> dict[str, Floats]:
    """Missing values are NaN. A catch's error is the same in weight and in fish, and carries into the indices."""
    errors, fished = scenario.errors, truth["effort"].values > 0
    catch_error = report_error(streams, "catch", errors.catch_sd, errors.missing_catch, fished)
    catch_error *= _share_reported(scenario)
    effort_error = report_error(streams, "effort", errors.effort_sd, errors.missing_effort, fished)
    effort_error *= hyperstability(truth["vulnerable_numbers"].values, errors.hyperstability, steps_per_year=4)
    if any(index_sds := [fishery.index_sd for fishery in scenario.fisheries.values()]):
        memory = np.array([fishery.index_autocorrelation for fishery in scenario.fisheries.values()])
        normals = autocorrelated(streams("index error").standard_normal(fished.shape), memory)
        effort_error *= lognormal_noise(normals, np.array(index_sds))
    chosen = zone_index_fishery(scenario, truth.sizes["zone"])
    catch_numbers, effort = truth["catch_numbers"].values * catch_error, truth["effort"].values * effort_error
    area_weighted = truth["area_weighted_catch_rate"].values * catch_error / effort_error
    return {
        "catch": truth["catch"].values * catch_error,
        "catch_numbers": catch_numbers,
        "effort": effort,
        "index": np.where(chosen, area_weighted[:, chosen - 1], np.nan),
        "nominal_index": np.where(chosen, ratio(catch_numbers, effort)[:, chosen - 1], np.nan),
    }


def _share_reported(scenario: SchoolScenario) -> Floats:
    rule = scenario.errors.under_reporting
    in_period = np.repeat([rule.covers(year) for year in scenario.time.years], 4)
    involved = [not rule.fisheries or name in rule.fisheries for name in scenario.fisheries]
    return 1 - rule.share * np.outer(in_period, involved)


def zone_index_fishery(scenario: SchoolScenario, n_zones: int) -> Ints:
    """By zone: the fishery whose catch rate is its index, from 1, or 0."""
    fisheries, chosen = list(scenario.fisheries.values()), np.zeros(n_zones, np.int32)
    any_named = any(fishery.index for fishery in fisheries)
    for number, fishery in reversed(list(enumerate(fisheries, 1))):
        if fishery.index if any_named else fishery.gear == "longline":
            chosen[fishery.zone - 1] = number
    return chosen
