"""The diagnostics of a batch, and the usual picture of each."""

from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.assessment.diagnostics import statistics
from schoolsim.assessment.diagnostics.statistics import of
from schoolsim.batch.assess import fit_folder
from schoolsim.batch.diagnostics import CURVES, read_curves, read_diagnostics
from schoolsim.batch.folder import RunFolder
from schoolsim.report.drawing import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    from_zero,
    in_units,
    legend,
    name_panel,
    panels,
)
from schoolsim.report.figure_or_table import Table, exhibit

_WHICH = "Of the first converged fit of the table's first model."
_MOST_PANELS = 32


def _first_curves(folder: RunFolder) -> pd.DataFrame | None:
    table = read_diagnostics(folder)
    if table is None or (rows := table.dropna(subset="value")).empty:
        return None
    path = min(fit_folder(folder, rows["realisation"].iloc[0], rows["model"].iloc[0]).rglob(CURVES), default=None)
    return path and _read_once(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _read_once(path: Path, _modified: int) -> pd.DataFrame:
    return read_curves(path)


@exhibit(
    "Diagnostics",
    "Over the realisations. They see only the data and the fits, so a model may pass them and still be wrong.",
    table=read_diagnostics,
)
def diagnostics(table: pd.DataFrame) -> Table:
    rows, valued = [], table.dropna(subset="value")
    for (model, test, series), own in valued.fillna({"series": ""}).groupby(["model", "test", "series"], sort=False):
        middle = own["value"].sum() if test == "failed_peels" else own["value"].median()
        name = f"{model}: {test}" + (" in all" if test == "failed_peels" else f", {series}")
        rows.append([name, f"{middle:.3g}", f"{own['passed'].sum()} of {len(own)}"])
    absent = table[table["value"].isna()].groupby(["model", "note"], sort=False)
    notes = [
        f"{model} has no {', '.join(own['test'].unique())} in {own['realisation'].nunique()} of its fits: {note}."
        for (model, note), own in absent
    ]
    return Table(["Test", "Median", "Passed"], rows, notes)


@exhibit(
    "Retrospective analysis",
    f"{_WHICH} Each peel ends at a dot. On the right is its difference from the full fit.",
    curves=_first_curves,
)
def retrospective(curves: pd.DataFrame) -> Figure | None:
    full, peels = of(curves, "fit", "stock"), of(curves, "peel", "stock")
    if peels.empty:
        return None
    end, whole = statistics.end_of(curves), _by_year(full, statistics.end_of(curves))
    size, unit = in_units(whole.to_numpy(), "")
    figure, (left, right) = panels(
        2, "Year", f"{full['series'].iloc[0].capitalize()}{f' ({unit.strip()})' * (size > 1)}; peel / fit - 1"
    )
    entries = [(left.plot(whole / size, color="black")[0], "Full fit")]
    for step, rows in peels.groupby("step"):
        own = _by_year(rows[rows["year"] < end - step], end)
        style = {
            "color": colormaps["viridis"](0.85 * step / peels["step"].max()),
            "marker": "o",
            "markevery": [-1],
            "ms": 4,
        }
        entries.append((left.plot(own / size, lw=1, **style)[0], f"-{step:g}"))
        right.plot((own / whole - 1).dropna(), lw=1, **style)
    right.axhline(0, color="black", linewidth=0.8)
    from_zero(left)
    name_panel(right, f"Mohn's rho = {statistics.relative_errors(curves).mean():.2f}")
    legend(figure, entries, ncols=min(len(entries), 11))
    return figure


def _by_year(rows: pd.DataFrame, end: float) -> pd.Series:
    return rows["fitted"].groupby(np.ceil(end) - 1 - (end - rows["year"]) // 1).mean()


@exhibit(
    "Hindcasts",
    f"{_WHICH} Each forecast is by the peel that ended in the year before. A MASE under 1 beats the last value seen.",
    curves=_first_curves,
)
def hindcasts(curves: pd.DataFrame) -> Figure | None:
    if of(curves, "peel", "stock").empty or (ahead := statistics.hindcasts(curves)).empty:
        return None
    groups = list(ahead.groupby(["kind", "series"]))[:_MOST_PANELS]
    figure, all_axes = panels(len(groups), "Year", "Index / its mean; mean length", columns=3, height=1.4)
    for axes, ((kind, series), rows) in zip(all_axes, groups, strict=True):
        seen = of(curves, "fit", kind)
        seen = seen[(seen["series"] == series) & (seen["year"] >= ahead["year"].min() - 3)].sort_values("year")
        scale = seen["observed"].mean() if kind == "index" else 1
        (dots,) = axes.plot(seen["year"], seen["observed"] / scale, ".", color=RED)
        (line,) = axes.plot(seen["year"], seen["fitted"] / scale, color=GREY, lw=1)
        (rings,) = axes.plot(rows["year"], rows["fitted"] / scale, "o", color=BLUE, mfc="none", ms=4)
        axes.locator_params(axis="x", integer=True)
        name_panel(axes, f"{series} {kind}: MASE {statistics.mase(rows):.2f}", longest=36)
    legend(figure, [(dots, "Observed"), (line, "Full fit"), (rings, "Forecast")])
    return figure


@exhibit("Runs tests", f"{_WHICH} A low p means that residuals of one sign come together.", curves=_first_curves)
def runs_tests(curves: pd.DataFrame) -> Figure | None:
    seen = of(curves, "fit", "index", "length").query("observed > 0").sort_values("year", kind="stable")
    if not (groups := list(seen.groupby(["kind", "series"]))[:_MOST_PANELS]):
        return None
    figure, all_axes = panels(len(groups), "Year", "log (observed / fitted)", columns=3, height=1.3)
    for axes, ((kind, series), rows) in zip(all_axes, groups, strict=True):
        residuals = np.log(rows["observed"] / rows["fitted"]).to_numpy()
        axes.vlines(rows["year"], 0, residuals, colors=np.where(residuals > 0, BLUE, ORANGE).tolist(), linewidth=1)
        axes.axhline(0, color=GREY, linewidth=0.8)
        name_panel(axes, f"{series} {kind}: p = {statistics.runs_p(residuals):.3f}", longest=36)
    return figure


@exhibit(
    "The age-structured production model",
    f"{_WHICH} It has the full fit's selectivity, no deviations of recruits, and only the indices to fit.",
    curves=_first_curves,
)
def production_model(curves: pd.DataFrame) -> Figure | None:
    if of(curves, "aspm", "stock").empty:
        return None
    shown = curves[curves["run"].isin(["fit", "aspm"]) & curves["kind"].isin(["stock", "depletion", "index"])]
    groups = list(shown.groupby(["kind", "series"], sort=False))[:_MOST_PANELS]
    figure, all_axes = panels(len(groups), "Year", "Over the full fit's mean; depletion", columns=3, height=1.7)
    colours = {"fit": "black", "aspm": BLUE}
    for axes, ((kind, series), rows) in zip(all_axes, groups, strict=True):
        scale = 1 if kind == "depletion" else rows["fitted"][rows["run"] == "fit"].mean()
        axes.plot(rows["year"], rows["observed"] / scale, ".", color=RED, ms=2)
        for run, own in rows.groupby("run"):
            axes.plot(own["year"], own["fitted"] / scale, color=colours[run], lw=1)
        from_zero(axes)
        name_panel(axes, f"{series} index" if kind == "index" else series.capitalize(), longest=36)
    lines = [Line2D([], [], color=colour) for colour in colours.values()] + [
        Line2D([], [], color=RED, marker=".", ls="")
    ]
    legend(figure, list(zip(lines, ("Full fit", "Production model", "Observed"), strict=True)))
    return figure


@exhibit(
    "The likelihood profile of scale",
    f"{_WHICH} Kinds of data conflict if their lowest points lie far apart. The total has the priors too.",
    curves=_first_curves,
)
def scale_profile(curves: pd.DataFrame) -> Figure | None:
    if len(profile := statistics.profile(curves)) < 2:
        return None
    figure, (axes,) = panels(1, "R0 or K / the best", "Minus log-likelihood, above its least")
    kinds, colours = [name for name in profile if name != "total"], (BLUE, ORANGE, GREEN, PINK, SKY, RED)
    lines = [axes.plot(profile[name], "o-", color=colours[place % 6], ms=4)[0] for place, name in enumerate(kinds)]
    lines.append(axes.plot(profile["total"], "o-", color="black", ms=4)[0])
    from_zero(axes)
    legend(figure, list(zip(lines, [*kinds, "total"], strict=True)), ncols=min(len(lines), 6))
    return figure


PICTURES = [retrospective, hindcasts, runs_tests, production_model, scale_profile]
