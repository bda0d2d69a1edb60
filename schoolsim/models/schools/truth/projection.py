"""The spatial model's own yield curve, from long runs at multiples of its recent effort."""

from functools import cache

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.biology.msy import YIELD_CURVE_POINTS
from schoolsim.models.schools.biology.selectivity import expected_catchability
from schoolsim.models.schools.kernel.future import mark, months_of, restore, with_future
from schoolsim.models.schools.kernel.model import start
from schoolsim.models.schools.kernel.run_in import step_level_years
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.truth.equilibrium import Curve, Steady, recent_months
from schoolsim.models.schools.truth.realised import zone_tonnes

MOST_DOUBLINGS = 8
"""The search runs from 1/256 to 256 times the recent effort."""


def projected_curve(model: Model, schools: Schools) -> Curve:
    """The recent years' effort, gear and climate repeat, in the oceans of the whole history. All runs share their luck.

    It has no good or bad years, so the result is the mean of the realisations, and serves them all.
    """
    scenario, life, recent = model.scenario, model.life, recent_months(model.months)
    years = scenario.reference_points.projection_years
    effort_years = np.resize(np.arange(recent.start // 12, recent.stop // 12), years)
    future = with_future(model, np.resize(np.arange(model.months // 12), years), effort_years)
    state = start(future, schools, 0, "projection ")
    for number, fishery in enumerate(scenario.fisheries.values()):
        expected = expected_catchability(
            fishery, scenario.fishing.season_amplitude, months_of(effort_years), scenario.time.first_year
        )
        state.catchability[model.months :, number] = expected
    step_level_years(state, model.months // 12)
    present, averaged = mark(state), slice(-4 * (years // 2), None)

    @cache
    def steady(multiplier: float) -> Floats:
        restore(state, present)
        step_level_years(state, years, multiplier)
        stock = [tonnes[averaged].sum(axis=1).mean() for tonnes in zone_tonnes(state).values()]
        caught = 4 * state.records.catch_at_length[averaged].sum(axis=1).mean(axis=0) @ life.weight_at_length_kg
        return np.array([caught / 1000, *stock[:2]])

    def lost_yield(doublings: float) -> float:
        return -float(steady(2.0**doublings)[0])

    if not lost_yield(0) < 0:
        return Curve(np.nan, False, Steady(*np.full(3, np.nan)), Steady(*np.full((3, len(YIELD_CURVE_POINTS)), np.nan)))
    near, direction = 0, 1 if lost_yield(1) < lost_yield(0) else -1
    while abs(near) < MOST_DOUBLINGS - 1 and lost_yield(near + direction) < lost_yield(near):
        near += direction
    best = float(minimize_scalar(lost_yield, bounds=(near - 1, near + 1), options={"xatol": 0.02}).x)
    multiples = np.array([0, 0.25, 0.6, 1, 1.4, 2, 3])
    points = PchipInterpolator(multiples, [steady(one * 2.0**best) for one in multiples])(YIELD_CURVE_POINTS)
    return Curve(2.0**best, best > MOST_DOUBLINGS - 0.1, Steady(*steady(2.0**best)), Steady(*points.T))
