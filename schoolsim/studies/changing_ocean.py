"""What it costs an assessment to take growth and mortality for constant, in the six cases that SPC proposed in 2024."""

from collections.abc import Iterator
from typing import Annotated, Any

import pandas as pd
from matplotlib.figure import Figure
from pydantic import Field

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.run import run_batch
from schoolsim.batch.workers import Workers
from schoolsim.datasets.recent import RATIOS
from schoolsim.errors import MOST_REALISATIONS
from schoolsim.models.registry import load_scenario
from schoolsim.report.figure_or_table import Table, exhibit
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.section import NonNegative, Positive, Section
from schoolsim.studies.fitted_cases import (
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

BUILT_IN_MODELS = ["fox", "delay-difference"]
QUANTITIES = RATIOS | {"biomass": "Biomass", "msy": "MSY"}
REFERENCE_CELSIUS = 28.0


class Settings(Section):
    """SPC's design gives no sizes of effect, so all of these are assumed."""

    seed: int = Field(1, ge=0)
    base: str = "wcpo-3"
    """The constant case: a scenario of schools, built in or a file."""
    scenario: dict[str, Any] = {}
    """Changes to it."""
    models: list[str] = []
    """Empty for two built-in models, and integrated, MFCL and SS3 where they are installed."""
    program_fits: Annotated[list[Annotated[int, Field(ge=0)]], Field(min_length=6, max_length=6)] = [
        MOST_REALISATIONS
    ] * 6
    """MFCL and SS3 fit at most this many realisations of each case."""
    growth_per_celsius: float = Field(0.05, gt=-0.125, lt=0.125)
    """Change in the speed of growth with SST, from 20 to 32 degrees, about its value at 28."""
    mortality_per_celsius: float = Field(0.05, gt=-0.125, lt=0.125)
    """Likewise in natural mortality."""
    vigour_sd: NonNegative = 0.25
    """Among schools, in the case of size selection."""
    heavy_fishing: Positive = 2.0
    """The multiple of effort there. Every gear then selects sharply by length."""
    celsius_per_decade: float = 0.3
    """Warming, in the last case."""
    growth_per_year: float = -0.004
    """Trends in the last case, beside the effects of SST."""
    mortality_per_year: float = 0.004
    recruitment_per_year: float = -0.008


def cases(settings: Settings, base: Scenario) -> dict[str, dict[str, Any]]:
    def effect(process: str, field: str) -> dict[str, Any]:
        values, slope = [20.0, 32.0], getattr(settings, f"{process}_per_celsius")
        multipliers = [1 + slope * (one - REFERENCE_CELSIUS) for one in values]
        return {f"environment.{process}": {"field": field, "values": values, "multipliers": multipliers}}

    in_time = effect("growth", "sst") | effect("mortality", "sst")
    trends = {
        f"environment.{name}.trend_per_year": getattr(settings, f"{name}_per_year")
        for name in ("growth", "mortality", "recruitment")
    }
    selective = {
        "growth.vigour_sd": settings.vigour_sd,
        "fishing.effort_multiplier": settings.heavy_fishing * base.model_dump()["fishing"]["effort_multiplier"],
        "fisheries.*.selectivity": {"kind": "logistic", "midpoint_cm": 90.0, "width_cm": 3.0},
    }
    return {
        "constant": {},
        "growth by place": effect("growth", "mean_sst"),
        "growth and M by place": effect("growth", "mean_sst") | effect("mortality", "mean_sst"),
        "both by place and time": in_time,
        "size selection": selective,
        "climate trends": in_time | trends | {"environment.warming.celsius_per_decade": settings.celsius_per_decade},
    }


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    models, base = (
        chosen_models(settings.models, BUILT_IN_MODELS),
        school_scenario(settings.base, settings.scenario, settings.seed),
    )
    scenarios = {name: load_scenario(base, changes) for name, changes in cases(settings, base).items()}

    def scores() -> Iterator[tuple[str, pd.DataFrame]]:
        for (name, scenario), most in zip(scenarios.items(), settings.program_fits, strict=True):
            own = RunFolder(folder.path / name.lower().replace(" ", "-"))
            run_batch(scenario, own, n, workers)
            yield name, fitted(own, fits_of(models, n, most), workers)

    return gathered(folder, scores(), QUANTITIES)


@exhibit(
    "Estimate / truth",
    "Median and inter-quartile range over the converged fits, for the cases as the table numbers them. Biomass is that "
    "of the last year. Each case's folder has a full report.",
    fits=read_fits,
)
def changing_ratios(fits: pd.DataFrame) -> Figure:
    return ratio_figure(fits, QUANTITIES, "Case")


@exhibit(
    "Medians",
    "Of estimate / truth. The models are told the whole run's M, growth and steepness. The true reference points are "
    "those of the recent biology.",
    fits=read_fits,
)
def changing_medians(fits: pd.DataFrame) -> Table:
    return median_table(fits, QUANTITIES)


STUDY = Study(
    title="A changing ocean",
    description="Growth, mortality and recruitment vary, and the assessments take them for constant. The cases share "
    "their random numbers. All sizes of effect are assumed.",
    default_n=20,
    settings=Settings,
    run=run,
    sections={"Scores": [changing_medians, changing_ratios]},
    may_change=frozenset({"models", "program_fits"}),
)
