import numpy as np
import pytest

import schoolsim
from tests.oceans import scenario_of


def mean(series, first, last):
    return float(series.sel(time=slice(str(first), str(last))).mean())


@pytest.mark.parametrize(
    ("windows", "sb_from", "f0", "f"),
    [
        ({}, 1972, (1965, 1974), (1971, 1974)),
        (
            {"sb_recent_years": 1, "sb_f0_years": 99, "f_recent_years": 2, "lag_years": 0},
            1975,
            (1962, 1975),
            (1974, 1975),
        ),
    ],
)
def test_the_three_ratios_have_their_windows(windows, sb_from, f0, f):
    truth = schoolsim.simulate(scenario_of("wcpo-3", 14, reference_points=windows))
    recent = mean(truth.spawning_biomass.sum("zone"), sb_from, 1975)
    assert truth.sb_recent_over_sb_f0 == pytest.approx(recent / mean(truth.unfished_spawning_biomass.sum("zone"), *f0))
    assert truth.sb_recent_over_sb_msy == pytest.approx(recent / float(truth.sb_msy))
    assert truth.f_recent_over_f_msy == pytest.approx(mean(truth.f_over_f_msy, *f))


def test_each_stock_has_its_own_and_seasons_count_by_their_length():
    truth = schoolsim.simulate(schoolsim.load_scenario("atlantic-tropical", {"time.last_year": 1990}))
    expected = np.average(truth.sb_over_sb_msy[-12:], axis=0, weights=[3, 6, 3] * 4)
    assert truth.sb_recent_over_sb_msy.values == pytest.approx(expected)
