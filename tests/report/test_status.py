import numpy as np

from schoolsim.report import status
from tests.report.folders import legend_of

YEARS = np.arange(2000, 2002, 0.25)


def test_the_table_gives_median_and_range_and_warns_of_doubtful_msy():
    table = status.key_truths.maker(
        YEARS,
        msy=np.array([1000, 2000, 9000, np.nan]),
        b_over_b_msy=np.tile(np.arange(8.0), (4, 1)),
        q1=np.full(4, np.nan),
        msy_at_limit=np.array([1, 1, 0, 0]),
    )
    assert table.rows[0] == ["MSY (t a year)", "2,000", "1,000", "9,000"]
    assert table.rows[1][:2] == ["B / Bmsy, mean of 2001", "5.50"]
    assert table.rows[2][1] == "undefined"
    assert "In 2 of 4 realisations, yield was still rising" in table.warnings[0]
    assert "undefined in 1 of 4" in table.warnings[1]


def test_a_sound_realisation_has_one_column_and_no_warning():
    table = status.key_truths.maker(YEARS, msy=np.array([5.0]), msy_at_limit=np.array([0]))
    assert (table.columns, table.warnings) == (["Quantity", "Value"], [])


def test_the_kobe_plot_has_biomass_across_and_fishing_up():
    figure = status.kobe.maker(YEARS, np.repeat([[3.0, 0.5]], 4, axis=1), np.repeat([[0.25, 4.0]], 4, axis=1))
    (axes,) = figure.axes
    assert axes.lines[0].get_xydata().tolist() == [[3, 0.25], [0.5, 4]]
    assert axes.get_xlim()[1] > 3 and axes.get_ylim()[1] > 4


def test_the_yield_curve_marks_recent_fishing():
    figure = status.yield_curve.maker(np.arange(3.0), np.array([[0, 2.0, 1]]), np.array([4.0]))
    assert legend_of(figure)[-1] == "Recent fishing (0.25)"
