import numpy as np
from numpy.testing import assert_allclose

from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.simulator import Simulator
from tests.oceans import FLAT, model_of, open_grid, scenario_of


def one_cell_truth(**overrides):
    model = model_of(scenario_of("wcpo-1", **overrides), open_grid(1, 1))
    return Simulator(model, run_in(model)).truth(1)


def test_level_rates_come_back_per_quarter():
    truth = one_cell_truth(
        mortality={"kind": "constant", "per_year": 1.2},
        fisheries__LL={"selectivity": FLAT, "catchability": 0.05},
    )
    assert_allclose(truth.fishing_mortality, 0.15)
    assert_allclose(truth.natural_mortality[:-1], 0.3)
    assert 0.3 < truth.natural_mortality[-1] < 0.35  # the plus group also loses those that pass 84 months


def test_natural_mortality_links_the_classes_of_a_steady_unfished_stock():
    steady = {"recruitment__sd": 0, "recruitment__half_saturation_tonnes": 0, "fishing__effort_multiplier": 0}
    truth = one_cell_truth(mortality__kind="cubic", **steady)
    numbers = truth.numbers.values[0, 0]
    survivors = numbers * np.exp(-truth.natural_mortality.values)
    assert_allclose(numbers[1:], [*survivors[:-2], survivors[-2:].sum()])
    assert_allclose(truth.fishing_mortality, 0, atol=1e-12)
    assert_allclose(truth.biomass[0, 0], numbers @ truth.mean_weight.values / 1000)
    assert_allclose(truth.spawning_biomass[0, 0], numbers @ (truth.mean_weight * truth.maturity).values / 1000)
