"""Soto et al. (2006): what errors in the catch do to Fox fits of bigeye and skipjack.

| Departure | Reason |
|---|---|
| The Beta's SD is the CV times the share, and its variance is not halved | The paper mentions the halving, but gives its three levels as CVs |
| Small bigeye are those of all fleets | So the paper's equations have it, though its text speaks of purse seiners |
"""  # noqa: E501

import logging
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.settings import Fox
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.datasets.steps import sum_by_year, years_of
from schoolsim.errors import InputError
from schoolsim.evaluation.truths import by_year, whole_stock
from schoolsim.models.cohorts import errors
from schoolsim.streams import stream
from schoolsim.studies import catch_bias_page as exhibits
from schoolsim.studies import catch_bias_paper as soto
from schoolsim.studies.atlantic import AtlanticSettings, all_runs, true_stock
from schoolsim.studies.study import Study
from schoolsim.tables.write import csv_text

FIRST_YEAR, FIRST_UNREPORTED_YEAR = 1961, 1992
OLDEST_SMALL_AGE = 1
INDEXED = {"bigeye": "spawning_biomass", "skipjack": "biomass"}
"""What each stock's index follows, without error."""
MODELS = {"r estimated": Fox(), "r = 0.7": Fox(r=0.7)}
"""Of the paper's scenarios 1 and 2."""
log = logging.getLogger("schoolsim")


@dataclass(frozen=True, eq=False)
class Experiment:
    """The true yearly series, in tonnes."""

    years: Ints
    catch: dict[str, Floats]
    small_bigeye: Floats
    index: dict[str, Floats]
    settings: AtlanticSettings

    @classmethod
    def of(cls, truth: xr.Dataset, settings: AtlanticSettings) -> "Experiment":
        bigeye, yearly = truth.sel(stock="bigeye"), by_year(truth)
        small = (bigeye["catch_at_age"] * bigeye["mean_weight"] / 1000).sel(age=slice(OLDEST_SMALL_AGE))
        return cls(
            years_of(yearly),
            {stock: sum_by_year(truth, truth["catch"].sel(stock=stock).sum("fishery").values) for stock in INDEXED},
            sum_by_year(truth, small.sum(["fishery", "age"]).values),
            {stock: yearly[name].sel(stock=stock).sum("zone").values for stock, name in INDEXED.items()},
            settings,
        )

    def confused(self, cv: float, run: int) -> dict[str, Floats]:
        """Scenario 1: the share of bigeye in the catch of small bigeye and skipjack is Beta, and their sum is kept."""
        random, cv = stream(self.settings.seed, run, "species confusion"), cv * self.settings.observation_error
        moved = errors.confused(self.small_bigeye, self.catch["skipjack"], cv, random)[0] - self.small_bigeye
        return {"bigeye": self.catch["bigeye"] + moved, "skipjack": self.catch["skipjack"] - moved}

    def under_reported(self, shares: tuple[float, float], run: int) -> Floats:
        """Scenario 2: one uniform share of the bigeye catch goes unreported in every year from 1992."""
        share = errors.unreported_share(*shares, stream(self.settings.seed, run, "under-reporting"))
        share *= self.settings.observation_error
        return errors.under_reported(self.catch["bigeye"], self.years, FIRST_UNREPORTED_YEAR, share)

    def fit(self, stock: str, model: str, catch: Floats) -> dict[str, Any]:
        """F is a year's reported catch over its first biomass."""
        fit = fit_production(catch, self.index[stock], MODELS[model])
        labels = {"stock": stock, "model": model, "status": fit.status}
        if fit.status == "failed":
            return labels | dict.fromkeys(soto.QUANTITIES, np.nan)
        biomass, r, capacity = fit.biomass[-2], fit.parameters["r"], fit.parameters["K"]
        f = catch[-1] / biomass
        values = (r, capacity, fit.msy, fit.b_msy, fit.f_msy, f, f / fit.f_msy, biomass / fit.b_msy)
        return labels | dict(zip(soto.QUANTITIES, values, strict=True))


