import numpy as np

from schoolsim.report import fisheries
from tests.report.folders import AWKWARD_NAMES, legend_of

YEARS = np.arange(2000, 2002, 0.25)


def test_catch_is_summed_by_year_in_a_panel_for_each_fishery():
    tonnes = np.arange(8.0)[None, :, None] * np.arange(17)
    figure = fisheries.catch.maker(YEARS, [f"F{number}" for number in range(17)], tonnes)
    assert figure.axes[16].get_title("left") == "F16"
    assert figure.axes[16].lines[0].get_ydata().tolist() == [16 * 6, 16 * 22]
    assert figure.axes[0].texts[0].get_text() == "no catch"


def test_length_panels_show_percentages_or_say_what_is_lacking():
    caught, sampled = np.array([[[5.0, 5], [5, 5], [0, 0]]]), np.array([[[1.0, 3], [0, 0], [0, 0]]])
    full, *empty = fisheries.length_frequencies.maker(list("abc"), np.array([1.0, 3]), caught, sampled).axes
    assert full.lines[0].get_ydata().tolist() == [25, 75]
    assert [axes.texts[0].get_text() for axes in empty] == ["no samples", "no catch"]


def test_shared_curves_are_one_line_and_names_are_shown_as_given():
    names = ["a", *AWKWARD_NAMES[1:2], "b"]
    figure = fisheries.selectivity.maker(names, np.array([1.0, 3]), np.array([[0, 1], [1, 0], [0, 1]]))
    figure.draw_without_rendering()
    assert legend_of(figure) == ["a, b", names[1]]


def test_indices_are_relative_and_skip_zones_without_any():
    index = np.full((1, 8, 2), np.nan)
    index[0, :2, 1] = 10, 30
    (axes,) = fisheries.indices.maker(YEARS, np.array([1, 2]), index, None).axes
    assert axes.get_title("left") == "Zone 2"
    assert axes.lines[0].get_ydata()[:2].tolist() == [0.5, 1.5]
