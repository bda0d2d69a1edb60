"""The world of each operating model."""

from functools import partial

from schoolsim.bluefin import truth as bluefin_truth
from schoolsim.cohorts import model as cohorts
from schoolsim.cohorts import truth as cohort_truth
from schoolsim.engines.bluefin import PreparedBluefin
from schoolsim.engines.cohorts import PreparedCohorts
from schoolsim.engines.engine import Prepared
from schoolsim.engines.schools import PreparedSchools
from schoolsim.loop.cohort_world import CohortWorld
from schoolsim.loop.school_world import SchoolWorld
from schoolsim.loop.world import World
from schoolsim.scenario.base import Scenario


def open_world(scenario: Scenario, prepared: Prepared, realisation: int) -> World:
    if isinstance(prepared, PreparedSchools):
        return SchoolWorld(prepared, realisation)
    if isinstance(prepared, PreparedBluefin):
        model, pool = prepared.model(realisation), partial(bluefin_truth.pool_truth, prepared.scenario)
    else:
        assert isinstance(prepared, PreparedCohorts)
        model, pool = (
            prepared.simulator.model(realisation),
            partial(cohort_truth.pool_truth, prepared.simulator.scenario),
        )
    return CohortWorld(scenario, cohorts.run(model, scenario.seed, realisation), pool, prepared.observer.observe)
