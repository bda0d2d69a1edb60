import numpy as np
import pytest

from schoolsim.models.cohorts.model import run, start, step, unexploited_twin


def test_steps_of_any_length_give_the_numbers_of_one_run(simulator):
    model = simulator(name="atlantic-tropical", noisy=True).model(3)
    whole, parts = start(model, 1, 3), start(model, 1, 3)
    step(whole, 180)
    for seasons in [1, 4, 2, 150, 22, 1]:
        step(parts, seasons)
    for stock in range(3):
        assert (whole.catch_at_age(stock) == parts.catch_at_age(stock)).all()


def test_a_copy_goes_its_own_way_on_the_same_random_numbers(simulator):
    state = simulator(noisy=True).run(1)
    same, closed = state.copy(), state.copy()
    step(closed, 30, np.arange(len(state.model.fishery_area)) > 0)
    step(same, 30)
    step(state, 30)
    assert (same.records(0).numbers == state.records(0).numbers).all()
    assert not closed.catch_at_age(0)[-30:, 0].any() and state.catch_at_age(0)[-30:, 0].any()


def test_a_longer_run_begins_as_the_shorter_does(simulator):
    short = simulator({"time.last_year": 1980}, noisy=True).run(2).records(0).numbers
    assert (simulator(noisy=True).run(2).records(0).numbers[: len(short)] == short).all()


def test_effort_can_be_supplied_and_no_fishing_rebuilds_to_the_twin(simulator):
    state = simulator(noisy=True).run(1)
    idle = np.zeros((300, len(state.model.fishery_area)))
    step(state, 300, effort=idle)
    assert state.records(0).numbers[-1] == pytest.approx(unexploited_twin(state).records(0).numbers[-1], rel=1e-4)


def test_deviations_keep_the_mean_and_have_their_autocorrelation(simulator):
    changes = {"stocks.bigeye.recruitment.beta": 0, "fishing.effort_multiplier": 0, "time.last_year": 5000}
    model = simulator(changes, noisy=True).model(1)
    deviations = run(model).records(0).numbers[::3, 0].sum(axis=-1) / model.stocks[0].life.ceiling_fish
    logs = np.log(deviations)
    assert deviations.mean() == pytest.approx(1, abs=0.04)
    assert logs.std() == pytest.approx(0.4, abs=0.03)
    assert np.corrcoef(logs[1:], logs[:-1])[0, 1] == pytest.approx(0.6, abs=0.05)
