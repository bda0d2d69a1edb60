"""Catch, effort and abundance indices, as they are reported."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from schoolsim.arrays import Bools, Floats, ratio
from schoolsim.biology.recruitment import lognormal_noise
from schoolsim.scenario.settings import SchoolScenario

Streams = Callable[[str], np.random.Generator]


def reported(truth: xr.Dataset, scenario: SchoolScenario, streams: Streams) -> dict[str, Floats]:
    """Missing values are NaN. A catch's error is the same in weight and in fish, and carries into the indices."""
    errors, fished = scenario.errors, truth["effort"].values > 0
    catch_error = report_error(streams, "catch", errors.catch_sd, errors.missing_catch, fished)
    catch_error *= _share_reported(scenario)
    effort_error = report_error(streams, "effort", errors.effort_sd, errors.missing_effort, fished)
    effort_error *= hyperstability(truth["vulnerable_numbers"].values, errors.hyperstability, steps_per_year=4)
    catch_numbers, effort = truth["catch_numbers"].values * catch_error, truth["effort"].values * effort_error
    area_weighted = truth["area_weighted_catch_rate"].values * catch_error / effort_error
    return {
        "catch": truth["catch"].values * catch_error,
        "catch_numbers": catch_numbers,
        "effort": effort,
        "index": _longline_by_zone(area_weighted, truth),
        "nominal_index": _longline_by_zone(ratio(catch_numbers, effort), truth),
    }


def report_error(streams: Streams, name: str, sd: float, missing: float, fished: Bools) -> Floats:
    """Lognormal multipliers, and NaN where a report is missing."""
    noise = lognormal_noise(streams(f"{name} error").standard_normal(fished.shape), sd)
    return np.where(fished & (streams(f"missing {name}").random(fished.shape) < missing), np.nan, noise)


def hyperstability(abundance: Floats, power: float, steps_per_year: int) -> Floats:
    """The multiplier of reported effort that bends catch rates, from abundance relative to the first year's."""
    relative = ratio(abundance, abundance[:steps_per_year].mean(axis=0))
    return np.where(relative > 0, relative, 1) ** power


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
