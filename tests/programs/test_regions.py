import numpy as np
import pytest

import schoolsim
from schoolsim.assessment import regions
from schoolsim.batch.export import exported_files
from schoolsim.programs.mfcl.fisheries import fisheries_of
from schoolsim.scenario.assessment import Assessment
from tests.oceans import scenario_of


@pytest.fixture(scope="module")
def observed():
    truth = schoolsim.simulate(scenario_of("wcpo-4", time__first_year=1985, time__last_year=1995))
    return schoolsim.observe(truth, {"errors.missing_catch": 0.05})


def test_fish_move_only_between_zones_that_touch(observed):
    pairs = {
        (first + 1, second + 1)
        for first, second in np.argwhere(regions.links(observed, Assessment()))
        if first < second
    }
    assert pairs == {(1, 2), (1, 3), (1, 4), (2, 5), (3, 4), (4, 5), (4, 6), (5, 7), (6, 7)}
    assert regions.links(observed.drop_vars("zones_touch"), Assessment()).sum() == 42
    assert regions.links(observed, Assessment(layout="basic")).sum() == 42


def test_an_index_is_given_its_own_scatter_but_no_less_than_the_told_one(observed):
    random, steps = np.random.default_rng(0), np.arange(2000)
    index = np.exp(np.sin(steps / 50)[:, None] + random.normal(0, [0.7, 0.05], (2000, 2)))
    made_up = observed[["told_effort_sd"]].assign(index=(("time", "zone"), index))
    assert regions.index_sds(made_up, Assessment()) == pytest.approx([0.7, 0.2], rel=0.04)


def test_the_catch_conditioned_model_has_every_catch_and_an_index_fishery_for_each_zone(observed):
    fisheries, _ = fisheries_of(observed, Assessment())
    indices = [one for one in fisheries if one.index_sd]
    assert [(one.zone, one.selects_as) for one in indices] == [(zone, zone) for zone in range(1, 8)]
    scale = np.array([one.catch / one.effort for one in indices]).T / (observed["index"] * observed.zone_area).values
    assert np.nanmax(scale) == pytest.approx(np.nanmin(scale))
    for fishery, reported in zip(fisheries, observed.catch_numbers.values.T, strict=False):
        assert np.isnan(fishery.effort).all() and np.isfinite(fishery.catch[np.isnan(reported)]).all()
        assert fishery.catch[reported > 0] == pytest.approx(reported[reported > 0])


@pytest.mark.parametrize(
    ("program", "control", "data"), [("mfcl", "doitall", "sim.frq"), ("ss3", "control.ss", "data.ss")]
)
def test_a_users_own_control_gets_the_basic_layout_unless_they_ask(observed, program, control, data):
    def text(layout, own):
        return exported_files(program, observed, Assessment(layout=layout), own)[data]

    assert text("auto", {}) == text("regional", {control: "mine"}) != text("auto", {control: "mine"})
    assert text("auto", {control: "mine"}) == text("basic", {})
