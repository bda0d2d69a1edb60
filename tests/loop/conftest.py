import pytest

from schoolsim.loop.procedures import Procedure
from schoolsim.loop.projection import project
from schoolsim.models.registry import engine_of


@pytest.fixture(scope="session")
def future():
    """Runs one advice, or one function that gives it, and returns the world and what was done."""

    def run(scenario, advise, samples=False):
        world = engine_of(scenario).prepare(scenario).world(1)
        return world, project(scenario, world, Procedure("test", advise, samples))

    return run
