"""A tilt of each selectivity, so that a fishery takes fish as heavy as it does in the fit.

The schools reach a zone at other ages than the fit's fish do, so the same selectivity would take other sizes there.
"""

from typing import TypeVar

import numpy as np
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.datasets.expected_catch import expected_catch
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.fisheries import names_of, table_values
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.settings.fisheries import Fishery, SelectivityPeriod, TableSelectivity
from schoolsim.models.schools.settings.scenario import SchoolScenario

STEEPEST_POWER = 2.0
_Selective = TypeVar("_Selective", Fishery, SelectivityPeriod)


def tilt_selectivities(
    fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs, as_read: SchoolScenario
) -> tuple[SchoolScenario, list[str]]:
    """Multiplies each curve by a power of length, unless the user has changed it from the one ``as_read``."""
    simulator = trial_simulator(scenario, inputs)
    life, caught = simulator.model.life, simulator.run(1).records.catch_at_length.sum(axis=0)
    catches = {name: expected_catch(fit, one) for name, one in zip(names_of(fit), fit.fisheries, strict=True)}
    fisheries, powers = dict(scenario.fisheries), {}
    for (name, fishery), fish in zip(scenario.fisheries.items(), caught, strict=True):
        read = as_read.fisheries.get(name)
        if read and _curves(read) == _curves(fishery) and catches[name].fish.any() and fish.any():
            wanted_kg = 1000 * catches[name].tonnes.sum() / catches[name].fish.sum()
            powers[name] = _power(fish, life.length_cm, life.weight_at_length_kg, wanted_kg)
            periods = [_tilted(period, powers[name]) for period in fishery.selectivity_periods]
            fisheries[name] = _tilted(fishery, powers[name]).model_copy(update={"selectivity_periods": periods})
    span = f"{min(powers.values(), default=0):.1f} to {max(powers.values(), default=0):.1f}"
    note = f"To take fish as heavy as the fit does, selectivities are multiplied by length to a power of {span}."
    return scenario.model_copy(update={"fisheries": fisheries}), [note]


def _curves(fishery: Fishery) -> list[object]:
    return [fishery.selectivity, *fishery.selectivity_periods]


def _tilted(owner: _Selective, power: float) -> _Selective:
    curve = owner.selectivity
    assert isinstance(curve, TableSelectivity)
    values = table_values(np.array(curve.values) * np.array(curve.lengths_cm) ** power)
    return owner.model_copy(update={"selectivity": curve.model_copy(update={"values": values})})


def _power(fish: Floats, length_cm: Floats, weight_kg: Floats, wanted_kg: float) -> float:
    def misfit(power: float) -> float:
        return float(np.log(np.average(weight_kg, weights=fish * length_cm**power) / wanted_kg) ** 2)

    return float(minimize_scalar(misfit, bounds=(-STEEPEST_POWER, STEEPEST_POWER)).x)
