"""What the studies that fit several models to several run folders share."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from schoolsim.assessment.registry import find_method
from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, choose_assessor
from schoolsim.batch.files import whole, write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.evaluation.scores import COLUMNS, INTERVAL
from schoolsim.evaluation.summary import final_values
from schoolsim.models.registry import load_scenario
from schoolsim.programs.registry import PROGRAMS
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table
from schoolsim.report.page import write_reports
from schoolsim.report.scores import model_colours
from schoolsim.scenario.base import Scenario
from schoolsim.tables.write import csv_text

STATISTICAL = ("integrated", *PROGRAMS)
"""The models that use tags, and can estimate M and growth."""
log = logging.getLogger("schoolsim")


class Fits(NamedTuple):
    model: str
    label: str
    most: int
    """The last realisation to fit."""


def school_scenario(base: str, changes: Mapping[str, Any], seed: int) -> Scenario:
    scenario = load_scenario(base, {**changes, "seed": seed})
    if scenario.model != "schools" or scenario.sweep:
        raise InputError(f"{base} is not one scenario of schools. Give base one, such as wcpo-5.")
    return scenario


def chosen_models(given: Sequence[str], built_in: Sequence[str]) -> list[str]:
    """Those given, or else the built-in ones, and those of the statistical models that are installed."""
    for model in set(given) - set(PROGRAMS):
        find_method(model, PROGRAMS)
    return list(given) or [*built_in, *_installed()]


def _installed() -> list[str]:
    try:
        found = [find_method("integrated").name]
    except InputError as fault:
        log.info(f"Leaving out a model: {fault}")
        found = []
    for name, program in PROGRAMS.items():
        try:
            log.info(f"Using {name} at {program.find()}. Each fit takes minutes.")
            found.append(name)
        except InputError:
            log.info(f"Leaving out {name}, which is not on the PATH or in {program.variable}.")
    return found


def fits_of(models: Iterable[str], n: int, program_fits: int) -> list[Fits]:
    return [
        Fits(model, model, min(n, program_fits)) if model in PROGRAMS else Fits(model, find_method(model).name, n)
        for model in models
    ]


def fitted(folder: RunFolder, plan: Sequence[Fits], workers: Workers) -> pd.DataFrame:
    """Fits a run folder, writes its report, and gives the scores of the plan."""
    for model, label, most in plan:
        assess_batch(folder, choose_assessor(folder, model, AssessOptions(label=label), workers), workers, most)
    write_reports(folder, Workers(workers.count))
    if (scores := read_scores(folder)) is None:
        return pd.DataFrame(columns=COLUMNS)
    return scores[scores["realisation"] <= scores["model"].map({one.label: one.most for one in plan})]


def gathered(folder: RunFolder, cases: Iterable[tuple[str, pd.DataFrame]], shown: Collection[str]) -> pd.DataFrame:
    """Writes each case's scores to scores.csv, and each fit's final ratios to fits.csv. It gives summary.csv's rows."""
    fits = []
    with whole(folder.path / "scores.csv") as draft, draft.open("w", encoding="utf-8") as joined:
        for name, scores in cases:
            scores = scores.assign(case=name)
            columns = [*COLUMNS, "case", *INTERVAL, "zone"]
            joined.write(csv_text(scores.reindex(columns=columns), header=joined.tell() == 0))
            if len(scores):
                each = scores.drop_duplicates(["model", "realisation"])[["case", "model", "realisation", "status"]]
                fits.append(each.merge(final_values(scores)[["model", "realisation", "quantity", "ratio"]], how="left"))
    if not fits:
        raise InputError("These settings leave nothing to fit. Name a model, or allow the programs some fits.")
    by_fit = pd.concat(fits)
    write_text(folder.path / "fits.csv", csv_text(by_fit))
    ratios = by_fit[by_fit["quantity"].isin(shown)].groupby(["case", "model", "quantity"], sort=False)["ratio"]
    summary = ratios.agg(mean="mean", sd="std", median="median", fits="count", monte_carlo_error="sem").reset_index()
    return summary.assign(case=summary["case"] + " " + summary["model"]).drop(columns="model")


def read_fits(folder: RunFolder) -> pd.DataFrame:
    return pd.read_csv(folder.path / "fits.csv")


def ratio_figure(fits: pd.DataFrame, quantities: Mapping[str, str], x_label: str, columns: int = 3) -> Figure:
    """The median and quartiles of each model's estimate / truth, over the cases in their order, numbered from 1."""
    cases, colours = list(fits["case"].unique()), model_colours(fits)
    offsets = dict(zip(colours, np.linspace(-0.42, 0.42, len(colours) + 2)[1:-1], strict=True))
    figure, all_axes = panels(len(quantities), x_label, "Estimate / truth", columns=columns, height=1.6, top=0.9)
    converged = fits[(fits["status"] == "converged") & (fits["ratio"] > 0)]
    for axes, (quantity, title) in zip(all_axes, quantities.items(), strict=True):
        for (case, model), rows in converged[converged["quantity"] == quantity].groupby(["case", "model"]):
            x, (low, middle, high) = cases.index(case) + 1 + offsets[model], rows["ratio"].quantile([0.25, 0.5, 0.75])
            axes.plot([x, x], [low, high], color=colours[model], linewidth=1.5)
            axes.plot(x, middle, "o", color=colours[model], markersize=3.5)
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter("{x:.2g}")
        limits = min(axes.dataLim.y0 / 1.1, 0.48), max(axes.dataLim.y1 * 1.1, 2.1)
        axes.set(xlim=(0.5, len(cases) + 0.5), xticks=range(1, len(cases) + 1), ylim=limits)
        name_panel(axes, title)
    entries = [(Line2D([], [], color=colour, marker="o"), model) for model, colour in colours.items()]
    legend(figure, entries, columnspacing=1, ncols=min(len(colours), 6))
    return figure


def median_table(fits: pd.DataFrame, quantities: Mapping[str, str]) -> Table:
    cases, rows = list(fits["case"].unique()), []
    for (case, model), own in fits.groupby(["case", "model"], sort=False):
        converged = own[own["status"] == "converged"]
        medians = converged.groupby("quantity")["ratio"].median().reindex(list(quantities))
        count = f"{converged['realisation'].nunique()} of {own['realisation'].nunique()}"
        rows.append(
            [
                f"{cases.index(case) + 1}. {case}: {model}",
                count,
                *(f"{one:.2f}" if pd.notna(one) else "" for one in medians),
            ]
        )
    return Table(["Case and model", "Converged", *quantities.values()], rows, [])
