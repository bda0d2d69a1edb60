import numpy as np
import pytest

import schoolsim
from schoolsim.models.schools.observation.cell_noise import blurred, luck
from tests.builders import box


def test_the_noise_keeps_the_mean_and_halves_its_variance_with_16_times_the_effort():
    effort = np.tile([1.0, 16.0], 50_000)
    drawn = luck(np.random.default_rng(1), effort, np.zeros(len(effort), int), 0.12).reshape(-1, 2)
    assert drawn.mean(axis=0) == pytest.approx(1, abs=0.01)
    assert drawn[:, 0].var() / drawn[:, 1].var() == pytest.approx(2, rel=0.05)


def test_blurring_keeps_a_steady_gradient_and_each_fishery_to_itself():
    cell, fishery, effort = np.tile(np.arange(30), 2), np.repeat([0, 1], 30), np.tile([1.0, 7.0], 30)
    catch = np.where(fishery, 3, cell) * effort
    (seen,) = blurred(catch[None], effort, fishery, cell, box(0, 100, 5, 1, 30))
    assert seen[6:24] == pytest.approx(catch[6:24]) and seen[30:] == pytest.approx(catch[30:])


def test_tropical_longline_records_are_about_as_noisy_as_wcpfcs():
    """There under 0.5% have no yellowfin, and the SD about the effects of cell and quarter is 0.6."""
    data = schoolsim.observe(schoolsim.simulate(schoolsim.load_scenario("wcpo-5", {"sampling.by_cell": True})))
    rows = data[["record_cell", "record_time", "record_fishery", "record_effort", "record_catch_numbers"]].to_pandas()
    is_longline = data.fishery_gear.values[rows.record_fishery - 1] == "longline"
    rows = rows[is_longline & (np.abs(data.cell_lat.values[rows.record_cell - 1]) < 15)]
    assert (rows.record_catch_numbers == 0).mean() < 0.03
    left = np.log(rows.record_catch_numbers.where(rows.record_catch_numbers > 0) / rows.record_effort)
    for by in [rows.record_cell, rows.record_time.dt.to_period("Q")] * 10:
        left -= left.groupby(by).transform("mean")
    assert 0.6 / 1.5 < left.std() < 0.6 * 1.5
