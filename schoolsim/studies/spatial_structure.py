"""One truth, assessed as one zone, as fleets-as-areas and as several zones, with and without tags."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from pydantic import Field

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.replay import observing_scenario
from schoolsim.batch.run import observe_batch, run_batch
from schoolsim.batch.workers import Workers
from schoolsim.datasets.recent import RATIOS
from schoolsim.errors import MOST_REALISATIONS
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.scenario.section import Section
from schoolsim.studies.fitted_cases import (
    STATISTICAL,
    chosen_models,
    fits_of,
    fitted,
    gathered,
    median_table,
    ratio_figure,
    read_fits,
    school_scenario,
)
from schoolsim.studies.study import Study

BUILT_IN_MODELS = ["fox", "delay-difference", "xsa"]
QUANTITIES = RATIOS | {"biomass": "Biomass", "spawning_biomass": "Spawning biomass", "msy": "MSY"}
STRUCTURES: dict[str, dict[str, Any]] = {
    "one zone": {"grid.zones": "wcpo-1", "grid.merge_fisheries": True},
    "fleets-as-areas": {"grid.zones": "wcpo-1", "grid.merge_fisheries": False},
    "several zones": {},
}


class Settings(Section):
    seed: int = Field(1, ge=0)
    base: str = "wcpo-5"
    """The truth: a scenario of schools, built in or a file. Its own zones are the several."""
    scenario: dict[str, Any] = {}
    """Changes to it."""
    models: list[str] = []
    """Empty for three built-in models, and integrated, MFCL and SS3 where they are installed."""
    program_fits: int = Field(MOST_REALISATIONS, ge=0)
    """MFCL and SS3 fit at most this many realisations of each case."""


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    return gathered(folder, _cases(folder, n, settings, workers), QUANTITIES)


def _cases(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> Iterator[tuple[str, pd.DataFrame]]:
    """The models that use no tags fit only the cases without."""
    models, truth = chosen_models(settings.models, BUILT_IN_MODELS), RunFolder(folder.path / "truth")
    scenario = school_scenario(settings.base, settings.scenario, settings.seed)
    run_batch(scenario, truth, n, workers)
    for structure, zones in STRUCTURES.items():
        for tags in (False, True):
            if plan := fits_of([one for one in models if one in STATISTICAL or not tags], n, settings.program_fits):
                own = RunFolder(folder.path / (structure.replace(" ", "-") + "-tags" * tags))
                observe_batch(observing_scenario(scenario, zones | {"assessment.tags": tags}), truth, own, workers)
                yield structure + " with tags" * tags, fitted(own, plan, workers)


@exhibit(
    "Estimate / truth",
    "Median and inter-quartile range over the converged fits, for the cases as the table numbers them. A series counts "
    "by its last year. Each case's folder has a full report, with scores by zone.",
    fits=read_fits,
)
def ratios(fits: pd.DataFrame) -> Figure:
    return ratio_figure(fits, QUANTITIES, "Case")


@exhibit("Medians", "Of estimate / truth. All models are told the true M and growth.", fits=read_fits)
def medians(fits: pd.DataFrame) -> Table:
    return median_table(fits, QUANTITIES)


STUDY = Study(
    title="How to draw the regions",
    description="The same schools and fishing are pooled as one zone, as fleets-as-areas and as several zones.",
    default_n=20,
    settings=Settings,
    run=run,
    sections={"Scores": [medians, ratios]},
    may_change=frozenset({"models", "program_fits"}),
)
