import numpy as np
import pytest
from scipy import stats

from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.kernel.tagging import ALONE
from schoolsim.sphere import KM_PER_DEGREE
from tests.oceans import FLAT, empty_ocean, model_of, open_grid, rough_model, scenario_of, with_tags


def test_returns_follow_the_baranov_equation_in_one_cell():
    scenario = scenario_of(
        mortality={"kind": "constant", "per_year": 1.2},
        fisheries={
            "LL": {"selectivity": FLAT, "catchability": 0.02},
            "PS": {"selectivity": FLAT, "catchability": 0.06, "smallest_cm": 0},
        },
    )
    model = with_tags(model_of(scenario, open_grid(1, 1)), 200_000, month=3, cell=0, length_cm=51)
    state = start(model, run_in(model), 1)
    step(state, 24)
    caught = state.tags.caught_month >= 0
    assert state.tags.caught_month[caught].min() == 3
    observed = np.bincount(2 * (state.tags.caught_month[caught] - 3) + state.tags.caught_by[caught], minlength=42)
    expected = 200_000 * np.outer(np.exp(-0.18 * np.arange(21)) * (1 - np.exp(-0.18)) / 0.18, [0.02, 0.06]).ravel()
    assert stats.chisquare([*observed, (~caught).sum()], [*expected, 200_000 - expected.sum()]).pvalue > 0.001


def test_tagged_fish_are_caught_like_the_stock_that_they_are_drawn_from():
    """With releases that mirror the stock's lengths, the first month's return rates are the stock's catch rates."""
    model = model_of(
        scenario_of(mortality__kind="cubic", fisheries__LL__catchability=0.5, fisheries__PS__catchability=0.1),
        open_grid(1, 1),
    )
    stock = start(model, run_in(model), 1)
    step(stock, 1)
    at_length = np.tensordot(stock.records.numbers[0], model.life.length_given_age)
    lengths = np.random.default_rng(0).choice(model.life.length_cm, 400_000, p=at_length / at_length.sum())
    state = start(with_tags(model, len(lengths), month=0, cell=0, length_cm=lengths), run_in(model), 1)
    step(state, 1)
    expected = stock.records.entry_catch[:2] / at_length.sum() * len(lengths)
    assert np.bincount(state.tags.caught_by + 1)[1:] == pytest.approx(expected, abs=4 * np.sqrt(expected.max()))


def test_a_fish_joins_a_school_of_its_cell_by_numbers_and_length():
    model = with_tags(rough_model(), 50_000, month=0, cell=8, length_cm=61)
    seen = {}

    def look(state, harvest):
        age, row, place = state.schools.live()
        here = state.schools.cell[row, place] == 8
        weights = state.schools.numbers[row, :, place][here] * model.life.length_given_age[:, age[here], 30].T
        seen["mean_age"] = (age[here] @ weights / weights.sum(axis=0)).mean()
        free = state.tags.at_large[: state.tags.n_at_large[0]]
        seen["ages"], seen["sexes"] = state.tags.age[free] - 1, state.tags.sex
        seen["cells"] = state.schools.cell[state.schools.row_of_age[seen["ages"]], state.tags.place[free]]

    step(start(model, run_in(model), 1), 1, watchers=[look])
    assert (seen["cells"] == 8).all()
    assert seen["ages"].mean() == pytest.approx(seen["mean_age"], rel=0.01)
    assert seen["sexes"].mean() == pytest.approx(0.5, abs=0.01)


def test_a_fish_with_no_school_walks_alone():
    grid = open_grid(9, 9, lat_south=-22.5)
    model = with_tags(model_of(scenario_of(), grid, effort=0), 50_000, month=0, cell=40, length_cm=61)
    state = start(model, empty_ocean(model), 1)
    step(state, 2)
    free = state.tags.at_large[: state.tags.n_at_large[0]]
    assert (state.tags.place == ALONE).all()
    length_cm = model.life.mean_length_cm[0, state.tags.age[free] - 1]
    variance = 30 * (131.51114 / 2 * (1 - np.exp(-0.0141741 * length_cm))) ** 2
    assert np.var(state.tags.y[free] * 5 * KM_PER_DEGREE) == pytest.approx(variance.mean(), rel=0.03)


def test_tags_leave_the_stock_alone():
    model = rough_model()
    plain, tagged = (
        start(one, run_in(one), 1) for one in (model, with_tags(model, 999, month=2, cell=3, length_cm=199))
    )
    for state in (plain, tagged):
        step(state, 24)
    assert np.array_equal(plain.records.numbers, tagged.records.numbers)
    assert (tagged.tags.caught_month >= 2).any()
