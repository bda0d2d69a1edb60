import numpy as np
import pytest

from schoolsim.models.schools.inputs.stand_in.fleets import industrial_effort, small_scale_effort

YEARS = range(1970, 2000)
GROUNDS = {"zone": 5, "extent": [-10, 20, 160, 210], "first_year": 1980}


def level(value):
    return {"trend": [value] * 2, "season": [0, 0], "kernels": [[0]], "north_tilt": [0] * 3, "east_tilt": [0] * 2}


def test_a_fleet_starts_in_its_first_year_with_its_chance_and_mean():
    fleet = GROUNDS | {"weibull_shape": 0.8, "chance": level(np.log(1 / 3)), "amount": level(np.log(50))}
    effort = industrial_effort(fleet, YEARS, *np.random.default_rng(1).random((2, 360, 250)))
    assert not effort[:120].any()
    assert (effort[120:] > 0).mean() == pytest.approx(0.25, abs=0.015)
    assert effort[effort > 0].mean() == pytest.approx(50, rel=0.07)


def test_small_scale_catch_is_spread_whole_and_held_level_before_its_data():
    fleet = GROUNDS | {"centre": [0, 180], "sd_degrees": 4, "log_tonnes_per_month": np.log([100, 400])}
    effort = small_scale_effort(fleet, YEARS)
    np.testing.assert_allclose(effort[:120].sum(axis=1), 100)
    assert (effort[0] > 0).sum() == 12
