"""How management procedures did in the closed loop."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.batch.folder import RunFolder
from schoolsim.evaluation.performance import LIMIT_DEPLETION
from schoolsim.report import drawing
from schoolsim.report.drawing import GREY, band, from_zero, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.scores import MODEL_COLOURS
from schoolsim.report.status import kobe_quadrants, number_text

STATISTICS = {
    "kobe_green": "Chance of Kobe green",
    "below_limit": "Chance of spawners under 20%",
    "mean_catch": "Mean catch (t)",
    "catch_variability": "Catch variability",
    "catch_rate": "Catch rate / recent",
    "failed_fits": "Failed fits",
    "capped_years": "Capped years",
}
_SERIES = {"depletion": "Spawning biomass / unfished", "catch": "Catch ({unit})", "effort": "Effort / recent"}


def _read(folder: RunFolder, name: str) -> pd.DataFrame | None:
    if not (folder.path / name).exists():
        return None
    table = pd.read_csv(folder.path / name, dtype={"procedure": "str", "stock": "str", "reason": "str"})
    return table if "stock" in table else table.assign(stock="")


def _summary(folder: RunFolder) -> pd.DataFrame | None:
    return _read(folder, "summary.csv")


def _trajectories(folder: RunFolder) -> pd.DataFrame | None:
    return _read(folder, "trajectories.csv")


def _coloured(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    return zip(cycle(MODEL_COLOURS), (own for _, own in rows.groupby("procedure", sort=False)))


def _name_procedures(figure: Figure, rows: pd.DataFrame) -> None:
    entries = [
        (Line2D([], [], color=colour, marker="o"), drawing.shortened(own["procedure"].iloc[0], 24))
        for colour, own in _coloured(rows)
    ]
    legend(figure, entries, ncols=min(len(entries), 5))


def _title(axes: Axes, stock: object, title: str) -> None:
    name_panel(axes, ": ".join(filter(None, [str(stock), title])), longest=42)


@exhibit("Performance", "Means over realisations and projected years, with their Monte Carlo errors.", summary=_summary)
def performance(summary: pd.DataFrame) -> Table:
    def cell(mean: float, error: float) -> str:
        return number_text(mean) + (
            f" ±\N{NO-BREAK SPACE}{error:{',.0f' if mean >= 100 else '.2g'}}" if error > 0 else ""
        )

    rows = [
        [str(case), *(cell(*own.set_index("quantity").loc[name, ["mean", "monte_carlo_error"]]) for name in STATISTICS)]
        for case, own in summary.groupby("case", sort=False)
    ]
    return Table(["Procedure", *STATISTICS.values()], rows, [])


@exhibit(
    "Trajectories",
    "The history, and the future under each procedure. The dotted line is the limit of 20%.",
    table=_trajectories,
)
def trajectories(table: pd.DataFrame) -> Figure:
    stocks, (size, unit) = table.groupby("stock", sort=False), drawing.in_units(table["catch"].to_numpy(), "t")
    figure, all_axes = panels(len(stocks) * len(_SERIES), "Year", "", columns=len(_SERIES), height=2.0)
    last_past = table.loc[~table["projected"], "year"].max()
    for axes, (stock, rows, name) in zip(
        all_axes, ((stock, rows, name) for stock, rows in stocks for name in _SERIES), strict=True
    ):
        past = rows[rows["year"] <= last_past].drop_duplicates(["realisation", "year"])
        for colour, own in [(GREY, past), *_coloured(rows[rows["year"] >= last_past])]:
            values = own.pivot(index="realisation", columns="year", values=name)
            band(axes, values.columns.to_numpy(), values.to_numpy() / (size if name == "catch" else 1), colour)
        if name == "depletion":
            axes.axhline(LIMIT_DEPLETION, color=GREY, linestyle=":")
        _title(axes, stock, _SERIES[name].format(unit=unit))
        from_zero(axes)
    _name_procedures(figure, table)
    return figure


@exhibit("Kobe plots", "Each procedure's median path, and each realisation's last year.", table=_trajectories)
def kobe_by_procedure(table: pd.DataFrame) -> Figure | None:
    future = table[table["projected"]].dropna(subset=["b_over_b_msy", "f_over_f_msy"])
    if future.empty:
        return None
    stocks = future.groupby("stock", sort=False)
    figure, all_axes = panels(len(stocks), "B / Bmsy", "F / Fmsy", columns=3, height=3.2)
    for axes, (stock, rows) in zip(all_axes, stocks, strict=True):
        for colour, own in _coloured(rows):
            path, last = (
                own.groupby("year")[["b_over_b_msy", "f_over_f_msy"]].median(),
                own[own["year"] == own["year"].max()],
            )
            axes.plot(path["b_over_b_msy"], path["f_over_f_msy"], color=colour, linewidth=1.3)
            axes.plot(
                last["b_over_b_msy"], last["f_over_f_msy"], "o", color=colour, markersize=4, alpha=0.7, clip_on=False
            )
        kobe_quadrants(axes)
        _title(axes, stock, "")
    _name_procedures(figure, table)
    return figure


@exhibit(
    "Trade-offs", "Each statistic against mean catch. Bars are two Monte Carlo errors either way.", summary=_summary
)
def trade_offs(summary: pd.DataFrame) -> Figure:
    shown, stocks = ["kobe_green", "below_limit", "catch_variability"], summary.groupby("stock", sort=False)
    size, unit = drawing.in_units(summary.loc[summary["quantity"] == "mean_catch", "mean"].to_numpy(), "t")
    figure, all_axes = panels(
        len(stocks) * len(shown), f"Mean catch ({unit} a year)", "", columns=len(shown), height=2.0
    )
    for axes, (stock, rows, name) in zip(all_axes, ((*one, name) for one in stocks for name in shown), strict=True):
        for colour, own in _coloured(rows):
            (x, x_error), (y, y_error) = (
                own.set_index("quantity").loc[["mean_catch", name], ["mean", "monte_carlo_error"]].to_numpy()
            )
            axes.errorbar(x / size, y, 2 * np.nan_to_num(y_error), 2 * np.nan_to_num(x_error) / size, "o", color=colour)
        if name != "catch_variability":
            axes.set_ylim(-0.05, 1.05)
        _title(axes, stock, STATISTICS[name])
    _name_procedures(figure, summary)
    return figure
