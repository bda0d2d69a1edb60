import numpy as np
import pandas as pd
import pytest

from schoolsim import load_scenario, simulate
from schoolsim.models.cohorts.model import step
from schoolsim.models.cohorts.truth import pool_truth


@pytest.mark.parametrize(
    ("scenario", "stock", "file"),
    [
        ("atlantic-bigeye", None, "bigeye"),
        *(("atlantic-tropical", name, name) for name in ("bigeye", "yellowfin")),
        ("atlantic-tropical", "skipjack", "skipjack_east"),
    ],
)
def test_the_built_ins_take_the_real_catches(shared, scenario, stock, file):
    catch = simulate(scenario).catch.sum("fishery")
    taken = (catch.sel(stock=stock) if stock else catch).groupby("time.year").sum().to_series()
    real = pd.read_csv(shared / f"data/atlantic/{file}_catch.csv", index_col="year")["total"]
    np.testing.assert_allclose(taken, real[taken.index], rtol=0.02)


def test_the_ratios_are_one_in_a_stock_that_is_held_at_msy(simulator):
    ready = simulator()
    state = ready.run(1)
    step(state, 600, state.equilibrium(0).msy_multiplier())
    truth = pool_truth(ready.scenario, state)
    last = truth.isel(time=slice(-3, None))
    assert last.b_over_b_msy.values == pytest.approx(1, rel=1e-5)
    assert last.sb_over_sb_msy.values == pytest.approx(1, rel=1e-5)
    assert last.f_over_f_msy.values @ [0.25, 0.5, 0.25] == pytest.approx(1, rel=1e-5)
    assert last.biomass[0].sum() == pytest.approx(truth.b_msy.item(), rel=1e-5)
    assert truth.yield_curve.max() == pytest.approx(truth.msy.item())


def test_fishing_mortality_is_a_yearly_rate_that_explains_survival():
    truth = simulate("atlantic-bigeye")
    fish = truth.numbers.sum("zone").values
    z = truth.fishing_mortality[151] + truth.natural_mortality
    assert truth.time.dt.month[150:153].values.tolist() == [1, 4, 10]
    np.testing.assert_allclose(fish[152], fish[151] * np.exp(-z / 2), rtol=1e-3)
    assert truth.recruitment[150:153].sum() == pytest.approx(fish[150, 0])


def test_without_fishing_the_stock_is_its_twin_and_has_no_msy():
    changes = {"fishing.effort_multiplier": 0, "stocks.*.recruitment.sd": 0.5}
    truth = simulate(load_scenario("atlantic-tropical", changes))
    assert truth.biomass.dims == ("time", "zone", "stock")
    assert (truth.biomass == truth.unfished_biomass).all() and truth.msy.isnull().all()
