"""What the figures share: colours, panels, bands and units."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from schoolsim.arrays import Floats

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, YELLOW, GREY = "#56B4E9", "#CC79A7", "#F0E442", "#555555"
BAND_PERCENTILES = (5, 95)
WIDTH_INCHES = 10.0

_STYLE = {
    "axes.formatter.limits": (-4, 7),
    "axes.formatter.useoffset": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # a fixed place spares measuring every tick label
    "legend.frameon": False,
    "svg.fonttype": "none",  # the browser sets the text, so it can show any script
    "svg.hashsalt": "schoolsim",
}


@contextmanager
def house_style() -> Iterator[None]:
    """Sets the user's matplotlib settings aside, and puts them back."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


class Ticks(MaxNLocator):
    """Only ticks that are in view: making ticks is the largest cost of a figure."""

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        margin = 1e-9 * abs(vmax - vmin)
        return [tick for tick in super().tick_values(vmin, vmax) if vmin - margin <= tick <= vmax + margin]


def panels(
    count: int,
    x_label: str,
    y_label: str,
    *,
    columns: int = 4,
    height: float | None = None,
    right: float = 0.25,
    top: float = 0.65,
) -> tuple[Figure, list[Axes]]:
    """A figure of equal panels, with room above for a legend.

    Sizes are inches. They are fixed, because a layout engine would cost more than all the drawing.
    """
    rows = -(-count // columns)
    columns = -(-count // rows)
    height = height or (2.8 if rows == 1 else 1.25)
    left, bottom, across, down = 0.9, 0.6, 0.6, 0.6
    width = (WIDTH_INCHES - left - right - across * (columns - 1)) / columns
    whole_height = bottom + top + rows * height + (rows - 1) * down
    figure = Figure(figsize=(WIDTH_INCHES, whole_height))
    for place in range(count):
        row, column = divmod(place, columns)
        x, y = left + column * (width + across), bottom + (rows - 1 - row) * (height + down)
        axes = figure.add_axes((x / WIDTH_INCHES, y / whole_height, width / WIDTH_INCHES, height / whole_height))
        axes.xaxis.set_major_locator(Ticks(8 if columns == 1 else 4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(Ticks(6, steps=[1, 2, 5, 10]) if height > 2 else Ticks(3, steps=[1, 2, 4, 5, 10]))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_label_coords(0, 0)  # a fixed place, as for titles
    middle_x, middle_y = (1 + (left - right) / WIDTH_INCHES) / 2, (1 + (bottom - top) / whole_height) / 2
    figure.supxlabel(x_label, x=middle_x, y=0.08 / whole_height, fontsize=10)
    figure.supylabel(y_label, x=0.01, y=middle_y, fontsize=10)
    return figure, list(figure.axes)


def name_panel(axes: Axes, name: str, longest: int = 24) -> None:
    axes.set_title(shortened(name, longest), loc="left", parse_math=False)


def shortened(name: str, longest: int) -> str:
    """Keeps both ends, since names often differ only in the last letters."""
    return name if len(name) <= longest else f"{name[: longest // 2]}…{name[1 - longest // 2 :]}"


def say(axes: Axes, words: str) -> None:
    axes.text(0.98, 0.95, words, transform=axes.transAxes, ha="right", va="top", color=GREY)


def legend(owner: Figure | Axes, entries: Sequence[tuple[Artist, str]], **options: Any) -> None:
    """Shows names as they are, though matplotlib hides one that starts with _ and reads $ as mathematics."""
    if isinstance(owner, Figure):
        options = {"loc": "upper center", "ncols": len(entries)} | options
    box = owner.legend([handle for handle, _ in entries], ["name"] * len(entries), **options)
    for text, (_, name) in zip(box.get_texts(), entries, strict=True):
        text.set(text=name, parse_math=False)


def percentiles(values: Floats, levels: Sequence[float], weights: Floats | None = None) -> Floats:
    """Across realisations, leaving out those that are missing."""
    if weights is not None and np.ptp(weights) and not np.isnan(values).any():
        return np.percentile(values, levels, axis=0, weights=weights, method="inverted_cdf")
    if len(values) == 1:
        return np.repeat(values, len(levels), axis=0)
    if not np.isnan(values).any():
        return np.percentile(values, levels, axis=0)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "All-NaN slice")
        return np.nanpercentile(values, levels, axis=0)


def median(values: Floats) -> Floats:
    return percentiles(values, [50])[0]


def band(
    axes: Axes, x: Floats, values: Floats, colour: str = BLUE, weights: Floats | None = None, **style: Any
) -> Line2D:
    """The median of (realisation, x) as a line, in a band if there are several. A value between gaps is a dot."""
    middle, low, high = percentiles(values, (50, *BAND_PERCENTILES), weights)
    known = np.pad(np.isfinite(middle), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    if len(values) > 1:
        axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0)
    if alone.any():
        axes.plot(x[alone], middle[alone], ".", color=colour, markersize=4)
        if len(values) > 1:
            axes.vlines(x[alone], low[alone], high[alone], color=colour, alpha=0.25, linewidth=3)
    style.setdefault("linewidth", 1.3)
    return axes.plot(x, middle, color=colour, **style)[0]


def from_zero(axes: Axes) -> None:
    top = axes.dataLim.y1
    axes.set_ylim(0, 1.06 * top if top > 0 else 1)


def over_years(axes: Axes, years: Floats) -> None:
    """Runs the x axis over whole years, and the y axis from zero."""
    axes.set_xlim(np.floor(years[0]), np.floor(years[-1]) + 1)
    axes.locator_params(axis="x", integer=True)
    from_zero(axes)


def in_units(values: Floats, unit: str) -> tuple[float, str]:
    """A divisor that keeps tick labels short, and the unit that goes with it."""
    largest = np.max(values, initial=0, where=np.isfinite(values))
    for size, word in ((1e9, "billion"), (1e6, "million"), (1e3, "thousand")):
        if largest >= 2 * size:
            return size, f"{word} {unit}"
    return 1.0, unit


def step_name(years: Floats) -> str:
    months = round(12 * (years[1] - years[0])) if len(years) > 1 else 12
    return {1: "month", 3: "quarter", 12: "year"}.get(months, f"{months}-month step")


def sum_by_year(years: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The middle of each year, and its sum along the time axis, which is the second."""
    whole, starts = np.unique(np.floor(years), return_index=True)
    return whole + 0.5, np.add.reduceat(values, starts, axis=1)


def mean_by_year(years: Floats, values: Floats) -> Floats:
    """Of (realisation, time). Each step counts by its length."""
    return sum_by_year(years, values * _step_lengths(years))[1]


def mean_of_last_year(years: Floats, values: Floats) -> Floats:
    """Along the time axis, which is the second. A step with no value has no weight."""
    last = years >= int(years[-1])
    known = np.ma.average(np.ma.masked_invalid(values[:, last]), axis=1, weights=_step_lengths(years)[last])
    return np.ma.filled(known, np.nan)


def _step_lengths(years: Floats) -> Floats:
    return np.diff(years, append=np.floor(years[-1]) + 1)
