"""The truth in the terms of a user's own assessment."""

import numpy as np
import pandas as pd
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.assessment.result import Fit
from schoolsim.datasets.fitted import Terms
from schoolsim.datasets.own_terms import Stock, by_step, in_own_terms, terms_of
from schoolsim.datasets.recent import last_years
from schoolsim.datasets.steps import years_of
from schoolsim.evaluation.scores import score_table
from schoolsim.scenario.reference_points import RecentYears

_YEARS_OF_MSY, _LAG_OF_MSY = 3, 1
"""Those whose fishing the truth's multiplier is of."""


def truth_like(estimates: xr.Dataset, truth: xr.Dataset, recent: RecentYears) -> xr.Dataset:
    """At the dates of the estimates. The truth's equilibria are means over a year, and are scaled to those dates."""
    terms, census = terms_of(estimates), np.flatnonzero(np.isin(truth["time"].values, estimates["time"].values))
    spawners, twin = truth["spawning_biomass"].values, truth["unfished_spawning_biomass"].values
    f, per_year = _own_f(truth, terms), 12 // terms.class_months
    recent_f = last_years(f, _YEARS_OF_MSY * per_year, _LAG_OF_MSY * per_year).mean()
    if terms.f_kind == "biomass":  # such a ratio does not rise in proportion to fishing
        f_msy = recent_f / last_years(truth["f_over_f_msy"].values, 4 * _YEARS_OF_MSY, 4 * _LAG_OF_MSY).mean()
    else:
        f_msy = recent_f * float(truth["msy_multiplier"])
    stock = Stock(
        first_year=int(years_of(truth)[0]),
        census=census,
        spawners=spawners[census],
        unfished_spawners=twin[census],
        biomass=truth["biomass"].values[census],
        recruits=by_step(truth["fit_recruits"].values, terms),
        f=f,
        virgin_spawners=float(truth["virgin_spawning_biomass"]) * twin[census].mean() / twin.mean(),
        msy=float(truth["msy"]),
        sb_msy=float(truth["sb_msy"]) * spawners[census].mean() / spawners.mean(),
        f_msy=f_msy,
    )
    return in_own_terms(stock, terms, recent)


def _own_f(truth: xr.Dataset, terms: Terms) -> Floats:
    """In each of the fit's years, as Stock Synthesis defines its five kinds. MFCL's is the first."""
    youngest, oldest = terms.f_ages
    if terms.f_kind in ("biomass", "numbers"):
        catch = truth["catch" if terms.f_kind == "biomass" else "catch_numbers"].values.sum(axis=1)
        return ratio(by_step(catch, terms), truth[f"fit_{terms.f_kind}"].values[:, youngest:].sum(axis=1))
    if terms.f_kind == "apical":
        rates = ratio(truth["catch_numbers"].values, truth["vulnerable_numbers"].values, otherwise=0)
        return by_step(rates.sum(axis=1), terms)
    rates, left = (truth[name].values[:, youngest : oldest + 1] for name in ("fit_fishing_mortality", "fit_survivors"))
    if terms.f_kind == "mean":
        return ratio(rates.sum(axis=1), (left > 0).sum(axis=1))
    return np.log(ratio((left * np.exp(rates)).sum(axis=1), left.sum(axis=1)))


def score_in_own_terms(fit: Fit, true: xr.Dataset, model: str, realisation: int) -> pd.DataFrame:
    """Against a truth in the same terms. What the fit does not state has no row."""
    estimates = fit.estimates.drop_vars([name for name, one in fit.estimates.items() if one.isnull().all()])
    return score_table(fit, estimates, lambda name, _: true.get(name), model, realisation)
