"""The page of the labelle study: Figures 5-9 of Labelle (2003), in brief."""

from itertools import cycle, product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.batch.folder import RunFolder
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.scores import MODEL_COLOURS
from schoolsim.studies.study import read_summary

QUANTITIES = {
    "sb_recent_over_sb_f0": "SBrecent / SB(F=0)",
    "b_over_b_msy": "B / Bmsy",
    "f_over_f_msy": "F / Fmsy",
    "biomass": "Biomass",
    "msy": "MSY",
    "b_msy": "Bmsy",
    "f_msy": "Fmsy",
    "q1": "Q1",
    "q2": "Q2",
}
AT_AGE = {"natural_mortality": "M", "mean_length": "Length"}


def _fits(folder: RunFolder) -> pd.DataFrame:
    return pd.read_csv(folder.path / "fits.csv")


@exhibit(
    "Estimate / truth",
    "Median and inter-quartile range over the converged fits. A series counts by its last year. "
    "The built-in models, and those marked 'told', were given the true "
    "M and growth. "
    "Each scenario's folder has a full report.",
    fits=_fits,
)
def ratios(fits: pd.DataFrame) -> Figure:
    colours = dict(zip(sorted(set(fits["model"])), cycle(MODEL_COLOURS)))
    offsets = dict(zip(colours, np.linspace(-0.42, 0.42, len(colours) + 2)[1:-1], strict=True))
    figure, all_axes = panels(len(QUANTITIES), "Scenario", "Estimate / truth", columns=3, height=1.6)
    converged = fits[(fits["status"] == "converged") & (fits["ratio"] > 0)]
    for axes, (quantity, title) in zip(all_axes, QUANTITIES.items(), strict=True):
        for (case, model), rows in converged[converged["quantity"] == quantity].groupby(["case", "model"]):
            x, (low, middle, high) = (
                sorted(set(fits["case"])).index(case) + 1 + offsets[model],
                rows["ratio"].quantile([0.25, 0.5, 0.75]),
            )
            axes.plot([x, x], [low, high], color=colours[model], linewidth=1.5)
            axes.plot(x, middle, "o", color=colours[model], markersize=3.5)
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter("{x:.2g}")
        axes.set(
            xlim=(0.5, 5.5),
            xticks=range(1, 6),
            ylim=(min(axes.dataLim.y0 / 1.1, 0.48), max(axes.dataLim.y1 * 1.1, 2.1)),
        )
        name_panel(axes, title)
    legend(
        figure,
        [(Line2D([], [], color=colour, marker="o"), model) for model, colour in colours.items()],
        columnspacing=1,
        ncols=min(len(colours), 6),
    )
    return figure


@exhibit("Medians", "Of estimate / truth, with the number of fits that converged.", fits=_fits, summary=read_summary)
def medians(fits: pd.DataFrame, summary: pd.DataFrame) -> Table:
    values, rows = summary.set_index(["case", "quantity"])["median"], []
    for (case, model), own in fits.drop_duplicates(["case", "model", "realisation"]).groupby(["case", "model"]):
        cells = [values.get((f"{case} {model}", quantity), np.nan) for quantity in QUANTITIES]
        converged = f"{(own['status'] == 'converged').sum()} of {len(own)}"
        rows.append([f"{case} {model}", converged, *(f"{cell:.2f}" if np.isfinite(cell) else "" for cell in cells)])
    return Table(["Scenario and model", "Converged", *QUANTITIES.values()], rows, [])


def _at_age(folder: RunFolder) -> pd.DataFrame | None:
    path = folder.path / "at_age.csv"
    return pd.read_csv(path) if path.exists() else None


@exhibit(
    "Mortality and growth",
    "Median and inter-quartile range of estimate / truth at each age, in the converged fits that estimated them.",
    rows=_at_age,
)
def mortality_and_growth(rows: pd.DataFrame) -> Figure | None:
    if rows.empty:
        return None
    cases, colours = sorted(set(rows["case"])), dict(zip(sorted(set(rows["model"])), cycle(MODEL_COLOURS)))
    figure, all_axes = panels(
        2 * len(cases), "Age class (quarters)", "Estimate / truth", columns=len(cases), height=1.6
    )
    for axes, (quantity, case) in zip(all_axes, product(AT_AGE, cases), strict=True):
        for model, own in rows[(rows["quantity"] == quantity) & (rows["case"] == case)].groupby("model"):
            low, middle, high = (own.groupby("age")["ratio"].quantile(share) for share in (0.25, 0.5, 0.75))
            axes.fill_between(low.index, low, high, color=colours[model], alpha=0.25, linewidth=0)
            axes.plot(middle, color=colours[model], linewidth=1.2)
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.set_ylim(
            (0, max(2, axes.dataLim.y1))
            if quantity == "natural_mortality"
            else (min(0.8, axes.dataLim.y0), max(1.2, axes.dataLim.y1))
        )
        name_panel(axes, f"{AT_AGE[quantity]}, scenario {cases.index(case) + 1}")
    legend(figure, [(Line2D([], [], color=colour), model) for model, colour in colours.items()])
    return figure
