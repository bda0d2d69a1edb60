"""What the scenario lets an assessment know. This is the only way by which any truth reaches one."""

from typing import Any

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.biology.growth import mean_length_cm
from schoolsim.scenario.assessment import Assessment
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.growth_curve import GrowthCurve

# Where an estimate starts. These take no notice of the truth.
START_MORTALITY_PER_YEAR = 1.5
START_STEEPNESS = 0.8
START_REPORTING_RATE = 0.6
START_GROWTH = GrowthCurve(first_length_cm=22.0, last_length_cm=160.0, k_per_month=0.04)
START_LENGTH_CV = 0.08


def to_estimate(scenario: Scenario) -> list[str]:
    """Those of mortality, growth, steepness and reporting_rate whose told values are only starting values."""
    return [name.removesuffix("_per_year") for name, value in scenario.assessment if value == "estimated"]


def told_life(truth: xr.Dataset, rule: Assessment, class_months: int) -> dict[str, Any]:
    """What every operating model tells. Mortality is per the duration of an age class.

    Where biology varies, all of it is the whole run's. The truth's own steepness is recent, like its reference points.
    """
    steepness = truth["mean_steepness" if "mean_steepness" in truth else "steepness"].values
    length, sd = truth["mean_length"].values, truth["length_sd"].values
    if rule.growth != "truth":
        middle_age = truth["age_months"].values + class_months // 2
        other = mean_length_cm(rule.given_growth if rule.growth == "given" else START_GROWTH, middle_age)
        length, sd = other, other * (sd / length if rule.growth == "given" else START_LENGTH_CV)
    return {
        "told_natural_mortality": _told(
            rule.mortality_per_year, truth["natural_mortality"].values, START_MORTALITY_PER_YEAR, class_months / 12
        ),
        "told_mean_length": length,
        "told_length_sd": sd,
        "told_maturity": truth["maturity"].values,
        "told_steepness": _told(rule.steepness, steepness, START_STEEPNESS),
        "told_catch_sd": rule.catch_sd,
        "told_effort_sd": rule.effort_sd,
    }


def told_reporting_rate(true: Floats, rule: Assessment) -> Floats:
    return _told(rule.reporting_rate, true, START_REPORTING_RATE)


def _told(setting: str | float, true: Any, start: float, scale: float = 1) -> Any:
    if setting == "truth":
        return true
    return np.full(np.shape(true), scale * float(start if setting == "estimated" else setting))
