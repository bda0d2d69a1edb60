"""Catch, effort and abundance indices, as they are reported."""

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.sampling.errors import Streams, hyperstability, report_error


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
