import numpy as np
import pytest

from schoolsim import InputError
from schoolsim.models.cohorts.model import start, step

TABLE_2_CM = [29.7, 56.4, 80.2, 101.6, 120.7, 137.9, 153.3, 167]
TABLE_2_KG = [0.6, 4, 11.3, 22.9, 38.4, 57, 78.1, 100.9]
TABLE_2_MILLIONS = [73.82, 81.64, 18.32, 6.57, 2.62, 1.15, 0.37, 0.26]


def test_lengths_and_weights_are_those_of_table_2(simulator):
    stock = simulator().model(1).stocks[0]
    assert stock.length_cm == pytest.approx(TABLE_2_CM, abs=0.1)  # age 6 is 153.24
    assert stock.life.weight_kg.round(1).tolist() == TABLE_2_KG


def test_the_numbers_of_table_2_give_the_papers_recruits(simulator):
    curve = {"stocks.bigeye.recruitment.alpha": 1.28e-8, "stocks.bigeye.recruitment.beta": 0.002663}
    state = start(simulator(curve).model(1), 1, 1)
    fish = 1e6 * np.array(TABLE_2_MILLIONS)
    state.populations[0].numbers = np.outer([*fish[1:], 0], [0, 1, 0])  # on the eve of their birthday
    step(state, 1)
    assert state.populations[0].spawning_tonnes == pytest.approx(296_516, rel=1e-3)
    step(state, 3)
    assert round(state.records(0).numbers[3, 0].sum() / 1e6, 1) == 45.9


@pytest.mark.parametrize("mixing", ["partial", "none"])
def test_juveniles_stay_until_they_migrate(simulator, mixing):
    changes = {"stocks.bigeye.movement.mixing": mixing, "stocks.bigeye.movement.season": 2}
    numbers = simulator(changes).run(1).records(0).numbers[150:153]
    shares = numbers / numbers.sum(axis=-1, keepdims=True)
    assert (shares[:, :3, 1] == 1).all() and shares[0, 3, 1] == 1
    assert shares[1, 3] == pytest.approx([0.36, 0.49, 0.15])
    assert np.allclose(shares[:, 5], [0.36, 0.49, 0.15]) == (mixing == "partial")


def test_selectivity_changes_by_period_and_catchability_follows_its_trend(simulator):
    periods = [{"first_year": 1991, "selectivity": [1, 0.5]}]
    changes = {"fisheries.purse_seine.stocks.bigeye.periods": periods, "fisheries.purse_seine.trend_per_year": 0.02}
    stock = simulator(changes).model(1).stocks[0]
    assert stock.selectivity[40, 0, :3].tolist() == [0.78, 1, 0.28]
    assert stock.selectivity[41, 0].tolist() == [1] + [0.5] * 7
    assert stock.catchability[10, 0] == pytest.approx(1.02**10)


def test_k_is_normal_about_its_mean(simulator):
    ready = simulator(noisy=True)
    k = np.array([-np.log1p(-ready.model(number).stocks[0].length_cm[0] / 285.37) for number in range(1, 401)])
    assert k.mean() == pytest.approx(0.11, rel=0.01)
    assert k.std() / k.mean() == pytest.approx(0.05, rel=0.12)


def test_a_later_start_keeps_each_years_effort(simulator):
    assert (simulator({"time.first_year": 1961}).model(1).effort == simulator().model(1).effort[11:]).all()


def test_a_stock_that_cannot_replace_itself_is_refused(simulator):
    with pytest.raises(InputError, match="would die out"):
        simulator({"stocks.bigeye.recruitment.beta": 1.0}).model(1)
