import numpy as np
import pytest

from schoolsim.report import maps
from tests.oceans import grid_of

GRID = grid_of("~# ~~", lon_west=175.0)
CELLS = {"lat": GRID.lat, "lon": GRID.lon, "zone": GRID.zone + 1, "size_degrees": 5.0}


def test_density_is_kilograms_per_square_kilometre_across_the_date_line():
    axes = maps.density_map.maker((GRID.area_km2 * [1, 2, 3] / 1000)[None], **CELLS).axes[0]
    np.testing.assert_allclose(axes.images[1].get_array().filled(-1), [[1, 2], [3, -1]])
    assert axes.get_xlim() == (175, 185)


def test_effort_is_a_share_of_each_gear_that_fished():
    effort = np.array([[[1.0, 0, 0], [0, 0, 0], [0, 3, 0]]])
    axes, _ = maps.effort_map.maker(["purse_seine", "longline", "purse_seine"], effort, **CELLS).axes
    assert axes.get_title("left") == "Purse seine"
    assert axes.images[1].get_array().filled(-1).tolist() == [[25, 75], [-1, -1]]


def test_a_tag_runs_from_its_cell_to_its_recapture():
    figure = maps.tag_displacements.maker(np.array([2]), np.array([-1.0]), np.array([176.0]), **CELLS)
    assert figure.axes[0].lines[1].get_xydata()[:2].tolist() == [[182.5, -7.5], [176, -1]]


def test_the_great_circle_passes_over_the_pole():
    assert maps.great_circle_km(45.0, 10.0, 45.0, 190.0) == pytest.approx(6371 * np.pi / 2)
