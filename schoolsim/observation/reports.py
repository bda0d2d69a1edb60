"""Catch, effort and abundance indices, as they are reported."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.biology.recruitment import lognormal_noise
from schoolsim.scenario.settings import SchoolScenario

Streams = Callable[[str], np.random.Generator]


def reported(truth: xr.Dataset, scenario: SchoolScenario, streams: Streams) -> dict[str, Floats]:
    """Missing values are NaN. A catch's error is the same in weight and in fish, and carries into the indices."""
    errors, shape = scenario.errors, truth["catch"].shape
    fished = truth["effort"].values > 0

    def error(name: str, sd: float, missing: float) -> Floats:
        noise = lognormal_noise(streams(f"{name} error").standard_normal(shape), sd)
        return np.where(fished & (streams(f"missing {name}").random(shape) < missing), np.nan, noise)

    catch_error = error("catch", errors.catch_sd, errors.missing_catch) * _share_reported(scenario)
    effort_error = error("effort", errors.effort_sd, errors.missing_effort)
    if errors.hyperstability:
        abundance = truth["vulnerable_numbers"].values
        relative = ratio(abundance, abundance[:4].mean(axis=0))
        effort_error *= np.where(relative > 0, relative, 1) ** errors.hyperstability
    catch_numbers, effort = truth["catch_numbers"].values * catch_error, truth["effort"].values * effort_error
    area_weighted = truth["area_weighted_catch_rate"].values * catch_error / effort_error
    return {
        "catch": truth["catch"].values * catch_error,
        "catch_numbers": catch_numbers,
        "effort": effort,
        "index": _longline_by_zone(area_weighted, truth),
        "nominal_index": _longline_by_zone(ratio(catch_numbers, effort), truth),
    }


def _share_reported(scenario: SchoolScenario) -> Floats:
    rule = scenario.errors.under_reporting
    in_period = np.repeat([rule.covers(year) for year in scenario.time.years], 4)
    involved = [not rule.fisheries or name in rule.fisheries for name in scenario.fisheries]
    return 1 - rule.share * np.outer(in_period, involved)


def _longline_by_zone(catch_rate: Floats, truth: xr.Dataset) -> Floats:
    """A zone has one longline fishery at most."""
    longline = truth["fishery_gear"].values == "longline"
    index = np.full((len(catch_rate), truth.sizes["zone"]), np.nan)
    index[:, truth["fishery_zone"].values[longline] - 1] = catch_rate[:, longline]
    return index
