import numpy as np
import pytest

from schoolsim import InputError
from schoolsim.models.schools.kernel.run_in import run_in
from tests.oceans import model_of, open_grid, scenario_of


def test_one_cell_reaches_the_beverton_holt_equilibrium():
    model = model_of(
        scenario_of(time__run_in_years=60, mortality={"kind": "constant", "per_year": 1.2}), open_grid(1, 1)
    )
    tonnes_per_recruit = np.exp(-0.1 * np.arange(83)) @ model.life.mature_weight_kg[0] / 1000
    schools = run_in(model)
    assert schools.unfished_recruits[:, 0] == pytest.approx(550_000 - 2300 / tonnes_per_recruit, rel=1e-9)


def test_a_stock_that_cannot_spawn_is_an_error():
    with pytest.raises(InputError, match="dies out"):
        run_in(model_of(scenario_of(), open_grid(2, 2, lat_south=30.0), sst=15.0))
