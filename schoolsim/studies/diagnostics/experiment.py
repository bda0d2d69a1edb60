"""The faults, and what each fit's diagnostics made of them."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, choose_assessor
from schoolsim.batch.diagnostics import read_diagnostics
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.batch.workers import Workers
from schoolsim.evaluation.causes import last_errors
from schoolsim.models.registry import load_scenario
from schoolsim.report.page import write_reports
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.section import Positive, Section, Share
from schoolsim.studies.fitted_cases import school_scenario
from schoolsim.tables.write import csv_text

NO_FAULT = "none"
ALARMS = {
    "rho": ("mohns_rho", ""),
    "MASE": ("mase", "index: joint"),
    "runs, index": ("runs", "index"),
    "runs, length": ("runs", "length"),
    "ASPM": ("aspm", "depletion"),
    "profile": ("profile", ""),
}
"""The test, and how its series begin. It fires if any of them fails, and the worst gives its value."""
ERRORS = {"spawners": ("spawning_biomass", "biomass"), "depletion": ("sb_recent_over_sb_f0", "b_over_b_msy")}
"""Of each pair, the first that the model gives."""
_RECENT_YEARS = 8


class Settings(Section):
    """The sizes of the faults are assumed."""

    seed: int = Field(1, ge=0)
    base: str = "well-mixed"
    """The case with no fault: a scenario of schools, built in or a file."""
    scenario: dict[str, Any] = {}
    """Changes to it."""
    model: str = "integrated"
    """Or a biomass model, or ss3."""
    mortality_per_year: Positive = 1.4
    """The wrong M that is told. In well-mixed, that of adults is about 0.9."""
    creep_per_year: float = Field(0.02, gt=-1, le=1)
    """Of every fishery's catchability."""
    hyperstability: float = Field(0.5, ge=-2, le=1)
    unreported: Share = 0.3
    """Of the catch in the last eight years."""
    shift_cm_per_year: float = Field(-0.6, ge=-20, le=20)
    """Of every fishery's selectivity."""
    tag_exposure: float = Field(3.0, ge=1, le=1000)
    """Of newly tagged fish. The excess halves in a year."""
    recruitment_per_year: float = -0.02
    """The climate's trend. M and growth have a quarter of it, upwards and downwards."""
    diagnostics: Diagnostics = Diagnostics()


def cases(settings: Settings, base: Scenario) -> dict[str, dict[str, Any]]:
    trend, recent = settings.recruitment_per_year, base.model_dump()["time"]["last_year"] + 1 - _RECENT_YEARS
    climate = {"recruitment": trend, "growth": trend / 4, "mortality": -trend / 4}
    return {
        NO_FAULT: {},
        "wrong M": {"assessment.mortality_per_year": settings.mortality_per_year},
        "creeping catchability": {"fisheries.*.trend_per_year": settings.creep_per_year},
        "hyperstability": {"errors.hyperstability": settings.hyperstability},
        "unreported catch": {"errors.under_reporting": {"share": settings.unreported, "first_year": recent}},
        "shifting selectivity": {"fisheries.*.selectivity_cm_per_year": settings.shift_cm_per_year},
        "unmixed tags": {"tagging.early_exposure": settings.tag_exposure, "tagging.early_half_life_months": 12.0},
        "climate trend": {f"environment.{name}.trend_per_year": rate for name, rate in climate.items()},
    }


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    """Writes fits.csv, with each fit's errors, and each diagnostic's value and whether it fired."""
    base, tables = school_scenario(settings.base, settings.scenario, settings.seed), []
    for name, scenario in {name: load_scenario(base, one) for name, one in cases(settings, base).items()}.items():
        own = RunFolder(folder.path / name.lower().replace(" ", "-"))
        run_batch(scenario, own, n, workers)
        assessor = choose_assessor(own, settings.model, AssessOptions(), workers)
        assess_batch(own, assessor, workers, n, settings.diagnostics)
        write_reports(own, Workers(workers.count))
        tables.append(_fits(own, assessor.label, n).assign(case=name))
    fits = pd.concat(tables).reset_index()
    write_text(folder.path / "fits.csv", csv_text(fits))
    shown = fits.melt("case", [*ERRORS, *(f"{name} fired" for name in ALARMS), "failed peels"], "quantity")
    values = shown["value"].astype(float).groupby([shown["case"], shown["quantity"]], sort=False)
    return values.agg(mean="mean", sd="std", fits="count", monte_carlo_error="sem").reset_index()


def _fits(folder: RunFolder, label: str, n: int) -> pd.DataFrame:
    scores, tests = read_scores(folder), read_diagnostics(folder)
    assert scores is not None and tests is not None
    errors, tests = last_errors(scores[scores["model"] == label]), tests[tests["model"] == label].dropna(subset="value")
    table, given = pd.DataFrame(index=pd.RangeIndex(1, n + 1, name="realisation")), errors.index.unique("quantity")
    for name, quantities in ERRORS.items():
        table[name] = next((errors[one] for one in quantities if one in given), np.nan)
    for name, (test, start) in ALARMS.items():
        rows = tests[(tests["test"] == test) & tests["series"].fillna("").str.startswith(start)].groupby("realisation")
        table[name] = rows["value"].min() if test == "runs" else rows["value"].max()
        table[f"{name} fired"] = 1 - rows["passed"].all().astype(float)
    table["failed peels"] = tests[tests["test"] == "failed_peels"].set_index("realisation")["value"]
    return table
