"""How soon tagged fish mix with the others."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.report.drawing import BLUE, GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.reading import YEARS, each, first

QUARTERS_SHOWN = 9
_RANGE = (1 / 16, 16)


@exhibit(
    "Tag mixing",
    "The harvest rate of tagged fish over that of untagged fish of their age and sex in the zone that they are in, by "
    "zone of release. Tags that have mixed lie at 1. The realisations are pooled.",
    years=YEARS,
    released=first("tag_group_time", "tag_group"),
    zone=first("tag_group_zone", "tag_group"),
    mixing=each("tag_mixing", "tag_group time"),
    if_mixed=each("tag_harvest_if_mixed", "tag_group time"),
)
def tag_mixing(years: Floats, released: Floats, zone: Ints, mixing: Floats, if_mixed: Floats) -> Figure | None:
    if not np.isfinite(mixing).any():
        return None
    liberty = np.arange(QUARTERS_SHOWN)
    quarter = np.searchsorted(years, released)[:, None] + liberty
    taken, expected = (
        np.take_along_axis(np.pad(fish.sum(axis=0), [(0, 0), (0, QUARTERS_SHOWN)]), quarter, axis=1)
        for fish in (np.nan_to_num(mixing) * if_mixed, if_mixed)
    )
    zones = np.unique(zone)
    figure, grid = panels(len(zones), "Quarters after that of release", "Tagged / untagged harvest rate")
    for axes, number in zip(grid, zones, strict=True):
        own = zone == number
        groups = np.column_stack([ratio(taken[own], expected[own]).clip(*_RANGE), np.full(own.sum(), np.nan)])
        axes.plot(np.tile([*liberty, np.nan], own.sum()), groups.ravel(), color=BLUE, alpha=0.25, linewidth=0.7)
        axes.plot(liberty, ratio(taken[own].sum(axis=0), expected[own].sum(axis=0)).clip(*_RANGE), color="black")
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.set_yscale("log", base=4)
        axes.set(xlim=(0, liberty[-1]), ylim=_RANGE)
        axes.set_yticks([1 / 16, 1 / 4, 1, 4, 16], ["1/16", "1/4", "1", "4", "16"])
        name_panel(axes, f"Zone {number}")
    legend(
        figure, [(Line2D([], [], color=BLUE, alpha=0.4), "Each group"), (Line2D([], [], color="black"), "All groups")]
    )
    return figure
