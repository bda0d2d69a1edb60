import pytest

from schoolsim import load_scenario
from schoolsim.models.cohorts.build import Simulator

NOISE = {"stocks.*.recruitment.sd": 0.4, "stocks.*.recruitment.autocorrelation": 0.6, "stocks.*.growth.k_cv": 0.05}


@pytest.fixture(scope="session")
def simulator():
    """Makes a built-in scenario ready, with some changes."""

    def make(changes=None, name="atlantic-bigeye", *, noisy=False):
        return Simulator(
            load_scenario(name, (NOISE if noisy else {"stocks.*.recruitment.projection_sd": 0}) | (changes or {}))
        )

    return make
