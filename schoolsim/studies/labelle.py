"""Labelle (2003): five scenarios, each assessed on 40 realisations."""

import logging
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from schoolsim.assessment.registry import find_method
from schoolsim.batch.assess import assess_batch, read_scores
from schoolsim.batch.assessors import AssessOptions, choose_assessor
from schoolsim.batch.files import whole, write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import observe_batch, run_batch
from schoolsim.batch.workers import Workers
from schoolsim.errors import MOST_REALISATIONS, InputError
from schoolsim.evaluation.scores import COLUMNS, INTERVAL
from schoolsim.evaluation.summary import final_values
from schoolsim.models.registry import load_scenario
from schoolsim.programs.registry import PROGRAMS
from schoolsim.report.page import write_reports
from schoolsim.scenario.section import Section
from schoolsim.studies import labelle_page
from schoolsim.studies.study import Study
from schoolsim.tables.write import csv_text

SCENARIOS = ["wcpo-1", "wcpo-2", "wcpo-3", "wcpo-4", "wcpo-5-paper"]
BUILT_IN_MODELS = ["schaefer", "fox", "pella-tomlinson", "delay-difference", "xsa", "adapt"]
_ByScenario = Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=5, max_length=5)]
log = logging.getLogger("schoolsim")


class Settings(Section):
    seed: int = Field(1, ge=0)
    """Of all five scenarios."""
    models: list[str] = []
    """Empty for the built-in models that apply, and MFCL and SS3 where they are installed."""
    scenario: dict[str, Any] = {}
    """Changes to all five, such as scenario.inputs.sst."""
    program_fits: _ByScenario = [MOST_REALISATIONS] * 5
    """MFCL and SS3 fit at most this many realisations of each scenario, estimating M and growth as the paper did."""
    told_fits: _ByScenario = [MOST_REALISATIONS] * 5
    """Likewise for the contrast, in which they are told the true M and growth."""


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
    models, fits, at_age = settings.models or BUILT_IN_MODELS + installed_programs(), [], []
    with whole(folder.path / "scores.csv") as draft, draft.open("w", encoding="utf-8") as joined:
        for number, name in enumerate(SCENARIOS):
            scores = _assessed(folder, number, n, models, settings, workers).assign(case=name)
            joined.write(csv_text(scores.reindex(columns=[*COLUMNS, "case", *INTERVAL]), header=joined.tell() == 0))
            each = scores.drop_duplicates(["model", "realisation"])[["case", "model", "realisation", "status"]]
            fits.append(each.merge(final_values(scores)[["model", "realisation", "quantity", "ratio"]], how="left"))
            estimated = scores[scores["model"].isin(PROGRAMS) & (scores["status"] == "converged")]
            at_age.append(estimated[estimated["quantity"].isin(labelle_page.AT_AGE)])
    by_fit = pd.concat(fits)
    write_text(folder.path / "fits.csv", csv_text(by_fit))
    columns = ["case", "model", "realisation", "quantity", "age", "ratio"]
    write_text(folder.path / "at_age.csv", csv_text(pd.concat(at_age)[columns]))
    shown = by_fit[by_fit["quantity"].isin(labelle_page.QUANTITIES | labelle_page.AT_AGE)]
    summary = shown.groupby(["case", "model", "quantity"])["ratio"].agg(
        mean="mean", sd="std", median="median", fits="count", monte_carlo_error="sem"
    )
    return summary.reset_index().assign(case=lambda rows: rows["case"] + " " + rows["model"]).drop(columns="model")


def _assessed(
    folder: RunFolder, number: int, n: int, models: list[str], settings: Settings, workers: Workers
) -> pd.DataFrame:
    """One scenario's scores. Its folder tells the truth, and one beside it leaves M and growth to be estimated."""
    name, programs = SCENARIOS[number], [model for model in models if model in PROGRAMS]
    scenario, told = load_scenario(name, settings.scenario | {"seed": settings.seed}), RunFolder(folder.path / name)
    run_batch(scenario, told, n, workers)
    built_in = [(model, find_method(model, PROGRAMS).name, n) for model in models if model not in programs]
    plans = {told: built_in + [(model, f"{model} told", min(n, settings.told_fits[number])) for model in programs]}
    if programs:
        unknown = {"mortality_per_year": "estimated", "growth": "estimated", "mortality_by_age": name != SCENARIOS[-1]}
        estimated = RunFolder(folder.path / f"{name}-estimated")
        observe_batch(load_scenario(scenario, {"assessment": unknown}), told, estimated, workers)
        plans = {estimated: [(model, model, min(n, settings.program_fits[number])) for model in programs]} | plans
    tables = []
    for own, plan in plans.items():
        for model, label, most in plan:
            assess_batch(own, choose_assessor(own, model, AssessOptions(label=label), workers), workers, most)
        write_reports(own, Workers(workers.count))
        scores = read_scores(own)
        assert scores is not None
        tables += [scores[(scores["model"] == label) & (scores["realisation"] <= most)] for _, label, most in plan]
    return pd.concat(tables)


STUDY = Study(
    title="The five scenarios of Labelle (2003)",
    description="The paper tested MULTIFAN-CL, and found its reference points and indicators within 25, 40, 30, 40 "
    "and 50% of the truth in scenarios 1 to 5.",
    paper_n=40,
    settings=Settings,
    run=run,
    sections={"Scores": [labelle_page.ratios, labelle_page.mortality_and_growth, labelle_page.medians]},
    may_change=frozenset({"models", "program_fits", "told_fits"}),
)
