import numpy as np
import pytest

from schoolsim.models.schools.inputs.stand_in.squares import base_grid
from schoolsim.models.schools.inputs.stand_in.tags import cruise_shares, length_shares, stand_in_releases
from tests.builders import box


def test_a_cruise_peaks_in_its_quarter_and_keeps_its_share():
    shares = cruise_shares([[1990.375, 0.3]], 0.25)
    assert shares.sum() == pytest.approx(0.3)
    np.testing.assert_allclose(shares[4:7] / shares[5], [0.5, 1, 0.5])


def test_a_length_mode_is_lognormal():
    length_cm = np.arange(0.5, 200)
    assert length_shares([[50, 0.2, 1]], length_cm) @ length_cm == pytest.approx(50 * np.exp(0.2**2 / 2))


def test_releases_are_in_a_few_tropical_cells_a_month():
    grid, releases = base_grid(), stand_in_releases(base_grid())
    assert np.abs(grid.lat[releases.cell]).max() < 20
    assert 25 <= len(set(zip(grid.zone[releases.cell], releases.month // 3, strict=True))) <= 40
    assert max(len(set(releases.cell[releases.month == month])) for month in set(releases.month)) <= 15


@pytest.mark.parametrize("size", [1, 2.5, 10, 20])
def test_any_grid_over_the_box_takes_every_fish(size):
    releases = stand_in_releases(box(-40, 110, size, round(80 / size), round(100 / size)))
    assert releases.count[releases.cell >= 0].sum() == pytest.approx(40_000)


def test_regions_beyond_a_small_grid_are_off_it():
    releases = stand_in_releases(box(-10, 170, 5, 4, 8))
    assert 0.05 < releases.count[releases.cell >= 0].sum() / 40_000 < 0.1