def one_run(experiment: Experiment, run: int) -> pd.DataFrame:
    rows = [
        {"case": case} | experiment.fit(stock, "r estimated", catch)
        for case, cv in soto.CONFUSION_CVS.items()
        for stock, catch in experiment.confused(cv, run).items()
    ]
    rows += [
        {"case": case} | experiment.fit("bigeye", "r = 0.7", experiment.under_reported(shares, run))
        for case, shares in soto.UNREPORTED_SHARES.items()
    ]
    return pd.DataFrame(rows)


def base_cases(experiment: Experiment, truth: xr.Dataset) -> pd.DataFrame:
    """The fits to the true catch, beside the operating model's values."""
    pairs = [("bigeye", "r estimated"), ("skipjack", "r estimated"), ("bigeye", "r = 0.7")]
    fits = pd.DataFrame([experiment.fit(stock, model, experiment.catch[stock]) for stock, model in pairs])
    table = fits.melt(["stock", "model", "status"], var_name="quantity", value_name="base")
    last_year = by_year(truth).isel(time=-1)
    true = [whole_stock(last_year.sel(stock=row.stock), row.quantity) for row in table.itertuples()]
    return table.assign(truth=[np.nan if value is None else float(value) for value in true])


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Over the converged fits. The paper gives its results for bigeye only."""
    counted = runs.assign(ratio=runs["ratio"].where(runs["status"] == "converged"))
    groups = counted.groupby(["case", "stock", "quantity"], sort=False)["ratio"]
    summary = groups.agg(mean="mean", sd="std", fits="count").reset_index()
    keys = [(row.case, row.quantity) if row.stock == "bigeye" else ("", "") for row in summary.itertuples()]
    return summary.assign(
        case=summary["stock"] + " " + summary["case"],
        paper_mean=[soto.MEANS.get(key, np.nan) for key in keys],
        paper_sd=[soto.SDS.get(key, np.nan) for key in keys],
    ).drop(columns="stock")


def run(folder: RunFolder, n: int, settings: AtlanticSettings, workers: Workers) -> pd.DataFrame:
    _, truth = true_stock("atlantic-tropical", settings)
    if (
        not set(INDEXED) <= set(np.atleast_1d(truth.coords.get("stock", [])))
        or years_of(truth)[-1] < FIRST_UNREPORTED_YEAR
    ):
        raise InputError(
            f"The study needs bigeye and skipjack, up to {FIRST_UNREPORTED_YEAR} or later. Undo the scenario's change."
        )
    truth = truth.isel(time=years_of(truth) >= FIRST_YEAR)
    experiment = Experiment.of(truth, settings)
    base = base_cases(experiment, truth)
    write_text(folder.path / "base.csv", csv_text(base))
    base = base.assign(base=base["base"].where(base["status"] == "converged"))
    for doubt in base[base["base"].isna()].drop_duplicates(["stock", "model"]).itertuples():
        log.warning(f"The base case of {doubt.stock} with {doubt.model} is {doubt.status}, so it gives no ratios.")
    labels = ["case", "stock", "model", "run", "status"]
    runs = all_runs(partial(one_run, experiment), n, workers).melt(labels, var_name="quantity", value_name="estimate")
    runs = runs.merge(base.drop(columns=["status", "truth"]), how="left").sort_values(["stock", "case"], kind="stable")
    runs = runs.assign(ratio=runs["estimate"] / runs["base"])
    write_text(folder.path / "runs.csv", csv_text(runs))
    return summarise(runs)


STUDY = Study(
    title="Bias in the reported catch of Atlantic tropical tunas (Soto et al. 2006)",
    description="Fox models are fitted to exact indices and wrong catches. In scenario 1, small bigeye are confused "
    "with skipjack. In scenario 2, part of the bigeye catch goes unreported from 1992, and r is fixed at 0.7. Each "
    "run is compared with the base case, which is the same model fitted to the true catch.",
    default_n=400,
    settings=AtlanticSettings,
    run=run,
    sections=exhibits.SECTIONS,
)
