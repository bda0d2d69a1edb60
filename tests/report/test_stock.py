import numpy as np

from schoolsim.report import stock
from tests.report.folders import legend_of

YEARS = np.arange(2000, 2002, 0.25)


def test_biomass_is_drawn_in_the_unit_on_its_axis():
    figure = stock.biomass.maker(YEARS, np.full((1, 8), 3e6), np.full((1, 8), 4e6), None)
    lines = dict(zip(legend_of(figure), (line.get_ydata()[0] for line in figure.axes[0].lines), strict=True))
    assert lines == {"Total, unfished": 4, "Total, fished": 3}
    assert figure.get_supylabel() == "Biomass (million t)"


def test_fishing_mortality_is_the_mean_of_the_last_year():
    fishing = np.arange(8.0)[None, :, None] * [1, 2]
    figure = stock.mortality.maker(YEARS, np.array([1, 2]), np.ones((1, 2)), fishing)
    assert figure.axes[0].lines[1].get_ydata().tolist() == [5.5, 11]
    assert figure.get_supylabel() == "Mortality (per quarter)"
