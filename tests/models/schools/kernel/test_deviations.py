from functools import partial

import numpy as np
import pytest

from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.deviations import RUN_IN, recruitment_noise
from schoolsim.streams import stream
from tests.oceans import open_grid, scenario_of

GRID = open_grid(1, 4, zones=2)


def log_noise(months, realisation=1, prefix="", **settings):
    rule = scenario_of(years=37, recruitment={"sd": 0.0} | settings)
    return np.log(
        recruitment_noise(
            rule, Inputs(GRID, np.zeros((months, 4)), None, None, {}), None, partial(stream, 1, realisation), prefix
        )
    )


def test_shared_deviations_have_their_size_memory_and_reach():
    logs = log_noise(3 * 40_000, ocean_sd=0.4, zone_sd=0.3, autocorrelation=0.6, deviation_months=3)
    assert (logs[0::3] == logs[2::3]).all()
    assert (logs[:, 0] == logs[:, 1]).all()
    west, east = logs[::3, 0], logs[::3, 3]
    assert np.exp(west).mean() == pytest.approx(1, abs=0.02)
    assert west.std() == pytest.approx(0.5, rel=0.02)
    assert np.corrcoef(west[1:], west[:-1])[0, 1] == pytest.approx(0.6, abs=0.02)
    assert np.corrcoef(west, east)[0, 1] == pytest.approx(0.16 / 0.25, abs=0.02)


def test_the_run_in_leads_up_to_the_history():
    settings = {"ocean_sd": 0.5, "autocorrelation": 0.8}
    pairs = [
        (log_noise(36, one, RUN_IN, **settings)[-1, 0], log_noise(24, one, **settings)[0, 0]) for one in range(400)
    ]
    assert np.corrcoef(np.transpose(pairs))[0, 1] == pytest.approx(0.8, abs=0.06)


def test_more_years_and_shared_noise_leave_the_other_draws_alone():
    both = log_noise(48, sd=1.0, zone_sd=0.3)
    assert (both[:24] == log_noise(24, sd=1.0, zone_sd=0.3)).all()
    assert both == pytest.approx(log_noise(48, sd=1.0) + log_noise(48, zone_sd=0.3))


def test_levelled_deviations_average_one_in_each_span_of_the_history_and_are_free_after_it():
    years = np.exp(log_noise(12 * 60, ocean_sd=0.4, level_years=3))[::12, 0]
    assert years[:36].reshape(-1, 3).mean(axis=1) == pytest.approx(1)
    assert years[:36].std() > 0.2
    assert np.abs(years[39:].reshape(-1, 3).mean(axis=1) - 1).min() > 0.001
