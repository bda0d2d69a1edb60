"""The runs on which the schools are fitted to an assessment."""

from dataclasses import replace

from schoolsim.models.schools.inputs.ready import NO_TAGS, Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator

FITTING_SEED = 2**62 + 16
"""Nobody's runs are those that the schools were fitted on."""


def trial_simulator(scenario: SchoolScenario, inputs: Inputs) -> Simulator:
    return Simulator.prepare(
        unvaried(scenario).model_copy(update={"seed": FITTING_SEED}), replace(inputs, tags=NO_TAGS)
    )


def unvaried(scenario: SchoolScenario) -> SchoolScenario:
    """With the fit's own recruits in every realisation."""
    return scenario.model_copy(update={"recruitment": scenario.recruitment.model_copy(update={"replicate_sd": 0.0})})
