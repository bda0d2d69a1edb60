"""Figures of how management procedures did in the closed loop."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.arrays import Floats
from schoolsim.batch.folder import RunFolder
from schoolsim.evaluation.performance import LIMIT_DEPLETION, STATISTICS, TRAJECTORIES
from schoolsim.report import drawing
from schoolsim.report.drawing import GREY, band, from_zero, legend, name_panel, panels
from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.performance import overall, read_results
from schoolsim.report.scores import MODEL_COLOURS
from schoolsim.report.status import kobe_quadrants

_SERIES = {"depletion": "Spawning biomass / unfished", "catch": "Catch ({unit})", "effort": "Effort / recent"}


def pooled_trajectories(folder: RunFolder) -> pd.DataFrame | None:
    """Without the tests of robustness."""
    table = read_results(folder, TRAJECTORIES)
    return None if table is None else table[table["weight"] > 0]


def _by_run(rows: pd.DataFrame, name: str) -> tuple[Floats, Floats, Floats]:
    """The years, the values by (run, year), and each run's weight."""
    values = rows.pivot(index=["operating_model", "realisation", "weight"], columns="year", values=name)
    return values.columns.to_numpy(), values.to_numpy(), values.index.get_level_values("weight").to_numpy()


def coloured(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    return zip(cycle(MODEL_COLOURS), (own for _, own in rows.groupby("procedure", sort=False)))


def _name_procedures(figure: Figure, rows: pd.DataFrame) -> None:
    entries = [
        (Line2D([], [], color=colour, marker="o"), drawing.shortened(own["procedure"].iloc[0], 24))
        for colour, own in coloured(rows)
    ]
    legend(figure, entries, ncols=min(len(entries), 5))


def _title(axes: Axes, stock: object, title: str) -> None:
    name_panel(axes, ": ".join(filter(None, [str(stock), title])), longest=42)


@exhibit(
    "Trajectories",
    "The history, and the future under each procedure. The dotted line is the limit of 20%.",
    table=pooled_trajectories,
)
def trajectories(table: pd.DataFrame) -> Figure:
    stocks, (size, unit) = table.groupby("stock", sort=False), drawing.in_units(table["catch"].to_numpy(), "t")
    figure, all_axes = panels(len(stocks) * len(_SERIES), "Year", "", columns=len(_SERIES), height=2.0)
    last_past = table.loc[~table["projected"], "year"].max()
    for axes, (stock, rows, name) in zip(
        all_axes, ((stock, rows, name) for stock, rows in stocks for name in _SERIES), strict=True
    ):
        past = rows[rows["year"] <= last_past].drop_duplicates(["operating_model", "realisation", "year"])
        for colour, own in [(GREY, past), *coloured(rows[rows["year"] >= last_past])]:
            years, values, weights = _by_run(own, name)
            band(axes, years, values / (size if name == "catch" else 1), colour, weights)
        if name == "depletion":
            axes.axhline(LIMIT_DEPLETION, color=GREY, linestyle=":")
        _title(axes, stock, _SERIES[name].format(unit=unit))
        from_zero(axes)
    _name_procedures(figure, table)
    return figure


@exhibit("Kobe plots", "Each procedure's median path, and each realisation's last year.", table=pooled_trajectories)
def kobe_by_procedure(table: pd.DataFrame) -> Figure | None:
    future = table[table["projected"]].dropna(subset=["b_over_b_msy", "f_over_f_msy"])
    if future.empty:
        return None
    stocks = future.groupby("stock", sort=False)
    figure, all_axes = panels(len(stocks), "B / Bmsy", "F / Fmsy", columns=3, height=3.2)
    for axes, (stock, rows) in zip(all_axes, stocks, strict=True):
        for colour, own in coloured(rows):
            runs = (_by_run(own, name) for name in ("b_over_b_msy", "f_over_f_msy"))
            path = [drawing.percentiles(values, [50], weights)[0] for _, values, weights in runs]
            axes.plot(*path, color=colour, linewidth=1.3)
            last = own[own["year"] == own["year"].max()]
            axes.plot(
                last["b_over_b_msy"], last["f_over_f_msy"], "o", color=colour, markersize=4, alpha=0.7, clip_on=False
            )
        kobe_quadrants(axes)
        _title(axes, stock, "")
    _name_procedures(figure, table)
    return figure


@exhibit(
    "Trade-offs", "Each statistic against mean catch. Bars are two Monte Carlo errors either way.", summary=overall
)
def trade_offs(summary: pd.DataFrame) -> Figure:
    shown, stocks = ["kobe_green", "below_limit", "catch_variability"], summary.groupby("stock", sort=False)
    size, unit = drawing.in_units(summary.loc[summary["quantity"] == "mean_catch", "mean"].to_numpy(), "t")
    figure, all_axes = panels(
        len(stocks) * len(shown), f"Mean catch ({unit} a year)", "", columns=len(shown), height=2.0
    )
    for axes, (stock, rows, name) in zip(all_axes, ((*one, name) for one in stocks for name in shown), strict=True):
        for colour, own in coloured(rows):
            (x, x_error), (y, y_error) = (
                own.set_index("quantity").loc[["mean_catch", name], ["mean", "monte_carlo_error"]].to_numpy()
            )
            axes.errorbar(x / size, y, 2 * np.nan_to_num(y_error), 2 * np.nan_to_num(x_error) / size, "o", color=colour)
        if name != "catch_variability":
            axes.set_ylim(-0.05, 1.05)
        _title(axes, stock, STATISTICS[name])
    _name_procedures(figure, summary)
    return figure
