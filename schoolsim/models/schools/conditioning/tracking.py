"""Small corrections of the fit's recruits, where the schools would otherwise stray from its spawners.

When the catches are given, a small error in a heavily fished stock grows: too many fish mean too low an F, and so more
fish still. So the run is watched some years ahead, and a few years' recruits at a time are scaled to bring it back.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from schoolsim.arrays import Floats
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.recruits import Recruits
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.future import mark, restore
from schoolsim.models.schools.kernel.model import State, start, step
from schoolsim.models.schools.kernel.spawning import FISHED
from schoolsim.models.schools.settings.scenario import SchoolScenario

LEFT_ALONE = 0.03
"""No correction is made while the log of the spawners is this near the fit's."""
FACTOR_BOUNDS = (0.5, 2.0)
LARGE_ON_AVERAGE, LARGE_IN_A_YEAR = 0.05, 0.25
"""In the log of the factor."""


class Correction(NamedTuple):
    factors: Floats
    """By year of the run."""

    def applied_to(self, recruits: Recruits) -> Recruits:
        by_year = np.pad(self.factors, (0, len(recruits.multipliers) // 4 - len(self.factors)), mode="edge")
        return recruits._replace(multipliers=recruits.multipliers * np.repeat(by_year, 4)[:, None])

    def notes(self) -> list[str]:
        return [self._sentence()] if np.abs(self.factors - 1).max() >= 0.005 and not self.warnings() else []

    def warnings(self) -> list[str]:
        moved = np.abs(np.log(self.factors))
        if moved.mean() <= LARGE_ON_AVERAGE and moved.max() <= LARGE_IN_A_YEAR:
            return []
        return [
            f"{self._sentence()} That is a large correction, so matching spawners prove little. Probably the schools "
            "lose other sizes to fishing than the fit's fish do, or fishing is so heavy that small differences grow."
        ]

    def _sentence(self) -> str:
        return (
            f"To keep spawners near the fit's, its recruits are scaled by {self.factors.min():.2f} to "
            f"{self.factors.max():.2f}, and by {self.factors.mean():.2f} on average."
        )


def recruit_correction(fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs) -> Correction:
    simulator = trial_simulator(scenario, inputs)
    state, years = start(simulator.model, simulator.first_schools(1), 1), len(scenario.time.years)
    mature = np.cumsum(simulator.model.spawning_tonnes[1])
    ahead = int(np.searchsorted(mature, mature[-1] / 4)) // 12 + 2
    span, factors = max(ahead // 3, 1), np.ones(years)
    for year in range(0, years - ahead + 1, span):
        factors[year:] = _factor(fit, state, min(ahead + span, years - year), span + 1)
        state.recruitment_noise[12 * year : 12 * (year + span)] *= factors[year]
        step(state, 12 * span)
    return Correction(factors)


def _factor(fit: FittedAssessment, state: State, ahead: int, compared: int) -> float:
    """The one nearest 1 that, if it lasted, would bring the last years ahead near enough. The state stays as it is."""
    present, months = mark(state), slice(state.month, state.month + 12 * ahead)
    noise, census = state.recruitment_noise[months].copy(), 3 * fit.census
    seen = (census >= months.stop - 12 * compared) & (census < months.stop)

    @cache
    def log_ratio(factor: float) -> float:
        state.recruitment_noise[months] = factor * noise
        step(state, 12 * ahead)
        ours = state.records.spawning_tonnes[census[seen], FISHED].sum()
        restore(state, present)
        state.recruitment_noise[months] = noise
        return float(np.log(ours / fit.spawners[seen].sum() + 1e-3))

    if abs(log_ratio(1.0)) <= LEFT_ALONE:
        return 1.0
    edge, bound = (LEFT_ALONE, FACTOR_BOUNDS[0]) if log_ratio(1.0) > 0 else (-LEFT_ALONE, FACTOR_BOUNDS[1])
    for far in (bound**0.15, bound):
        if (log_ratio(far) - edge) * edge <= 0:
            return float(brentq(lambda factor: log_ratio(factor) - edge, 1.0, far, xtol=0.003))
    return bound
