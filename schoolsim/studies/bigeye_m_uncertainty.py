"""Pallarés et al.: what error in the matrices of M and weight does to XSA's recruitment and spawning biomass.

| Departure | Reason |
|---|---|
| Eq. 23 divides by the SD of each year over the runs | The text says "for each year". The equation's subscript names the run, which would put the stock's own trend into the SD |
| XSA has FLXSA's defaults, and runs to convergence | The paper gives no settings |
| The data are the operating model's | The paper's catch at age and indices are not printed |
| No yield per recruit | The paper only suggests it |
"""  # noqa: E501

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from scipy.stats import skew

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.ages.data import Cohorts, Index, Stock
from schoolsim.assessment.ages.methods import SIMULATED_MAXIT
from schoolsim.assessment.ages.observed import from_observed
from schoolsim.assessment.ages.settings import XsaSettings
from schoolsim.assessment.ages.xsa import fit_xsa
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.datasets.steps import years_of
from schoolsim.errors import InputError
from schoolsim.evaluation.truths import by_year
from schoolsim.models.cohorts.errors import lognormal_matrix
from schoolsim.models.registry import engine_of
from schoolsim.streams import stream
from schoolsim.studies import bigeye_m_page as exhibits
from schoolsim.studies.atlantic import AtlanticSettings, all_runs, true_stock
from schoolsim.studies.study import Study
from schoolsim.tables.write import csv_text

CVS = (0.1, 0.2)
FIRST_YEAR = 1975
"""Of the paper's VPA."""


class Settings(AtlanticSettings):
    matrices: Literal["resampled", "independent"] = "resampled"
    """As in the paper, each run resamples the years of one matrix of errors; or each draws its own matrix."""
    xsa: XsaSettings = XsaSettings(maxit=SIMULATED_MAXIT)
    """The paper gives none of its settings, so these are FLXSA's defaults, run to convergence."""


@dataclass(frozen=True, eq=False)
class Experiment:
    stock: Stock
    indices: list[Index]
    settings: Settings

    def fit(self, m_errors: Floats | float = 1.0) -> Cohorts:
        return fit_xsa(replace(self.stock, m=self.stock.m * m_errors), self.indices, self.settings.xsa)

    def errors(self, name: str, cv: float, run: int) -> Floats:
        """Lognormal multipliers by (year, age). Both CVs scale the same normal draws."""
        seed, (years, ages), cv = self.settings.seed, self.stock.m.shape, cv * self.settings.observation_error
        if self.settings.matrices == "independent":
            return lognormal_matrix(np.ones(ages), years, cv, stream(seed, run, name))
        one_matrix = lognormal_matrix(np.ones(ages), years, cv, stream(seed, 0, name))
        return one_matrix[stream(seed, run, name).integers(years, size=years)]

    def estimates(self, cohorts: Cohorts, weight_errors: Floats | float = 1.0) -> dict[str, Floats]:
        assert self.stock.mature_weight is not None
        spawners = (cohorts.n * self.stock.mature_weight * weight_errors).sum(axis=1)
        return {"recruitment": cohorts.n[:, 0], "spawning_biomass": spawners}


def one_run(experiment: Experiment, base: Cohorts, run: int) -> pd.DataFrame:
    """XSA does not use the weights, so error in them alone needs no new fit."""
    years, rows = experiment.stock.years, []
    for cv in CVS:
        fit, weight_errors = (
            experiment.fit(experiment.errors("mortality", cv, run)),
            experiment.errors("weight", cv, run),
        )
        exact = np.ones_like(weight_errors)
        cases = {"M": (fit, exact), "weight": (base, weight_errors), "M and weight": (fit, weight_errors)}
        for error_in, (cohorts, errors) in cases.items():
            for quantity, values in experiment.estimates(cohorts, errors).items():
                rows += [(error_in, cv, quantity, *pair, cohorts.status) for pair in zip(years, values, strict=True)]
    return pd.DataFrame(rows, columns=["error_in", "cv", "quantity", "year", "estimate", "status"])


def with_residuals(runs: pd.DataFrame) -> pd.DataFrame:
    """Eq. 23: a run less the base case, over the SD of that year's converged runs. NaN where they are all alike."""
    difference = (runs["estimate"] - runs["base"]).where(runs["status"] == "converged")
    sd = difference.groupby([runs[name] for name in ("error_in", "cv", "quantity", "year")]).transform("std")
    return runs.assign(ratio=runs["estimate"] / runs["base"], residual=ratio(difference.to_numpy(), sd.to_numpy()))


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Over all years of the converged runs."""
    rows = []
    converged = runs[runs["status"] == "converged"]
    for (error_in, cv, quantity), own in converged.groupby(["error_in", "cv", "quantity"], sort=False):
        row = {"case": f"{error_in}, CV {cv:.0%}", "quantity": quantity, "fits": own["run"].nunique()}
        row |= {"mean": own["ratio"].mean(), "sd": own["ratio"].std()}
        if np.isfinite(residuals := exhibits.by_run(own, "residual")).all():
            lag_1 = np.corrcoef(residuals[:, :-1].ravel(), residuals[:, 1:].ravel())[0, 1]
            row |= {"skewness": skew(residuals, axis=None), "lag_1": lag_1}
        rows.append(row)
    return pd.DataFrame(rows).reindex(columns=["case", "quantity", "mean", "sd", "skewness", "lag_1", "fits"])


def run(folder: RunFolder, n: int, settings: Settings, workers: Workers) -> pd.DataFrame:
    if settings.xsa.mortality_per_year is not None:
        raise InputError("xsa.mortality_per_year is for files. Set scenario.stocks.bigeye.mortality_per_year instead.")
    scenario, truth = true_stock("atlantic-bigeye", settings)
    observed, period = engine_of(scenario).observer(scenario).observe(truth), {"time": years_of(truth) >= FIRST_YEAR}
    truth = truth.isel(period)
    experiment = Experiment(*from_observed(observed.isel(period), scenario.assessment, settings.xsa), settings)
    if (base := experiment.fit()).status != "converged":
        raise InputError(f"XSA has no base case for this stock: {base.reason}. Change the xsa settings.")
    yearly, years = by_year(truth), experiment.stock.years
    base_case = pd.concat(
        pd.DataFrame({"quantity": name, "year": years, "base": values, "truth": yearly[name].sum("zone").values})
        for name, values in experiment.estimates(base).items()
    )
    runs = with_residuals(all_runs(partial(one_run, experiment, base), n, workers).merge(base_case, how="left"))
    columns = ["error_in", "cv", "run", "quantity", "year", "estimate", "base", "truth", "ratio", "residual", "status"]
    write_text(folder.path / "runs.csv", csv_text(runs[columns]))
    return summarise(runs)


STUDY = Study(
    title="Uncertainty in the natural mortality of Atlantic bigeye (Pallarés et al.)",
    description="XSA is fitted to the true catch at age and indices, with lognormal error in the matrices of M and "
    "weight. Each run is compared with the base case, which is the same fit without error. The paper prints no "
    "numbers. It found the residuals of recruitment more symmetric, and nearer to normal, at the lower CV.",
    default_n=100,
    settings=Settings,
    run=run,
    sections=exhibits.SECTIONS,
)
