"""Why a model is wrong: its error with each fault of the data taken away."""

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from schoolsim.batch.explain import read_causes
from schoolsim.batch.folder import RunFolder
from schoolsim.evaluation.causes import headlines, largest_causes, sentence
from schoolsim.evaluation.summary import with_error
from schoolsim.report.drawing import BLUE, GREY, RED, legend, name_panel, panels
from schoolsim.report.figure_or_table import Illustrated, Table, exhibit
from schoolsim.scenario.causes import ALL, CAUSES, NONE

_ROWS = (NONE, *CAUSES, ALL)


def _causes(folder: RunFolder) -> pd.DataFrame | None:
    table = read_causes(folder)
    return table if table is not None and len(table) else None


def _latest(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["model"] == table["model"].iloc[0]]


def sentences(table: pd.DataFrame) -> list[str]:
    """Of the model that was explained last."""
    own = _latest(table)
    return [sentence(own[own["quantity"] == quantity], name) for quantity, name in headlines(own).items()]


@exhibit(
    "The bias with each cause taken away",
    "The mean of estimate / truth less 1 in the last year, ± its Monte Carlo error. The fits are paired, so a change "
    "is known better than these bars suggest. What is left with all five gone is the model's own structure.",
    table=_causes,
)
def causes(table: pd.DataFrame) -> Illustrated:
    own = _latest(table)
    names = headlines(own)
    figure, all_axes = panels(len(names), "Bias (%)", "Taken away", height=2.2)
    for axes, (quantity, name) in zip(all_axes, names.items(), strict=True):
        rows = own[own["quantity"] == quantity].set_index("cause").loc[list(_ROWS)]
        bias, places = 100 * rows["bias"], -np.arange(len(rows))
        colours = np.where(rows.index.isin([NONE, ALL]), BLUE, np.where(rows["named"], RED, GREY)).tolist()
        axes.axvline(0, color="black", linewidth=0.8)
        axes.axvline(bias[NONE], color=BLUE, linewidth=0.8, linestyle=":")
        error = 100 * rows["monte_carlo_error"].fillna(0)
        axes.hlines(places, bias - error, bias + error, colors=colours)
        axes.scatter(bias, places, c=colours, zorder=3)
        axes.set_yticks(places, _ROWS)
        axes.tick_params(axis="y", length=0, labelsize=9)
        axes.set_xlim(min(axes.get_xlim()[0], -5), max(axes.get_xlim()[1], 5))
        name_panel(axes, name[0].upper() + name[1:])
    keys = {RED: "A named cause", GREY: "No clear change", BLUE: "None or all"}
    legend(figure, [(Line2D([], [], color=colour, marker="o"), name) for colour, name in keys.items()])
    return Illustrated(figure, sentences(table)[:1])


@exhibit(
    "Each cause, and all together",
    "Each cause's column is the change in bias when it alone is taken away, in points, ± the Monte Carlo error of the "
    "paired difference. A * names it. Causes do not add up: Difference is what all do together, less the sum of those.",
    table=_causes,
)
def cause_sizes(table: pd.DataFrame) -> Table:
    rows, notes = [], []
    for model, own in table.groupby("model", sort=False):
        zones = {one: one.replace("_", " ") for one in own["quantity"].unique() if one.startswith("zone_")}
        zones = zones if any(one.startswith("zone_2") for one in zones) else {}
        kind = "spawning biomass" if any("spawning" in one for one in zones) else ""
        names = headlines(own) | {one: name for one, name in zones.items() if name.endswith(kind)}
        for quantity, name in (names | dict.fromkeys({"q2"} & set(own["quantity"]), "Q2")).items():
            rows.append([f"{model}: {name}", *_cells(own[own["quantity"] == quantity])])
        first = own[own["quantity"] == next(iter(names))]
        notes += [f"{model}, {one.cause}: {one.note}." for one in first.dropna(subset="note").itertuples()]
        if len(short := first[first["fits"] < first["fits"].max()]):
            counts = ", ".join(f"{one.fits} for {one.cause}" for one in short.itertuples())
            notes.append(f"{model}: fewer than {first['fits'].max()} fits converged: {counts}.")
    columns = ["Quantity", "Bias", *map(str.capitalize, CAUSES), "All", "Difference", "Left"]
    return Table(columns, rows, notes, sentences(table)[1:])


def _cells(rows: pd.DataFrame) -> list[str]:
    by_cause, named = rows.set_index("cause"), set(largest_causes(rows)["cause"])

    def points(value: float, error: float) -> str:
        return with_error(value, error, signed=True).replace("%", "").replace(" ± ", "±")

    changes = [
        "" if pd.notna(one.note) else points(one.change, one.change_error) + "*" * (one.Index in named)
        for one in by_cause.loc[[*CAUSES, ALL]].itertuples()
    ]
    given, left = (points(*by_cause.loc[one, ["bias", "monte_carlo_error"]]) for one in (NONE, ALL))
    return [given, *changes, points(*by_cause.loc[ALL, ["interaction", "interaction_error"]]), left]


def summary_text(folder: RunFolder) -> str:
    """For the shell."""
    if (table := _causes(folder)) is None:
        return ""
    sizes = cause_sizes.maker(_latest(table))
    assert isinstance(sizes, Table)
    return "\n".join([*sentences(table), "", str(sizes), *sizes.warnings])
