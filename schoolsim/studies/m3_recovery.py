"""Carruthers et al., section 3: how well M3 recovers the stocks of 200 simulated data sets."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pydantic import Field

from schoolsim.assessment.m3.settings import M3Settings
from schoolsim.assessment.registry import find_method
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.evaluation.truths import whole_stock
from schoolsim.models.bluefin.prepared import PreparedBluefin, prepare
from schoolsim.models.bluefin.settings import BluefinScenario
from schoolsim.models.registry import load_scenario
from schoolsim.report.drawing import BLUE, GREY, RED, name_panel, panels
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.scenario.section import Section
from schoolsim.studies.study import Study, read_runs, read_summary
from schoolsim.tables.write import csv_text

QUANTITIES = {"depletion": "Depletion", "biomass": "Stock size", "spawning_area_share": "Spawners in the spawning area"}
PAPER = {
    ("east", "depletion"): (np.nan, 0.053),
    ("west", "depletion"): (np.nan, 0.083),
    ("east", "biomass"): (-0.05, 0.06),
    ("west", "biomass"): (-0.05, 0.10),
}
"""Mean and SD of bias. Of depletion's mean, the paper says only that it is within 2%."""


class Settings(Section):
    seed: int = Field(1, ge=0)
    """Of the scenario."""
    scenario: dict[str, Any] = {}
    """Changes to bluefin, such as scenario.errors.catch_bias."""
    m3: M3Settings = M3Settings()


def one_data_set(prepared: PreparedBluefin, settings: M3Settings, realisation: int) -> list[dict[str, Any]]:
    """A row for each stock and quantity, in the last year."""
    truth = prepared.truth(realisation)
    fit = find_method("m3").assess(prepared.observer.observe(truth), prepared.scenario.assessment, settings)
    rows = []
    for stock in truth["stock"].values:
        last = truth.sel(stock=stock).isel(time=-truth.sizes["season"])
        estimates = {name: one.sel(stock=stock).values[-1] for name, one in fit.estimates.items()}
        for name in QUANTITIES:
            true, estimate = np.asarray(whole_stock(last, name)).item(), estimates.get(name, np.nan)
            rows.append(
                {"realisation": realisation, "stock": stock, "quantity": name, "estimate": estimate}
                | {"se": estimates.get(f"{name}_se", np.nan), "truth": true, "bias": estimate / true - 1}
                | {"status": fit.status, "reason": fit.reason or None}
            )
    return rows


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    find_method("m3")  # without JAX, it stops here
    if "seed" in settings.scenario:
        raise InputError("study m3-recovery: scenario.seed has no effect. Set seed instead.")
    scenario = load_scenario("bluefin", settings.scenario | {"seed": settings.seed})
    assert isinstance(scenario, BluefinScenario)
    if scenario.sweep:
        raise InputError(f"study m3-recovery: give one value for scenario.{next(iter(scenario.sweep))}.")
    task = partial(one_data_set, prepare(scenario), settings.m3)
    done = dict(workers.map(task, range(1, n + 1), "Fitting m3", fork=False))
    runs = pd.DataFrame([row for number in sorted(done) for row in done[number]])
    write_text(folder.path / "runs.csv", csv_text(runs))
    return summarised(runs)


def summarised(runs: pd.DataFrame) -> pd.DataFrame:
    """Of the converged fits. ``coverage`` is the share whose 95% interval holds the truth."""
    rows = []
    for (stock, quantity), every in runs.groupby(["stock", "quantity"], sort=False):
        own, (paper_mean, paper_sd) = _converged(every), PAPER.get((stock, quantity), (np.nan, np.nan))
        covered = (own["estimate"] - own["truth"]).abs() < 1.96 * own["se"]
        rows.append(
            {"case": stock, "quantity": quantity, "mean": own["bias"].mean(), "sd": own["bias"].std()}
            | {"paper_mean": paper_mean, "paper_sd": paper_sd, "fits": len(own), "coverage": covered.mean()}
        )
    return pd.DataFrame(rows)


def _converged(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["status"] == "converged"]


@exhibit(
    "Bias, stock against stock",
    "The paper's Figure 3: (estimate - truth) / truth in the last year, for each fit that converged. "
    "Dashed lines are the means.",
    runs=read_runs,
)
def biases(runs: pd.DataFrame) -> Figure | None:
    first, second = runs["stock"].unique()[:2]
    if _converged(runs).empty:
        return None
    figure, grid = panels(len(QUANTITIES), f"Bias, {first} (%)", f"Bias, {second} (%)", columns=3, height=2.55)
    for axes, (name, title) in zip(grid, QUANTITIES.items(), strict=True):
        own = _converged(runs[runs["quantity"] == name])
        x, y = (100 * own.loc[own["stock"] == stock, "bias"] for stock in (first, second))
        axes.plot(x, y, "o", color=BLUE, markersize=3, alpha=0.6)
        for line, bias in ((axes.axvline, x), (axes.axhline, y)):
            line(0, color=GREY, linewidth=0.8)
            line(bias.mean(), color=RED, linewidth=1, linestyle="--")
        reach = 1.1 * max(x.abs().max(), y.abs().max())
        axes.set(xlim=(-reach, reach), ylim=(-reach, reach))
        name_panel(axes, title, longest=40)
    return figure


@exhibit(
    "Mean and SD of bias",
    "In percent. The paper puts the mean bias in depletion within 2%, and prints no figures for the share of spawners.",
    runs=read_runs,
    summary=read_summary,
)
def moments(runs: pd.DataFrame, summary: pd.DataFrame) -> Table:
    fits, columns = runs.drop_duplicates("realisation"), ["mean", "sd", "paper_mean", "paper_sd", "coverage"]
    faults = fits[fits["status"] != "converged"].head(5)
    return Table(
        ["Quantity", "Converged", "Mean", "SD", "Paper's mean", "Paper's SD", "Truth in 95% interval"],
        [
            [f"{QUANTITIES[row['quantity']]}, {row['case']}", f"{row['fits']} of {len(fits)}"]
            + [f"{100 * row[name]:.1f}" if pd.notna(row[name]) else "" for name in columns]
            for row in summary.to_dict("records")
        ],
        [f"Data set {one.realisation}, {one.status}: {one.reason}" for one in faults.itertuples()],
    )


STUDY = Study(
    title="M3 on the simulations of Carruthers et al.",
    description="Each data set is a realisation of the bluefin scenario, with its own parameters and depletions.",
    default_n=200,
    settings=Settings,
    run=run,
    sections={"Bias": [biases, moments]},
)
