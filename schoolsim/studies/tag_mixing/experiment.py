"""The cases, and the treatments of early returns that are fitted to each."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd
from pydantic import Field

from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, RunMethod, RunProgram, choose_assessor
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.batch.workers import Workers
from schoolsim.datasets.recent import RATIOS
from schoolsim.evaluation.summary import final_values
from schoolsim.models.registry import load_scenario
from schoolsim.programs.registry import PROGRAMS
from schoolsim.scenario.section import Positive, Section
from schoolsim.studies.fitted_cases import school_scenario
from schoolsim.tables.write import csv_text

NO_TAGS, MIXED = "no tags", "mixed at once"
_OF_MFCL = ("raised", "face value")


class Settings(Section):
    """The slow fish swim about as those of the Pacific's skipjack that stay, and the fast as Labelle's yellowfin."""

    seed: int = Field(1, ge=0)
    base: str = "well-mixed"
    """A scenario of schools with a tagging.design, built in or a file."""
    scenario: dict[str, Any] = {}
    """Changes to it."""
    slow_km_per_day: Positive = 30.0
    """movement.top_speed_km_per_day, as is the next."""
    fast_km_per_day: Positive = 130.0
    partial_reporting: float = Field(0.5, gt=0, lt=1)
    early_exposure: float = Field(8.0, ge=1, le=1000)
    """Of fish that are released in the midst of the fleet, in two fished cells a quarter. The excess halves monthly."""
    mixing_quarters: int = Field(2, ge=2, le=11)
    """For the treatments with one period."""
    mixing_km: Positive = 500.0
    """For the one in which each group has its own."""
    mfcl_fits: int = Field(0, ge=0)
    """MFCL fits its two settings to so many realisations of the last case."""


def treatments(settings: Settings) -> dict[str, dict[str, Any]]:
    period = {"mixing_quarters": settings.mixing_quarters}
    return {
        NO_TAGS: {"tags": False},
        "one quarter": {"mixing_quarters": 1, "early_returns": "raised"},
        "raised": period | {"early_returns": "raised"},
        "face value": period | {"early_returns": "face_value"},
        "by distance": {"mixing_km": settings.mixing_km, "early_returns": "raised"},
        "fitted": period | {"early_returns": "fitted"},
    }


def cases(settings: Settings) -> dict[str, dict[str, Any]]:
    in_the_fleet = {"design": {"cells": 2, "where": "fished"}, "early_exposure": settings.early_exposure}
    designs = {"spread": {}, "in the fleet": in_the_fleet}
    speeds = {"fast": settings.fast_km_per_day, "slow": settings.slow_km_per_day}
    found: dict[str, dict[str, Any]] = {MIXED: {"tagging.mixed": True, "fisheries.*.reporting_rate": 1.0}}
    for (speed, km), (design, tagging), rate in product(
        speeds.items(), designs.items(), (1, settings.partial_reporting)
    ):
        found[f"{speed}, {design}, {rate:.0%} reported"] = {
            "movement.top_speed_km_per_day": km,
            "tagging": tagging | {"together_months": 3.0},
            "fisheries.*.reporting_rate": float(rate),
        }
    return found


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    """Writes fits.csv, with the final ratios of each case, treatment and realisation."""
    base = school_scenario(settings.base, settings.scenario, settings.seed)
    scenarios = {name: load_scenario(base, changes) for name, changes in cases(settings).items()}
    if settings.mfcl_fits and not workers.scheduler:
        PROGRAMS["mfcl"].find()
    tables, untagged = [], dict[Any, pd.DataFrame]()
    for number, (name, scenario) in enumerate(scenarios.items(), 1):
        run_batch(scenario, own := folder.case(number), n, workers)
        stock, chosen = scenario.model_dump_json(include={"movement"}), treatments(settings)
        if stock not in untagged:  # these fits are the same for all ways of tagging one stock
            untagged[stock] = pd.concat(_fitted(own, "integrated", {NO_TAGS: chosen[NO_TAGS]}, n, workers))
        fits = [
            untagged[stock],
            *_fitted(own, "integrated", {k: v for k, v in chosen.items() if k != NO_TAGS}, n, workers),
        ]
        if number == len(scenarios) and settings.mfcl_fits:
            fits += _fitted(
                own, "mfcl", {f"MFCL {one}": chosen[one] for one in _OF_MFCL}, min(settings.mfcl_fits, n), workers
            )
        tables.append(pd.concat(fits).assign(case=name))
    write_text(folder.path / "fits.csv", csv_text(every := pd.concat(tables)))
    groups = every.dropna(subset="ratio").groupby(["case", "model", "quantity"], sort=False)
    summary = groups["ratio"].agg(mean="mean", sd="std", fits="count", monte_carlo_error="sem")
    summary = summary.assign(coverage=groups["covered"].mean()).reset_index()
    return summary.assign(case=summary["case"] + ": " + summary["model"]).drop(columns="model")


def _fitted(
    folder: RunFolder, model: str, chosen: dict[str, dict[str, Any]], n: int, workers: Workers
) -> Iterator[pd.DataFrame]:
    for label, changes in chosen.items():
        assessor = choose_assessor(folder, model, AssessOptions(label=label), workers)
        assert isinstance(assessor, RunMethod | RunProgram)
        assess_batch(folder, replace(assessor, rule=assessor.rule.model_copy(update=changes)), workers, n)
    scores = read_scores(folder)
    assert scores is not None
    scores = scores[scores["model"].isin(chosen) & (scores["realisation"] <= n)]
    final = final_values(scores[scores["quantity"].isin(RATIOS)])[
        ["model", "realisation", "quantity", "ratio", "covered"]
    ]
    for label in chosen:
        each = scores[scores["model"] == label].drop_duplicates("realisation")
        yield each[["model", "realisation", "status"]].merge(final, how="left")
