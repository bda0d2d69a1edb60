"""What the fisheries catch, and what is seen of it."""

from collections.abc import Sequence
from itertools import cycle, product

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.report import drawing
from schoolsim.report.drawing import BLUE, GREEN, ORANGE, PINK, RED, SKY, band, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.reading import FISHERIES, YEARS, each, first, total

_LENGTHS = first("length", "length")


@exhibit(
    "Catch by fishery",
    "True catch in each year, with each fishery on its own scale.",
    years=YEARS,
    names=FISHERIES,
    tonnes=total("catch", "time fishery"),
)
def catch(years: Floats, names: Sequence[str], tonnes: Floats) -> Figure:
    mid_years, annual = drawing.sum_by_year(years, tonnes)
    size, unit = drawing.in_units(annual, "t")
    figure, grid = panels(len(names), "Year", f"Catch ({unit} a year)")
    for axes, name, own in zip(grid, names, np.moveaxis(annual, -1, 0), strict=True):
        band(axes, mid_years, own / size)
        name_panel(axes, name)
        drawing.over_years(axes, years)
        if not own.any():
            drawing.say(axes, "no catch")
    return figure


@exhibit(
    "Length frequencies",
    "Lengths in each fishery's samples against those in its true catch, each added up over the whole run.",
    names=FISHERIES,
    length_cm=_LENGTHS,
    caught=total("catch_at_length", "fishery length"),
    sampled=total("length_frequency", "fishery length", file="observed.nc", optional=True),
)
def length_frequencies(
    names: Sequence[str], length_cm: Floats, caught: Floats, sampled: Floats | None
) -> Figure | None:
    if not caught.any():
        return None
    true, seen = (
        100 * ratio(fish, fish.sum(axis=-1, keepdims=True))
        for fish in (caught, np.zeros_like(caught) if sampled is None else sampled)
    )
    figure, grid = panels(len(names), "Fork length (cm)", "Fish in the length bin (%)")
    for fishery, (axes, name) in enumerate(zip(grid, names, strict=True)):
        axes.fill_between(length_cm, drawing.median(true[:, fishery]), step="mid", color="0.8", linewidth=0)
        if np.isfinite(seen[:, fishery]).any():
            band(axes, length_cm, seen[:, fishery])
        else:
            drawing.say(axes, "no samples" if caught[:, fishery].any() else "no catch")
        name_panel(axes, name)
        axes.set_xlim(0, length_cm[-1] + length_cm[0])
        drawing.from_zero(axes)
    legend(figure, [(Patch(color="0.8"), "True catch"), (Line2D([], [], color=BLUE), "Samples")])
    return figure


@exhibit(
    "Selectivity",
    "Relative chance of capture at length, with one line for fisheries that share a curve.",
    names=FISHERIES,
    length_cm=_LENGTHS,
    curves=first("selectivity", "fishery length"),
)
def selectivity(names: Sequence[str], length_cm: Floats, curves: Floats) -> Figure:
    sharing: dict[tuple[float, ...], list[str]] = {}
    for name, curve in zip(names, curves, strict=True):
        sharing.setdefault(tuple(curve), []).append(drawing.shortened(name, 24))
    labels = [_in_lines(group) for group in sharing.values()]
    height = max(2.8, sum(0.07 + 0.17 * len(label.splitlines()) for label in labels))
    figure, (axes,) = panels(1, "Fork length (cm)", "Selectivity (relative)", height=height, right=3.0)
    styles = cycle(product(["-", "--", ":", "-."], [BLUE, ORANGE, GREEN, "black", RED, SKY, PINK]))
    lines = [
        axes.plot(length_cm, curve, color=colour, linestyle=dashes)[0]
        for curve, (dashes, colour) in zip(sharing, styles, strict=False)
    ]
    legend(axes, list(zip(lines, labels, strict=True)), loc="center left", bbox_to_anchor=(1.01, 0.5))
    drawing.from_zero(axes)
    return figure


def _in_lines(names: list[str], width: int = 26) -> str:
    lines = [names[0]]
    for name in names[1:]:
        if len(lines[-1]) + len(name) + 2 <= width:
            lines[-1] += f", {name}"
        else:
            lines.append(name)
    return ",\n".join(lines)


@exhibit(
    "Abundance indices",
    "Reported catch rates in each zone that has an index, each divided by its own mean; gaps have no report.",
    years=YEARS,
    zones=first("zone", "zone"),
    index=each("index", "time zone", file="observed.nc"),
    nominal=each("nominal_index", "time zone", file="observed.nc", optional=True),
)
def indices(years: Floats, zones: Ints, index: Floats, nominal: Floats | None) -> Figure | None:
    shown = np.flatnonzero((index > 0).any(axis=(0, 1)))
    if not len(shown):
        return None
    figure, grid = panels(len(shown), "Year", "Catch rate / its mean", columns=2)
    series = [("Index", index, BLUE)]
    if nominal is not None:
        series = [("Nominal", nominal, ORANGE), ("Area-weighted", index, BLUE)]
    for axes, zone in zip(grid, shown, strict=True):
        lines = [
            (band(axes, years, _over_own_mean(rates[..., zone]), colour, linewidth=1), name)
            for name, rates, colour in series
        ]
        name_panel(axes, f"Zone {zones[zone]}")
        drawing.over_years(axes, years)
    legend(figure, lines)
    return figure


def _over_own_mean(rates: Floats) -> Floats:
    return ratio(rates, ratio(np.nansum(rates, axis=1), np.isfinite(rates).sum(axis=1))[:, None])


_INDICES = {
    "nominal": "nominal_index",
    "area_weighted": "index",
    "standardised": "standardised_index",
    "given": "given_index",
}


@exhibit(
    "Indices against the truth",
    "The SD of the log of each index over the true abundance, within a realisation, as the mean over realisations.",
    true=each("true_index", "time zone"),
    **{kind: each(name, "time zone", file="observed.nc", optional=True) for kind, name in _INDICES.items()},
)
def index_errors(true: Floats, **indices: Floats | None) -> Table:
    rows = []
    for kind, index in indices.items():
        if index is not None:
            errors = np.ma.log(np.ma.masked_invalid(ratio(index, true))).std(axis=1).mean(axis=0).filled(np.nan)
            rows.append([kind.replace("_", "-").capitalize(), *(f"{one:.2f}" if one >= 0 else "" for one in errors)])
    return Table(["Index", *(f"Zone {zone + 1}" for zone in range(true.shape[-1]))], rows, [])


@exhibit(
    "Catch that was not taken",
    "The fisheries whose given catch needed more than fishing.highest_f_per_month, over all realisations.",
    names=first("fishery", "fishery"),
    tonnes=total("catch", "time fishery"),
    shortfall=each("catch_shortfall", "time fishery"),
)
def catch_shortfall(names: Sequence[str], tonnes: Floats, shortfall: Floats) -> Table | None:
    rows = [
        [str(name), f"{share_not_taken(taken, short):.2%}", f"{np.count_nonzero(short) / len(short.T):.1f}"]
        for name, taken, short in zip(names, tonnes.T, shortfall.T, strict=True)
        if short.any()
    ]
    return Table(["Fishery", "Share not taken", "Quarters short, in a realisation"], rows, []) if rows else None
