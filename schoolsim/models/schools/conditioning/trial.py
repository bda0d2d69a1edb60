"""The runs on which the schools are fitted to an assessment."""

from dataclasses import replace

from schoolsim.models.schools.ocean.inputs import NO_TAGS, Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator

FITTING_SEED = 2**62 + 16
"""Nobody's runs are those that the schools were fitted on."""


def trial_simulator(scenario: SchoolScenario, inputs: Inputs) -> Simulator:
    return Simulator.prepare(scenario.model_copy(update={"seed": FITTING_SEED}), replace(inputs, tags=NO_TAGS))
