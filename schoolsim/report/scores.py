"""How well each assessment found the truth: Figures 5-9 of Labelle (2003)."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.batch.assess import read_scores
from schoolsim.batch.folder import RunFolder
from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.scores import fit_counts, remarks
from schoolsim.evaluation.summary import accuracy, by_zone, reliability, with_error
from schoolsim.report import drawing
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit

MODEL_COLOURS = (
    drawing.BLUE,
    drawing.RED,
    drawing.GREEN,
    drawing.ORANGE,
    drawing.PINK,
    drawing.SKY,
    "black",
    "#999999",
)
_SPREAD = "Median and inter-quartile range of estimate / truth over all converged fits"
_AT_AGE = {"mean_length": "Length", "natural_mortality": "Natural mortality"}
_SERIES = {
    "biomass": "Biomass",
    "spawning_biomass": "Spawning biomass",
    "recruitment": "Recruitment",
    "harvest_rate": "Harvest rate, in fish",
    "harvest_rate_weight": "Harvest rate, in weight",
    "depletion": "Spawning biomass / unfished",
    "spawning_area_share": "Share of spawners in their area",
    "b_over_b_msy": "B / Bmsy",
    "sb_over_sb_msy": "Spawning B / Bmsy",
    "f_over_f_msy": "F / Fmsy",
}
_HEADLINES = RATIOS | {name: _SERIES[name] for name in ("b_over_b_msy", "f_over_f_msy", "biomass")} | {"msy": "MSY"}
_IN_WORDS = {"biomass": "the final biomass", "sb_recent_over_sb_f0": "SBrecent / SB(F=0)", "msy": "MSY"}
_SINGLE = {"msy": "MSY", "b_msy": "Bmsy", "sb_msy": "Spawning Bmsy", "f_msy": "Fmsy", "q1": "Q1", "q2": "Q2"}


def scores_of(folder: RunFolder) -> pd.DataFrame | None:
    path = folder.path / "scores.csv"
    return _read_once(folder, path.stat().st_mtime_ns) if path.exists() else None


@lru_cache(maxsize=1)
def _read_once(folder: RunFolder, _modified: int) -> pd.DataFrame | None:
    scores = read_scores(folder)
    return scores if scores is not None and len(scores) else None


@exhibit(
    "Fits",
    "How many fits of each model converged, and how many of those end in the wrong quadrant. Only they are scored.",
    scores=scores_of,
)
def fits(scores: pd.DataFrame) -> Table:
    counts = fit_counts(scores)
    counts = counts.reindex(columns=list(dict.fromkeys(["converged", "failed", *counts.columns])), fill_value=0)
    faults = scores[scores["status"] != "converged"].drop_duplicates(["model", "realisation"]).groupby("model").head(3)
    return Table(
        ["Model", *(status.capitalize() for status in counts.columns), "No usable answer", "Wrong Kobe quadrant"],
        [
            [
                str(one.Index),
                *map(str, counts.loc[one.Index]),
                with_error(one.failed, one.failed_error),
                with_error(one.wrong_quadrant, one.wrong_quadrant_error),
            ]
            for one in reliability(scores).itertuples()
        ],
        [f"{one.model}, realisation {one.realisation}, {one.status}: {one.reason}" for one in faults.itertuples()]
        + [f"{model}. {remark}" for model, own in scores.groupby("model") for remark in remarks(own)],
    )


@exhibit(
    "At the end of the series",
    "Estimate / truth: its median, its mean less 1 and its SD, ± their Monte Carlo errors. A series counts by its "
    "last year.",
    scores=scores_of,
)
def final_scores(scores: pd.DataFrame) -> Table | None:
    final = accuracy(scores)
    rows = [
        [
            f"{model}: {_HEADLINES[quantity]}",
            f"{one['median']:.2f}",
            with_error(one.bias, one.bias_error, signed=True),
            with_error(one.spread, one.spread_error),
            with_error(one.coverage, one.coverage_error),
        ]
        for (model, quantity), one in final.iterrows()
        if quantity in _HEADLINES
    ]
    columns = ["Model and quantity", "Median", "Bias", "Spread", "In the 90% interval"]
    shown = len(columns) - (not any(row[-1] for row in rows))
    if not rows:
        return None
    return Table(columns[:shown], [row[:shown] for row in rows], [], list(_findings(scores, final["median"])))


def _findings(scores: pd.DataFrame, medians: pd.Series) -> Iterator[str]:
    for model, counts in fit_counts(scores).iterrows():
        said = [f"“{model}” converged in {counts.get('converged', 0)} of {counts.sum()} fits."]
        if known := [name for name in _IN_WORDS if (model, name) in medians]:
            errors = [(_IN_WORDS[name], medians[model, name] - 1) for name in known]
            listed = ", ".join(f"{what} {abs(one):.0%} too {'high' if one > 0 else 'low'}" for what, one in errors)
            said.append(f"Its median estimates put {listed}.")
        yield " ".join(said)


@exhibit(
    "By zone",
    "The median of estimate / truth over the whole series. An index has no scale, so it shows its typical error.",
    scores=scores_of,
)
def scores_by_zone(scores: pd.DataFrame) -> Table | None:
    table = by_zone(scores)
    rows = [[f"{model}: {quantity.replace('_', ' ')}", *cells] for (model, quantity), cells in table.iterrows()]
    return Table(["Model and quantity", *(f"Zone {zone}" for zone in table.columns)], rows, []) if rows else None


@exhibit("Estimates through time", f"{_SPREAD}.", scores=scores_of)
def scores_by_time(scores: pd.DataFrame) -> Figure | None:
    rows = scores.dropna(subset="time")
    years = rows["time"].str[:4].astype(int) + (rows["time"].str[5:7].astype(int) - 1) / 12
    return _quartile_panels(rows.assign(x=years), _SERIES, "Year", model_colours(scores))


@exhibit("Estimates at age", f"{_SPREAD}. What a model was told, and did not estimate, lies near 1.", scores=scores_of)
def scores_by_age(scores: pd.DataFrame) -> Figure | None:
    return _quartile_panels(scores.assign(x=scores["age"]), _AT_AGE, "Age class", model_colours(scores))


@exhibit("Reference points and indicators", f"{_SPREAD}.", scores=scores_of)
def scores_of_reference_points(scores: pd.DataFrame) -> Figure | None:
    rows, colours = _converged(scores, _SINGLE), model_colours(scores)
    if rows.empty:
        return None
    names = [name for name in _SINGLE if name in set(rows["quantity"])]
    figure, (axes,) = panels(1, "", "Estimate / truth")
    models = rows.groupby("model")
    for offset, (model, own) in zip(np.linspace(-0.35, 0.35, len(models) + 2)[1:-1], models, strict=True):
        quartiles = _quartiles(own, "quantity")
        x = [names.index(name) + offset for name in quartiles.index]
        axes.vlines(x, quartiles[0.25], quartiles[0.75], color=colours[model], linewidth=2)
        axes.plot(x, quartiles[0.5], "o", color=colours[model], markersize=5)
    axes.set_xticks(range(len(names)), [_SINGLE[name] for name in names])
    axes.set_xlim(-0.5, len(names) - 0.5)
    _around_one(axes)
    _name_models(figure, rows, colours)
    return figure


def _quartile_panels(
    scores: pd.DataFrame, titles: dict[str, str], x_label: str, colours: dict[str, str]
) -> Figure | None:
    rows = _converged(scores, titles)
    if rows.empty:
        return None
    names = [name for name in titles if name in set(rows["quantity"])]
    figure, all_axes = panels(len(names), x_label, "Estimate / truth", columns=3, height=1.7)
    for axes, name in zip(all_axes, names, strict=True):
        for model, own in rows[rows["quantity"] == name].groupby("model"):
            quartiles = _quartiles(own, "x")
            axes.fill_between(quartiles.index, quartiles[0.25], quartiles[0.75], color=colours[model], alpha=0.25, lw=0)
            axes.plot(quartiles[0.5], color=colours[model], linewidth=1)
        name_panel(axes, titles[name], longest=40)
        axes.locator_params(axis="x", integer=True)
        _around_one(axes)
    _name_models(figure, rows, colours)
    return figure


def _converged(scores: pd.DataFrame, quantities: dict[str, str]) -> pd.DataFrame:
    return scores[
        (scores["status"] == "converged") & scores["quantity"].isin(quantities) & np.isfinite(scores["ratio"])
    ]


def _quartiles(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    return rows.groupby(by)["ratio"].quantile(np.array([0.25, 0.5, 0.75])).unstack()


def model_colours(scores: pd.DataFrame) -> dict[str, str]:
    return dict(zip(sorted(set(scores["model"])), cycle(MODEL_COLOURS)))


def _around_one(axes: Axes) -> None:
    axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
    axes.set_ylim(0, max(2, 1.06 * axes.dataLim.y1))


def _name_models(figure: Figure, rows: pd.DataFrame, colours: dict[str, str]) -> None:
    counts = rows.groupby("model")["realisation"].nunique()
    entries = [
        (Line2D([], [], color=colours[model]), f"{drawing.shortened(model, 24)} ({count})")
        for model, count in counts.items()
    ]
    legend(figure, entries, ncols=min(len(entries), 5))
