"""The page of the labelle study: Figures 5-9 of Labelle (2003), in brief."""

from itertools import product

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.batch.folder import RunFolder
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.scores import model_colours
from schoolsim.studies.fitted_cases import median_table, ratio_figure, read_fits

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


@exhibit(
    "Estimate / truth",
    "Median and inter-quartile range over the converged fits. A series counts by its last year. "
    "The biomass and age models, and those marked 'told', were given the true M and growth. "
    "Each scenario's folder has a full report.",
    fits=read_fits,
)
def ratios(fits: pd.DataFrame) -> Figure:
    return ratio_figure(fits, QUANTITIES, "Scenario")


@exhibit("Medians", "Of estimate / truth, with the number of fits that converged.", fits=read_fits)
def medians(fits: pd.DataFrame) -> Table:
    return median_table(fits, QUANTITIES)


def _at_age(folder: RunFolder) -> pd.DataFrame | None:
    path = folder.path / "at_age.csv"
    return pd.read_csv(path) if path.exists() else None


@exhibit(
    "Mortality and growth",
    "Median and inter-quartile range of estimate / truth at each age, in the converged fits that estimated them.",
    rows=_at_age,
    fits=read_fits,
)
def mortality_and_growth(rows: pd.DataFrame, fits: pd.DataFrame) -> Figure | None:
    if rows.empty:
        return None
    cases, colours = sorted(set(rows["case"])), model_colours(fits)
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
        name_panel(axes, f"{AT_AGE[quantity]}, scenario {list(fits['case'].unique()).index(case) + 1}")
    legend(figure, [(Line2D([], [], color=colours[model]), model) for model in sorted(set(rows["model"]))])
    return figure
