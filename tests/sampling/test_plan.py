"""A sampling plan: its table, the shares that it expects, and its noise."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from schoolsim.datasets.observations import Bins
from schoolsim.errors import InputError
from schoolsim.sampling.clustered import Clustering, clustering_of, draw_shares, fish_in
from schoolsim.sampling.compositions import Sizes, expected_shares, over_periods
from schoolsim.sampling.plan import Plan, Series, read_plan

SIZES = Sizes(2.0 * np.arange(61), 1e-5, 3.0)
AT_LENGTH = np.diff(norm.cdf(SIZES.length_edges_cm, [[50], [60]], 6)) * [[1], [3]]
"""Males about 50 cm, and three times as many females about 60."""
BINS = Bins(tuple(np.arange(31.0)))
BELL = np.tile(np.diff(norm.cdf(np.arange(31), 15, 4)) / np.diff(norm.cdf([0, 30], 15, 4)), (4000, 1))


def series(kind, bins, low=0.0, high=np.inf):
    return Series(kind, "LL", "fish", bins, np.array([171]), *np.array([[0, 3, 5, 0, low, high, 100.0]]).T)


def shares(*arguments):
    by_age = AT_LENGTH[:, None] * np.array([SIZES.length_cm < 56, SIZES.length_cm > 56])
    fish = SimpleNamespace(at_length=lambda *_: AT_LENGTH[None], at_age_and_length=lambda *_: by_age)
    return expected_shares(series(*arguments), fish, SIZES)[0]


def test_bins_need_not_nest_and_keep_the_sexes_apart():
    edges = (0, 47, 50, 53, 59, np.inf)
    females, males = (np.diff(norm.cdf(edges, mean, 6)) for mean in (60, 50))
    assert shares("length", Bins(edges, "apart")) == pytest.approx([*0.75 * females, *0.25 * males], abs=3e-4)
    assert shares("length", Bins(edges, "male")) == pytest.approx(males, abs=1e-3)


def test_weights_are_those_of_the_lengths_and_fish_beyond_the_bins_are_left_out():
    assert shares("weight", Bins((1e-5 * 54**3, 1e-5 * 60**3, 99), "female"))[1] == pytest.approx(0.5 / norm.cdf(1))


def test_ages_are_of_their_lengths_and_are_read_with_error():
    assert shares("age", Bins((0, 1, np.inf)), 40, 50).tolist() == [1, 0]
    misread = shares("age", Bins((0, 1, np.inf), ageing=((0.5, 0.5), (1.5, 0.5))), 40, 50)
    assert misread[1] == pytest.approx(norm.sf(1))


def test_a_period_takes_parts_of_steps():
    assert over_periods(np.array([3.0, 6, 9]), 3, np.array([2.0, 0]), np.array([5.0, 9])) == pytest.approx([10, 18])


def test_sets_of_one_bin_are_dirichlet_multinomial_and_unbiased():
    drawn = draw_shares(np.random.default_rng(1), BELL, np.full(4000, 200), BINS, Clustering(19, 1))
    effective = (BELL * (1 - BELL)).sum() / ((drawn - BELL) ** 2).sum()
    assert effective == pytest.approx(200 * (1 + 19) / (200 + 19), rel=0.04)
    assert drawn.mean(axis=0) == pytest.approx(BELL[0], abs=0.004)


@pytest.mark.parametrize("rule", [Clustering(19, 1), Clustering(6, 3), Clustering(12, 8)])
def test_the_noise_of_samples_is_found_from_their_residuals(rule):
    fish = np.full(4000, 500)
    found = clustering_of(draw_shares(np.random.default_rng(2), BELL, fish, BINS, rule), BELL, fish, BINS)
    assert found.set_width == rule.set_width and found.sets == pytest.approx(rule.sets, rel=0.15)


def test_scaled_counts_still_show_their_fish():
    assert fish_in(np.array([[0, 0.1, 0.6, 0.3], [0, 7, 14, 0]])).tolist() == [10, 3]


@given(st.lists(st.integers(1, 999), min_size=2, max_size=9, unique=True) | st.just([*range(20, 90, 3)]), st.booleans())
def test_the_table_gives_the_plan_back(tmp_path_factory, edges, has_tail):
    bins = Bins((*(edge / 4 for edge in sorted(edges)), *[np.inf] * has_tail), "apart", ((0.5, 0.1), (1.5, 0.2)))
    Plan([series("age", bins, 30, 32)], 12, 1).table().to_csv(
        path := tmp_path_factory.mktemp("plan") / "plan.csv", index=False
    )
    plan = read_plan(str(path), ["LL"])
    (back,) = plan.series
    assert (back.bins, back.key[0], back.high_cm[0], plan.class_months, plan.first_age) == (bins, 171, 32, 12, 1)


@pytest.mark.parametrize(
    ("column", "word"),
    [("edges", "0:1e12:1"), ("edges", "3 2"), ("kind", "lenght"), ("fishery", "PS"), ("months", "-3"), ("key", "kz")],
)
def test_a_damaged_table_is_refused_by_its_line(tmp_path, column, word):
    Plan([series("length", BINS)], 3, 0).table().assign(**{column: word}).to_csv(tmp_path / "plan.csv", index=False)
    with pytest.raises(InputError, match=f"line 2.*{column}"):
        read_plan(str(tmp_path / "plan.csv"), ["LL"])
