"""Growth and mortality where they vary."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.report import drawing
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.reading import YEARS, each, first
from schoolsim.report.scores import MODEL_COLOURS


@exhibit(
    "Realised growth and mortality",
    "Length and natural mortality at age in each zone and year, over their means in the whole run, which an assessment "
    "is told. Each is the mean over the ages, by their biomass, and over the realisations.",
    years=YEARS,
    zones=first("zone", "zone"),
    length=each("realised_length", "time zone age"),
    mortality=each("realised_mortality", "time zone age"),
    mean_length=each("mean_length", "age"),
    mean_mortality=each("natural_mortality", "age"),
    numbers=each("numbers", "time zone age"),
)
def realised_biology(
    years: Floats,
    zones: Ints,
    length: Floats,
    mortality: Floats,
    mean_length: Floats,
    mean_mortality: Floats,
    numbers: Floats,
) -> Figure:
    figure, grid = panels(2, "Year", "Realised / mean of the run", columns=2)
    weight = (numbers * mean_length[:, None, None] ** 3)[..., :-1]  # the plus group's mortality has the fish that leave
    for axes, name, values, mean in zip(
        grid, ("Length", "Natural mortality"), (length, mortality), (mean_length, mean_mortality), strict=True
    ):
        relative = np.nan_to_num(values / mean[:, None, None])[..., :-1]
        (middles, total), (_, fish) = (
            drawing.sum_by_year(years, one.sum(axis=(0, 3))[None]) for one in (relative * weight, weight)
        )
        lines = [
            axes.plot(middles, series, color=colour, linewidth=1.2)[0]
            for series, colour in zip(ratio(total, fish)[0].T, cycle(MODEL_COLOURS))
        ]
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        name_panel(axes, name)
    legend(figure, [(line, f"Zone {zone}") for line, zone in zip(lines, zones, strict=True)], ncols=min(len(zones), 9))
    return figure
