import numpy as np
import pytest

from schoolsim import InputError
from schoolsim.models.schools.kernel.run_in import run_in
from tests.oceans import model_of, open_grid, scenario_of, simulator_of


def test_one_cell_reaches_the_beverton_holt_equilibrium():
    model = model_of(
        scenario_of(time__run_in_years=60, time__run_in="calm", mortality={"kind": "constant", "per_year": 1.2}),
        open_grid(1, 1),
    )
    tonnes_per_recruit = np.exp(-0.1 * np.arange(83)) @ model.life.mature_weight_kg[0] / 1000
    schools = run_in(model)
    assert schools.unfished_recruits[:, 0] == pytest.approx(550_000 - 2300 / tonnes_per_recruit, rel=1e-9)


def test_a_stock_that_cannot_spawn_is_an_error():
    with pytest.raises(InputError, match="dies out"):
        run_in(model_of(scenario_of(), open_grid(2, 2, lat_south=30.0), sst=15.0))


def twins(count, **overrides):
    simulator = simulator_of(model_of(scenario_of("wcpo-1", 20, time__run_in_years=30, **overrides), open_grid(4, 6)))
    return np.array([simulator.run(number).records.spawning_tonnes[:, 1] for number in range(1, count + 1)])


def test_after_a_noisy_run_in_the_twin_holds_its_level_and_after_a_calm_one_it_sinks():
    noisy, calm = twins(100), twins(20, time__run_in="calm")
    assert noisy[:, 120:].mean() == pytest.approx(noisy[:, 0].mean(), rel=0.04)
    assert noisy[:, 0].std() == pytest.approx(noisy[:, -1].std(), rel=0.35)
    assert calm[:, 120:].mean() < 0.96 * calm[:, 0].mean()
    assert calm[:, 0].std() == pytest.approx(0, abs=1e-6)
