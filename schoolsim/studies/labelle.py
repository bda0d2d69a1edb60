"""Labelle (2003): five scenarios, each assessed on 40 realisations."""

from collections.abc import Iterator
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import observe_batch, run_batch
from schoolsim.batch.workers import Workers
from schoolsim.errors import MOST_REALISATIONS
from schoolsim.models.registry import load_scenario
from schoolsim.scenario.section import Section
from schoolsim.studies import labelle_page
from schoolsim.studies.fitted_cases import STATISTICAL, chosen_models, fits_of, fitted, gathered
from schoolsim.studies.study import Study
from schoolsim.tables.write import csv_text

SCENARIOS = ["wcpo-1", "wcpo-2", "wcpo-3", "wcpo-4", "wcpo-5-paper"]
BUILT_IN_MODELS = ["schaefer", "fox", "pella-tomlinson", "delay-difference", "xsa", "adapt"]
_ByScenario = Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=5, max_length=5)]


class Settings(Section):
    seed: int = Field(1, ge=0)
    """Of all five scenarios."""
    models: list[str] = []
    """Empty for the built-in models that apply, and integrated, MFCL and SS3 where they are installed."""
    scenario: dict[str, Any] = {}
    """Changes to all five, such as scenario.inputs.sst."""
    program_fits: _ByScenario = [MOST_REALISATIONS] * 5
    """MFCL and SS3 fit at most this many realisations of each scenario, estimating M and growth as the paper did."""
    told_fits: _ByScenario = [MOST_REALISATIONS] * 5
    """Likewise for the contrast, in which they are told the true M and growth."""


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    models, at_age = chosen_models(settings.models, BUILT_IN_MODELS), []

    def cases() -> Iterator[tuple[str, pd.DataFrame]]:
        for number, name in enumerate(SCENARIOS):
            scores = _assessed(folder, number, n, models, settings, workers).assign(case=name)
            estimated = scores[scores["model"].isin(STATISTICAL) & (scores["status"] == "converged")]
            at_age.append(estimated[estimated["quantity"].isin(labelle_page.AT_AGE)])
            yield name, scores

    summary = gathered(folder, cases(), labelle_page.QUANTITIES | labelle_page.AT_AGE)
    columns = ["case", "model", "realisation", "quantity", "age", "ratio"]
    write_text(folder.path / "at_age.csv", csv_text(pd.concat(at_age)[columns]))
    return summary


def _assessed(
    folder: RunFolder, number: int, n: int, models: list[str], settings: Settings, workers: Workers
) -> pd.DataFrame:
    """One scenario's scores. Its folder tells the truth, and one beside it leaves M and growth to be estimated."""
    name, programs, tables = SCENARIOS[number], [model for model in models if model in STATISTICAL], []
    scenario, told = load_scenario(name, settings.scenario | {"seed": settings.seed}), RunFolder(folder.path / name)
    run_batch(scenario, told, n, workers)
    if programs:
        unknown = {"mortality_per_year": "estimated", "growth": "estimated", "mortality_by_age": name != SCENARIOS[-1]}
        estimated = RunFolder(folder.path / f"{name}-estimated")
        observe_batch(load_scenario(scenario, {"assessment": unknown}), told, estimated, workers)
        tables.append(fitted(estimated, fits_of(programs, n, settings.program_fits[number]), workers))
    plan = fits_of(models, n, settings.told_fits[number])
    plan = [one._replace(label=f"{one.label} told") if one.model in programs else one for one in plan]
    return pd.concat([*tables, fitted(told, plan, workers)])


STUDY = Study(
    title="The five scenarios of Labelle (2003)",
    description="The paper tested MULTIFAN-CL, and found its reference points and indicators within 25, 40, 30, 40 "
    "and 50% of the truth in scenarios 1 to 5.",
    default_n=40,
    settings=Settings,
    run=run,
    sections={"Scores": [labelle_page.ratios, labelle_page.mortality_and_growth, labelle_page.medians]},
    may_change=frozenset({"models", "program_fits", "told_fits"}),
)
