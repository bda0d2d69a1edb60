import numpy as np
import pytest

from schoolsim import load_scenario, simulate
from schoolsim.errors import InputError
from schoolsim.models.bluefin.build import build_model, draw
from tests import small_bluefin


@pytest.mark.parametrize("realisation", [1, 2, 3])
def test_each_stock_ends_at_a_depletion_drawn_from_table_3(realisation):
    east, west = wanted = draw(load_scenario("bluefin"), realisation).depletion
    assert 0.035 <= east <= 0.2625
    assert 0.3 <= west <= 0.4
    truth = simulate("bluefin", realisation=realisation)
    assert truth["depletion"].values[-1] == pytest.approx(wanted, rel=1e-6)
    assert not truth["biomass"].sel(stock="east", zone=1).any()
    assert not truth["biomass"].sel(stock="west", zone=4).any()


def test_stocks_stay_unfished_without_effort_or_deviations():
    calm = {f"stocks.{name}.recruitment_sd": [0, 0] for name in ("east", "west")}
    truth = simulate(small_bluefin.scenario(calm | {"fishing.effort_multiplier": 0}))
    np.testing.assert_allclose(truth["depletion"], 1)


def test_juveniles_can_be_made_to_stay():
    usual, staying = (
        build_model(small_bluefin.scenario({"movement.juvenile_residency": value}), 1).stocks[0].life.movement[0]
        for value in (0, 2)
    )
    assert np.ptp(usual, axis=0).max() == 0
    assert staying[0, 2, 2] > usual[0, 2, 2] + 0.1
    np.testing.assert_allclose(staying[-1], usual[-1], atol=1e-4)
    np.testing.assert_allclose(staying.sum(axis=-1), 1)


def test_depletions_out_of_reach_are_an_error():
    with pytest.raises(InputError, match="no fishing gave every stock its depletion"):
        build_model(small_bluefin.scenario({"time.first_year": 2011, "stocks.west.depletion": [1e-30, 1e-30]}), 1)
