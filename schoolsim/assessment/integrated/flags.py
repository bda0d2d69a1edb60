"""What a reader of a fit should be warned of."""

import numpy as np

from schoolsim.assessment.integrated.data import Data
from schoolsim.assessment.integrated.dynamics import HIGHEST_HARVEST
from schoolsim.assessment.integrated.inputs import Inputs
from schoolsim.assessment.integrated.objective import Expected, reporting_rates
from schoolsim.assessment.integrated.parameters import Parameters, Prior

LEFT_OF_THE_PRIOR = 0.8
"""A parameter whose standard error is above this share of its prior's SD is not determined by the data."""
NEAR_A_BOUND = 0.01
_JUDGED = {
    "unfished_recruits": "the unfished recruits",
    "steepness": "steepness",
    "first_fishing": "the fishing before the first year",
    "movement": "some rates of movement",
    "logistic": "some selectivities",
    "mortality": "M",
    "growth": "a part of growth",
    "reporting": "some reporting rates",
}


def undetermined(errors: Parameters, prior: Prior) -> dict[str, list[list[int]]]:
    """The places, from 1, within each kind of parameter."""
    places = {
        name: np.argwhere(getattr(errors, name) > LEFT_OF_THE_PRIOR * np.atleast_1d(getattr(prior.sd, name))) + 1
        for name in _JUDGED
    }
    return {name: found.tolist() for name, found in places.items() if len(found)}


def at_bounds(best: Parameters, data: Data, inputs: Inputs, expected: Expected) -> list[str]:
    gears, found = inputs.gears, []
    if "steepness" in data.estimated and abs(best.steepness) > -np.log(NEAR_A_BOUND):
        found.append("steepness")
    if inputs.tags and "reporting_rate" in data.estimated:
        rates = np.asarray(reporting_rates(best, inputs.tags.reporting.max(axis=(0, 1))))
        found += ["a reporting rate"] * bool(rates.max() > 1 - NEAR_A_BOUND)
    if (np.exp(best.logistic[gears.curve[gears.is_logistic], 0]) > data.edges_cm[-1]).any():
        found.append("a logistic selectivity")
    for zone in np.flatnonzero(expected.harvest[..., 1:].max(axis=(0, 2)) > HIGHEST_HARVEST):
        found.append(f"the harvest rate of zone {zone + 1}")
    return found


def remarks(data: Data, bounds: list[str], unknown: dict[str, list[list[int]]]) -> str:
    said = [f"at a bound: {', '.join(bounds)}"] * bool(bounds)
    said += [f"the data do not determine {', '.join(_JUDGED[name] for name in unknown)}"] * bool(unknown)
    return "; ".join([*said, *data.notes])
