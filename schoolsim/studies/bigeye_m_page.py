"""The page of bigeye-m-uncertainty: Figures 3-5 of Pallarés et al., for each error and quantity."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from schoolsim.arrays import Floats
from schoolsim.batch.folder import RunFolder
from schoolsim.report import drawing
from schoolsim.report.drawing import BLUE, GREY, RED, legend, name_panel, panels
from schoolsim.report.figure_or_table import Exhibit, Table, exhibit
from schoolsim.studies.study import cell, read_runs, read_summary

_QUANTITIES = {"recruitment": ("Recruitment", "fish"), "spawning_biomass": ("Spawning biomass", "t")}
_DOTS: dict[str, Any] = {"linestyle": "", "marker": ".", "markersize": 2, "color": BLUE, "alpha": 0.4}
_LINE: dict[str, Any] = {"color": GREY, "linewidth": 0.8}


def by_run(rows: pd.DataFrame, column: str) -> Floats:
    """One case's values by (run, year)."""
    return rows.pivot(index="run", columns="year", values=column).to_numpy()


@exhibit(
    "Estimate / base case",
    "Over all years of the converged runs, with the skewness and lag-1 correlation of the standardised residuals. "
    "XSA does not use weights, so error in them leaves recruitment alone.",
    summary=read_summary,
)
def ratios(summary: pd.DataFrame) -> Table:
    rows = [
        [
            f"{_QUANTITIES[row.quantity][0]}: {row.case}",
            str(row.fits),
            *map(cell, (row.mean, row.sd, row.skewness, row.lag_1)),
        ]
        for row in summary.sort_values("quantity", kind="stable").itertuples()
    ]
    return Table(["Quantity and error", "Runs", "Mean", "SD", "Skewness", "Lag 1"], rows, [])


@exhibit("The base case", "XSA on the true data, beside the operating model.", runs=read_runs)
def base_case(runs: pd.DataFrame) -> Figure:
    figure, all_axes = panels(2, "Year", "")
    for axes, (quantity, (title, unit)) in zip(all_axes, _QUANTITIES.items(), strict=True):
        rows = runs[runs["quantity"] == quantity].drop_duplicates("year")
        size, unit = drawing.in_units(rows["truth"].to_numpy(), unit)
        (true,) = axes.plot(rows["year"], rows["truth"] / size, color=GREY, linestyle="--")
        (base,) = axes.plot(rows["year"], rows["base"] / size, color=RED)
        name_panel(axes, f"{title} ({unit})", longest=50)
        drawing.from_zero(axes)
    legend(figure, [(true, "Operating model"), (base, "XSA without error")])
    return figure


def _case(error_in: str, quantity: str, folder: RunFolder) -> pd.DataFrame | None:
    runs = read_runs(folder)
    rows = runs[(runs["error_in"] == error_in) & (runs["quantity"] == quantity) & runs["residual"].notna()]
    return None if rows.empty else rows


def _diagnostics(rows: pd.DataFrame) -> Figure:
    """A row of panels for each CV, on the same scales."""
    levels = rows.groupby("cv")
    figure, grid = panels(4 * len(levels), "", "", height=1.8)
    size, unit = drawing.in_units(rows["estimate"].to_numpy(), _QUANTITIES[rows["quantity"].iloc[0]][1])
    reach = 1.05 * max(rows["residual"].abs().max(), 3)
    for place, (cv, own) in enumerate(levels):
        series, by_year, qq, lag = grid[4 * place : 4 * place + 4]
        years, residuals = np.unique(own["year"]), by_run(own, "residual")
        series.plot(years, by_run(own, "estimate").T / size, color=BLUE, linewidth=0.4, alpha=0.3, rasterized=True)
        series.plot(years, by_run(own, "base")[0] / size, color=RED, linewidth=1.2)
        series.set_ylim(0, 1.05 * rows["estimate"].max() / size)
        name_panel(series, f"CV {cv:.0%}: {unit}")
        _dots(by_year, own["year"].to_numpy(), own["residual"].to_numpy(), reach, "Residual by year")
        normal = ndtri((np.arange(residuals.size) + 0.5) / residuals.size)
        _dots(qq, normal, np.sort(residuals, axis=None), reach, "On normal quantiles")
        qq.plot(normal[[0, -1]], normal[[0, -1]], **_LINE)
        _dots(lag, residuals[:, :-1].ravel(), residuals[:, 1:].ravel(), reach, "On the year before's")
        lag.set_xlim(-reach, reach)
    return figure


def _dots(axes: Axes, x: Floats, y: Floats, reach: float, title: str) -> None:
    axes.plot(x, y, rasterized=True, **_DOTS)
    axes.axhline(0, **_LINE)
    axes.set_ylim(-reach, reach)
    name_panel(axes, title)


def _histograms(rows: pd.DataFrame) -> Figure:
    levels = rows.groupby("cv")
    figure, all_axes = panels(len(levels), "Standardised residual", "Density", height=1.8)
    reach = np.ceil(max(rows["residual"].abs().max(), 4))
    edges, x = np.linspace(-reach, reach, 41), np.linspace(-reach, reach, 200)
    for axes, (cv, own) in zip(all_axes, levels, strict=True):
        axes.stairs(np.histogram(own["residual"], edges, density=True)[0], edges, fill=True, color=BLUE, alpha=0.5)
        (normal,) = axes.plot(x, np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi), **_LINE)
        name_panel(axes, f"CV {cv:.0%}")
    legend(figure, [(normal, "Standard normal")])
    return figure


def _figures(error_in: str, quantity: str) -> list[Exhibit]:
    name, title = f"{quantity}_{error_in.lower().replace(' ', '_')}", _QUANTITIES[quantity][0]
    sources = {"rows": partial(_case, error_in, quantity)}
    caption = "Each run (blue) and the base case (red); then the standardised residuals, their QQ and lag-1 plots."
    return [
        Exhibit(name, f"{title}, with error in {error_in}", caption, sources, _diagnostics),
        Exhibit(f"{name}_histograms", "Histograms", "Of the same residuals.", sources, _histograms),
    ]


SECTIONS = {
    "Summary": [ratios, base_case],
    "Error in M": [*_figures("M", "recruitment"), *_figures("M", "spawning_biomass")],
    "Error in weight": _figures("weight", "spawning_biomass"),
    "Error in both": _figures("M and weight", "spawning_biomass"),
}
