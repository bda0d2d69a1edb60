"""Small corrections of the fit's recruits, where the schools would otherwise stray from its spawners.

When the catches are given, a small error in a heavily fished stock grows: too many fish mean too low an F, and so more
fish still. So the run is watched some years ahead, and a few years' recruits at a time are scaled to bring it back.
"""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from schoolsim.arrays import Floats
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.recruits import Recruits
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.kernel.future import mark, restore
from schoolsim.models.schools.kernel.model import State, start, step
from schoolsim.models.schools.kernel.spawning import FISHED
from schoolsim.models.schools.ocean.inputs import Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario

LEFT_ALONE = 0.03
"""No correction is made while the log of the spawners is this near the fit's."""
FACTOR_BOUNDS = (0.5, 2.0)


def corrected_recruits(
    fit: FittedAssessment, recruits: Recruits, scenario: SchoolScenario, inputs: Inputs
) -> tuple[Recruits, list[str]]:
    factors = _yearly_factors(fit, scenario, inputs)
    by_quarter = np.repeat(np.pad(factors, (0, fit.last_year - scenario.time.last_year), mode="edge"), 4)
    note = (
        f"To keep spawners near the fit's, its recruits are scaled by {factors.min():.2f} to {factors.max():.2f}, "
        f"and by {factors.mean():.2f} on average."
    )
    corrected = recruits._replace(multipliers=recruits.multipliers * by_quarter[:, None])
    return corrected, [note] if np.abs(factors - 1).max() >= 0.005 else []


def _yearly_factors(fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs) -> Floats:
    simulator = trial_simulator(scenario, inputs)
    state, years = start(simulator.model, simulator.first_schools(1), 1), len(scenario.time.years)
    mature = np.cumsum(simulator.model.spawning_tonnes[1])
    ahead = int(np.searchsorted(mature, mature[-1] / 4)) // 12 + 2
    span, factors = max(ahead // 3, 1), np.ones(years)
    for year in range(0, years - ahead + 1, span):
        factors[year:] = _factor(fit, state, min(ahead + span, years - year), span + 1)
        state.recruitment_noise[12 * year : 12 * (year + span)] *= factors[year]
        step(state, 12 * span)
    return factors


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
