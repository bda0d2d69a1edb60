"""The parameters, with the normal prior of each. The search starts at the middle of the priors."""

from typing import NamedTuple

import numpy as np
from scipy.special import logit

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.integrated.data import Data
from schoolsim.assessment.integrated.inputs import MORTALITY_KNOTS, Array, Inputs, length_quantiles, tonnes_per_fish
from schoolsim.assessment.integrated.settings import IntegratedSettings

_FIRST_HARVEST = 0.02
"""The search starts with a stock of which each zone's largest yearly catch takes this share a quarter."""
_USUAL_ERRORS = {
    "unfished_recruits": 0.02,
    "first_cohorts": 0.3,
    "zone_deviations": 0.15,
    "movement": 0.2,
    "mobility": 0.05,
    "logistic": 0.015,
    "mortality": 0.01,
    "mortality_by_age": 0.03,
    "growth": 0.005,
    "steepness": 0.3,
    "first_fishing": 0.3,
}


class Parameters(NamedTuple):
    """All are logs, or logits of shares."""

    unfished_recruits: Array
    steepness: Array
    recruits: Array
    """By quarter, over the unfished. Their real prior is ``likelihoods.recruitment``, about the curve.

    Deviations from the curve would do as parameters in theory. But under known catches, a depleted stock then collapses
    or recovers at the least change of an early one, and no search can end.
    """
    first_cohorts: Array
    """Deviations of the classes that are there at the start."""
    first_fishing: Array
    recruit_shares: Array
    """By (season, zone)."""
    zone_deviations: Array
    """By (year, zone)."""
    movement: Array
    """By (zone, zone): the odds that one of the largest fish moves in a quarter, against staying."""
    mobility: Array
    """The power of length by which smaller fish move less."""
    logistic: Array
    """By fishery: the length at half selection, and the cm over which the odds change by e."""
    spline: Array
    """By (fishery, knot)."""
    mortality: Array
    """A multiplier of the given M."""
    mortality_by_age: Array
    growth: Array
    """The first class's length, the rise to the last's, K a month, and the SD of length in those two."""
    reporting: Array
    """By fishery: a multiplier of the given odds."""
    availability: Array
    """By quarters since release: the harvest of tags that have not mixed, over that of other fish. If it is fitted."""
    group_availability: Array
    """By group: a multiplier of that."""
    tag_clustering: Array
    """The squared CV of tag returns, beyond Poisson's."""

    def flat(self) -> Floats:
        return np.concatenate([np.ravel(one) for one in self])

    def filled(self, values: Array) -> "Parameters":
        ends = np.cumsum([np.size(one) for one in self])
        return Parameters._make(
            values[end - np.size(one) : end].reshape(np.shape(one)) for one, end in zip(self, ends, strict=True)
        )


class Prior(NamedTuple):
    middle: Parameters
    sd: Parameters
    """0 for one that is fixed."""


def prior_of(data: Data, inputs: Inputs, settings: IntegratedSettings) -> Prior:
    life, gears, estimated = data.biology, inputs.gears, data.estimated
    zones, fisheries, is_fished = len(data.links), len(data.fisheries), settings.start == "fished"
    is_own, has_tags = gears.curve == np.arange(fisheries), inputs.tags is not None
    low, middle = length_quantiles(data, gears.curve, np.array([0.05, 0.4])).T
    recruits = _first_recruits(data)
    growth = [life.length_cm[0], max(float(np.ptp(life.length_cm)), 1.0), 0.04, life.sd_cm[0], life.sd_cm[-1]]
    mixing = np.zeros(0) if inputs.tags is None else inputs.tags.mixing * (data.early_returns == "fitted")
    pairs: dict[str, tuple[Array, Array]] = {
        "unfished_recruits": (np.log(recruits.sum()), 5.0),
        "steepness": (logit(np.clip((life.steepness - 0.2) / 0.8, 1e-6, 1 - 1e-6)), 1.0 * ("steepness" in estimated)),
        "recruits": (np.zeros(len(inputs.has_passed)), 100 * inputs.has_passed),
        "first_cohorts": (np.zeros(len(life.mortality)), settings.recruitment_sd),
        "first_fishing": (np.log(0.03) if is_fished else -50.0, 2.0 * is_fished),
        "recruit_shares": (np.tile(np.log(recruits / recruits.sum()), (4, 1)), 1.5),
        "zone_deviations": (
            np.zeros((len(inputs.has_passed) // 4, zones)),
            settings.zone_sd * (zones > 1) * inputs.has_passed[::4, None],
        ),
        "movement": (np.full((zones, zones), -2.5), 2.0 * data.links),
        "mobility": (-1.0, 1.0 * (zones > 1)),
        "logistic": (
            np.log([middle, np.maximum((middle - low) / 3, 1)]).T,
            1.0 * (is_own & gears.is_logistic)[:, None],
        ),
        "spline": (np.zeros((fisheries, settings.knots)), 3.0 * (is_own & ~gears.is_logistic)[:, None]),
        "mortality": (0.0, 1.0 * ("mortality" in estimated)),
        "mortality_by_age": (np.zeros(MORTALITY_KNOTS), 0.5 * ("mortality_by_age" in estimated)),
        "growth": (np.log(growth), 0.7 * ("growth" in estimated)),
        "reporting": (np.zeros(fisheries), 1.5 * (has_tags and "reporting_rate" in estimated)),
        "availability": (
            np.zeros(settings.tag_quarters),
            2.0 * (np.arange(settings.tag_quarters) < mixing.max(initial=0)),
        ),
        "group_availability": (np.zeros(len(mixing)), 0.7 * (mixing > 0)),
        "tag_clustering": (-1.0, 2.0 * has_tags),
    }
    middles = {name: np.asarray(one, float) for name, (one, _) in pairs.items()}
    return Prior(Parameters(**middles), Parameters(**{name: sd + 0 * middles[name] for name, (_, sd) in pairs.items()}))


def usual_errors(prior: Prior) -> Floats:
    """Of each parameter when the others are known. They only scale the first search."""
    return Parameters._make(
        np.full(np.shape(sd), _USUAL_ERRORS.get(name, 0.1)) for name, sd in prior.sd._asdict().items()
    ).flat()


def _first_recruits(data: Data) -> Floats:
    """By zone. One with little catch gets a share all the same."""
    life = data.biology
    alive = np.exp(life.mortality - np.cumsum(life.mortality))
    tonnes_per_recruit = alive @ (life.kg_at_1_cm * life.length_cm**life.weight_exponent) / 1000
    tonnes = data.catch * np.where(data.in_fish, tonnes_per_fish(data), 1) @ np.eye(len(data.links))[data.zone]
    most = np.add.reduceat(tonnes, np.arange(0, data.quarters, 4)).max(axis=0) / 4
    return ratio(most + 0.2 * most.mean(), _FIRST_HARVEST * tonnes_per_recruit)
