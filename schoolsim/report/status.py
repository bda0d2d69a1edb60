"""The true reference points, and the stock's state against them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from schoolsim.arrays import Floats, Ints
from schoolsim.datasets.recent import RATIOS
from schoolsim.report import drawing
from schoolsim.report.drawing import BLUE, GREY, ORANGE, RED, YELLOW, band, legend, median, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.reading import STOCKS, YEARS, Need, each, first

_TRUTHS = {
    **RATIOS,
    "msy": "MSY (t a year)",
    "b_msy": "Bmsy (t)",
    "sb_msy": "Spawning Bmsy (t)",
    "f_msy": "Fmsy (MSY / Bmsy, per year)",
    "b_over_b_msy": "B / Bmsy, mean of {year}",
    "f_over_f_msy": "F / Fmsy, mean of {year}",
    "q1": "Q1 (final biomass / initial biomass)",
    "q2": "Q2 (final biomass / unfished biomass)",
}
_SERIES = ("b_over_b_msy", "f_over_f_msy")
_TRUTHS_CAPTION = "What an assessment of these data should find."


def _truth_needs(by: str) -> dict[str, Need]:
    names = (*_TRUTHS, "msy_at_limit")
    return {name: each(name, f"time {by}" if name in _SERIES else by, optional=True) for name in names}


@exhibit("Key truths", _TRUTHS_CAPTION, years=YEARS, **_truth_needs(""))
def key_truths(years: Floats, **truths: Floats | None) -> Table | None:
    return _truth_table(years, [""], {name: one[..., None] for name, one in truths.items() if one is not None})


@exhibit("Key truths by stock", _TRUTHS_CAPTION, years=YEARS, stocks=STOCKS, **_truth_needs("stock"))
def key_truths_by_stock(years: Floats, stocks: Sequence[str] | Ints, **truths: Floats | None) -> Table | None:
    known = {name: one for name, one in truths.items() if one is not None}
    return _truth_table(years, [f"{stock}: " for stock in stocks], known)


def _truth_table(years: Floats, stocks: list[str], truths: dict[str, Floats]) -> Table | None:
    """The last axis of each truth is the stock."""
    last_year = int(years[-1])
    final = {
        name: drawing.mean_of_last_year(years, values) if name in _SERIES else values
        for name, values in truths.items()
        if name in _TRUTHS
    }
    if not final:
        return None
    count = len(next(iter(final.values())))
    columns, levels = (["Median", "Lowest", "Highest"], [50, 0, 100]) if count > 1 else (["Value"], [50])
    rows = [
        [stock + _TRUTHS[name].format(year=last_year), *map(number_text, drawing.percentiles(values[:, place], levels))]
        for place, stock in enumerate(stocks)
        for name, values in final.items()
    ]
    middles = (
        {name: drawing.percentiles(values[:, place], [50])[0] for name, values in final.items()}
        for place in range(len(stocks))
    )
    sentences = [stock + said for stock, one in zip(stocks, middles, strict=True) if (said := _status(one, last_year))]
    return Table(["Quantity", *columns], rows, _warnings(truths, count), sentences)


def _status(truths: dict[str, float], year: int) -> str:
    known, said = {name: value for name, value in truths.items() if np.isfinite(value)}, []
    if "b_over_b_msy" in known and "f_over_f_msy" in known:
        biomass, fishing = known["b_over_b_msy"], known["f_over_f_msy"]
        said.append(
            f"In {year} the true stock is {'' if biomass < 1 else 'not '}overfished (B / Bmsy is {biomass:.2f}), and "
            f"{'' if fishing > 1 else 'no '}overfishing is going on (F / Fmsy is {fishing:.2f})."
        )
    if "sb_recent_over_sb_f0" in known:
        said.append(f"Its recent spawning biomass is {known['sb_recent_over_sb_f0']:.0%} of what it would be unfished.")
    if "msy" in known:
        said.append(f"It could sustain a yield of {number_text(known['msy'])} t a year.")
    return " ".join(said)


def _warnings(truths: dict[str, Floats], count: int) -> list[str]:
    warnings = []
    if "msy_at_limit" in truths and (capped := truths["msy_at_limit"].any(axis=1).sum()):
        warnings.append(
            f"In {capped} of {count} realisations, yield was still rising at the highest fishing mortality tried. "
            "There, MSY and all that rests on it mark the end of the search, not the top of the yield curve."
        )
    if "msy" in truths and (undefined := np.isnan(truths["msy"]).any(axis=1).sum()):
        warnings.append(
            f"MSY is undefined in {undefined} of {count} realisations: "
            "there was no fishing in the years that it rests on, or no yield can be sustained."
        )
    return warnings


def number_text(value: float) -> str:
    if not np.isfinite(value):
        return "undefined"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


@exhibit(
    "Yield curve",
    "Long-run yield as recent fishing is scaled up and down. Where the scale is fishing mortality at age, it is not "
    "one of effort: more effort on the same grounds meets fewer fish.",
    method=first("reference_points", optional=True),
    multiple=first("yield_point", "yield_point"),
    tonnes=each("yield_curve", "yield_point"),
    msy_multiplier=each("msy_multiplier", optional=True),
)
def yield_curve(
    multiple: Floats, tonnes: Floats, msy_multiplier: Floats | None, method: str | None = None
) -> Figure | None:
    if not np.isfinite(tonnes).any():
        return None
    size, unit = drawing.in_units(tonnes, "t")
    scaled = "Effort" if method == "projection" else "Fishing mortality at age"
    figure, (axes,) = panels(1, f"{scaled} / that which gives MSY", f"Yield ({unit} a year)")
    entries = [
        (band(axes, multiple, tonnes / size), "Equilibrium yield"),
        (axes.axvline(1, color=GREY, linestyle=":"), "MSY"),
    ]
    if msy_multiplier is not None:
        recent = float(1 / median(msy_multiplier))
        entries.append((axes.axvline(recent, color=RED, linestyle="--"), f"Recent fishing ({recent:.2g})"))
    legend(figure, entries)
    axes.set_xlim(left=0)
    drawing.from_zero(axes)
    return figure


@exhibit(
    "Kobe plot",
    "The stock's true path by annual means: overfished to the left of 1, and undergoing overfishing above 1.",
    years=YEARS,
    biomass=each("b_over_b_msy", "time"),
    fishing=each("f_over_f_msy", "time"),
)
def kobe(years: Floats, biomass: Floats, fishing: Floats) -> Figure | None:
    biomass, fishing = drawing.mean_by_year(years, biomass), drawing.mean_by_year(years, fishing)
    if not np.isfinite(biomass + fishing).any():
        return None
    figure, (axes,) = panels(1, "B / Bmsy", "F / Fmsy", height=4.2)
    x, y = median(biomass), median(fishing)
    entries = [
        (axes.plot(x, y, ".-", color=GREY, linewidth=1)[0], "Median by year" if len(biomass) > 1 else "By year"),
        (axes.plot(x[0], y[0], "s", color="white", markeredgecolor="black", markersize=8)[0], f"{int(years[0])}"),
        (axes.plot(x[-1], y[-1], "D", color="black", markersize=7, zorder=4)[0], f"{int(years[-1])}"),
    ]
    if len(biomass) > 1:
        (ends,) = axes.plot(biomass[:, -1], fishing[:, -1], "o", color=BLUE, markersize=4, alpha=0.7)
        entries.append((ends, f"Each realisation in {int(years[-1])}"))
    kobe_quadrants(axes)
    legend(figure, entries)
    return figure


def kobe_quadrants(axes: Axes) -> None:
    """Colours the background, once the data are drawn."""
    right, top = max(2, 1.08 * axes.dataLim.x1), max(2, 1.08 * axes.dataLim.y1)
    quadrants = [(0, 1, 1, top, RED), (1, 1, right, top, ORANGE), (0, 0, 1, 1, YELLOW), (1, 0, right, 1, drawing.GREEN)]
    for west, south, east, north, colour in quadrants:
        axes.add_patch(Rectangle((west, south), east - west, north - south, color=colour, alpha=0.22, linewidth=0))
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.axvline(1, color=GREY, linewidth=0.8)
    axes.set(xlim=(0, right), ylim=(0, top))
