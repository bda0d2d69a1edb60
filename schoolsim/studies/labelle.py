"""Labelle (2003): five scenarios, each assessed on 40 realisations."""

import logging
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pydantic import Field

from schoolsim.assessment.registry import find_method
from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, choose_assessor
from schoolsim.batch.files import whole, write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.models.registry import load_scenario
from schoolsim.programs.registry import PROGRAMS
from schoolsim.report.drawing import GREY, legend, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.report.page import write_reports
from schoolsim.report.scores import MODEL_COLOURS
from schoolsim.scenario.section import Section
from schoolsim.studies.study import Study, read_summary
from schoolsim.tables.write import csv_text

SCENARIOS = ["wcpo-1", "wcpo-2", "wcpo-3", "wcpo-4", "wcpo-5-paper"]
BUILT_IN_MODELS = ["schaefer", "fox", "pella-tomlinson", "delay-difference", "xsa", "adapt"]
QUANTITIES = {
    "biomass": "Biomass",
    "b_over_b_msy": "B / Bmsy",
    "f_over_f_msy": "F / Fmsy",
    "msy": "MSY",
    "q1": "Q1",
    "q2": "Q2",
}
log = logging.getLogger("schoolsim")


class Settings(Section):
    seed: int = Field(1, ge=0)
    """Of all five scenarios."""
    models: list[str] = []
    """Empty for the built-in models that apply, and MFCL and SS3 where they are installed."""
    scenario: dict[str, Any] = {}
    """Changes to all five, such as scenario.inputs.sst."""


def installed_programs() -> list[str]:
    found = []
    for name, program in PROGRAMS.items():
        try:
            log.info(f"Using {name} at {program.find()}. Each fit takes minutes.")
            found.append(name)
        except InputError:
            log.info(f"Leaving out {name}, which is not on the PATH or in {program.variable}.")
    return found


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    models, fits = settings.models or BUILT_IN_MODELS + installed_programs(), []
    labels = [model if model in PROGRAMS else find_method(model, PROGRAMS).name for model in models]
    with whole(folder.path / "scores.csv") as draft, draft.open("w", encoding="utf-8") as joined:
        for name in SCENARIOS:
            scenario, own = (
                load_scenario(name, settings.scenario | {"seed": settings.seed}),
                RunFolder(folder.path / name),
            )
            run_batch(scenario, own, n, workers)
            for model in models:
                assess_batch(own, choose_assessor(own, model, AssessOptions(), workers), workers)
            write_reports(own, Workers(workers.count))
            scores = read_scores(own)
            assert scores is not None
            scores = scores[scores["model"].isin(labels) & (scores["realisation"] <= n)].assign(case=name)
            joined.write(csv_text(scores, header=joined.tell() == 0))
            keys = ["case", "model", "realisation", "status", "quantity"]
            fits.append(scores.groupby(keys, dropna=False)["ratio"].median().reset_index())
    by_fit = pd.concat(fits)
    write_text(folder.path / "fits.csv", csv_text(by_fit))
    converged = by_fit[(by_fit["status"] == "converged") & by_fit["quantity"].isin(QUANTITIES)]
    summary = converged.groupby(["case", "model", "quantity"])["ratio"].agg(
        mean="mean", sd="std", median="median", fits="count"
    )
    return summary.reset_index().assign(case=lambda rows: rows["case"] + " " + rows["model"]).drop(columns="model")


def _fits(folder: RunFolder) -> pd.DataFrame:
    return pd.read_csv(folder.path / "fits.csv")


@exhibit(
    "Estimate / truth",
    "Median and inter-quartile range over the converged fits. A series counts by its median over time. "
    "Each scenario's folder has a full report.",
    fits=_fits,
)
def ratios(fits: pd.DataFrame) -> Figure:
    colours = dict(zip(sorted(set(fits["model"])), cycle(MODEL_COLOURS)))
    offsets = dict(zip(colours, np.linspace(-0.42, 0.42, len(colours) + 2)[1:-1], strict=True))
    figure, all_axes = panels(len(QUANTITIES), "Scenario", "Estimate / truth", columns=3, height=1.9)
    converged = fits[(fits["status"] == "converged") & (fits["ratio"] > 0)]
    for axes, (quantity, title) in zip(all_axes, QUANTITIES.items(), strict=True):
        for (case, model), rows in converged[converged["quantity"] == quantity].groupby(["case", "model"]):
            x, (low, middle, high) = (
                SCENARIOS.index(case) + 1 + offsets[model],
                rows["ratio"].quantile([0.25, 0.5, 0.75]),
            )
            axes.plot([x, x], [low, high], color=colours[model], linewidth=1.5)
            axes.plot(x, middle, "o", color=colours[model], markersize=3.5)
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle=":")
        axes.set_yscale("log", base=2)
        axes.yaxis.set_major_formatter("{x:g}")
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


STUDY = Study(
    title="The five scenarios of Labelle (2003)",
    description="The paper tested MULTIFAN-CL, and found its reference points and indicators within 25, 40, 30, 40 "
    "and 50% of the truth in scenarios 1 to 5.",
    paper_n=40,
    settings=Settings,
    run=run,
    sections={"Scores": [ratios, medians]},
)
