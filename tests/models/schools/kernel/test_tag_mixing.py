"""Tags that are more exposed than their cell, that travel with their release, or that mix at once."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from schoolsim.models.schools.kernel.model import start, step
from schoolsim.models.schools.kernel.run_in import run_in
from schoolsim.models.schools.kernel.setup import build_model
from tests.oceans import FLAT, model_of, open_grid, scenario_of, with_tags

TWO_GEARS = {
    "LL": {"selectivity": FLAT, "catchability": 0.02},
    "PS": {"selectivity": FLAT, "catchability": 0.06, "smallest_cm": 0},
}


def tags_after(model, months, realisation=1):
    step(state := start(model, run_in(model), realisation), months)
    return state.tags


def test_the_excess_exposure_halves_as_it_is_told_and_is_shared_as_fishing_is():
    tagging = {"early_exposure": 5.0, "early_half_life_months": 2.0}
    scenario = scenario_of(mortality={"kind": "constant", "per_year": 1.2}, fisheries=TWO_GEARS, tagging=tagging)
    tags = tags_after(with_tags(model_of(scenario, open_grid(1, 1)), 200_000, month=0, cell=0, length_cm=51), 12)
    spared = np.exp(-0.08 * 4 * 0.5 ** (np.arange(12) / 2))
    alive = np.cumprod([1, *spared * np.exp(-0.18)])[:-1]
    expected = 200_000 * np.outer(alive * (1 - spared + spared * 0.08 / 0.18 * -np.expm1(-0.18)), [0.25, 0.75]).ravel()
    caught = tags.caught_month >= 0
    observed = np.bincount(2 * tags.caught_month[caught] + tags.caught_by[caught])
    assert stats.chisquare([*observed, (~caught).sum()], [*expected, 200_000 - expected.sum()]).pvalue > 0.001


def released_at_a_point(fish, **settings):
    scenario = scenario_of("wcpo-1", mortality={"kind": "constant", "per_year": 0.01}, **settings)
    model = with_tags(model_of(scenario, open_grid(21, 21, lat_south=-10.5, size=1.0), effort=0.0), fish, 0, 220, 61)
    tags = replace(model.inputs.tags, lat=np.full(fish, 0.3), lon=np.full(fish, 150.1))
    return build_model(scenario, replace(model.inputs, tags=tags))


def test_a_release_starts_at_its_position_and_its_fish_part_at_the_given_rate():
    model = released_at_a_point(20_000, tagging__together_months=3.0, movement__top_speed_km_per_day=20.0)
    first, later = tags_after(model, 1), tags_after(model, 4)
    assert (first.y, first.x) == (pytest.approx(10.8), pytest.approx(10.1))
    together = later.party >= 0
    assert together.mean() == pytest.approx(0.75**3, abs=0.01)
    assert later.x[together].std() < 0.15 * later.x[~together].std()


def test_journeys_add_their_variance_and_a_long_tail():
    walk = {"top_speed_km_per_day": 10.0, "journey_chance": 0.1, "journey_stretch": 8.0}
    tags = tags_after(model := released_at_a_point(100_000, tagging__together_months=1e-9, movement=walk), 2)
    alive = tags.at_large[: tags.n_at_large[0]]
    steps = (tags.y[alive] - 10.8) / model.walk.step_sd[tags.age[alive] - 1]
    assert steps.var() == pytest.approx(1 + 0.1 * 64, rel=0.05)
    assert np.mean(steps**4) == pytest.approx(3 * (0.9 + 0.1 * 65**2), rel=0.12)


def test_travelling_together_makes_a_releases_returns_overdispersed():
    def variance_over_mean(months):
        scenario = scenario_of(tagging__together_months=months, fisheries=TWO_GEARS)
        model = with_tags(model_of(scenario, open_grid(1, 4), effort=np.array([0, 0, 3, 3])[:, None]), 500, 0, 1, 51)
        model = build_model(
            scenario,
            replace(model.inputs, tags=replace(model.inputs.tags, lat=np.full(500, -7.0), lon=np.full(500, 149.0))),
        )
        schools, returns = run_in(model), []
        for realisation in range(40):
            step(state := start(model, schools, realisation), 6)
            returns.append((state.tags.caught_month >= 0).sum())
        return np.var(returns) / np.mean(returns)

    assert variance_over_mean(1e-9) < 1.4 and variance_over_mean(3.0) > 5
