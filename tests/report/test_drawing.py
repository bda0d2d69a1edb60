import numpy as np
import pytest

from schoolsim.report import drawing


def test_a_band_surrounds_the_median_and_ignores_missing_realisations():
    _, (axes,) = drawing.panels(1, "x", "y")
    values = np.append(np.arange(101.0), np.nan)[:, None] * [1, 2]
    assert drawing.band(axes, np.arange(2.0), values).get_ydata().tolist() == [50, 100]
    assert set(axes.collections[0].get_paths()[0].vertices[:, 1]) == {5, 95, 10, 190}


def test_one_realisation_has_no_band_and_a_lone_value_is_a_dot():
    _, (axes,) = drawing.panels(1, "x", "y")
    drawing.band(axes, np.arange(4.0), np.array([[7, np.nan, 1, 2]]))
    assert not axes.collections
    assert axes.lines[0].get_xydata().tolist() == [[0, 7]]


@pytest.mark.parametrize("count", [1, 5, 17])
def test_panels_lie_apart_and_inside_the_figure(count):
    boxes = [axes.get_position() for axes in drawing.panels(count, "x", "y")[1]]
    assert len(boxes) == count
    assert all(box.count_overlaps(boxes) == 1 and box.min.min() > 0 and box.max.max() < 1 for box in boxes)


def test_units_follow_the_size_of_the_values():
    assert drawing.in_units(np.array([np.nan, 3e6]), "t") == (1e6, "million t")
    assert drawing.in_units(np.array([np.nan]), "t") == (1, "t")


def test_long_names_keep_both_ends():
    assert drawing.shortened("purse seine on logs, zone 4", 12) == "purse …one 4"
