import pytest

from schoolsim import simulate
from tests.oceans import scenario_of


@pytest.fixture(scope="session")
def truth():
    return simulate(scenario_of("wcpo-5", time__first_year=1988, time__last_year=1995))
