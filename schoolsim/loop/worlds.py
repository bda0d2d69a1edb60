"""The world of each operating model."""

from functools import partial

from schoolsim.cohorts.truth import pool_truth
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
    assert isinstance(prepared, PreparedCohorts)
    simulator = prepared.simulator
    return CohortWorld(
        scenario, simulator.run(realisation), partial(pool_truth, simulator.scenario), prepared.observer.observe
    )
