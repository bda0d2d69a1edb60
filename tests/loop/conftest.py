import pytest

from schoolsim.engines.engine import engine_of
from schoolsim.loop.procedures import Procedure
from schoolsim.loop.projection import project
from schoolsim.loop.worlds import open_world


@pytest.fixture(scope="session")
def future():
    """Runs one advice, or one function that gives it, and returns the world and what was done."""

    def run(scenario, advise, samples=False):
        world = open_world(scenario, engine_of(scenario).prepare(scenario), 1)
        return world, project(scenario, world, Procedure("test", advise, samples))

    return run
