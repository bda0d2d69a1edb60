"""The integrated model's peels, production model and profile. All use the full fit's compiled model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from schoolsim.arrays import Floats
from schoolsim.assessment.diagnostics.refits import RefitError, Refits, curve, likelihoods
from schoolsim.assessment.integrated.data import Data
from schoolsim.assessment.integrated.inputs import Inputs, peeled
from schoolsim.assessment.integrated.objective import Objective
from schoolsim.assessment.integrated.parameters import Parameters, Prior, usual_errors
from schoolsim.assessment.integrated.residuals import fits_to_data
from schoolsim.assessment.search import Found, search_from_scaled, search_nearby

HELD_TO_THE_CURVE = 0.01
_OF_PRODUCTION = ("unfished_recruits", "recruits", "recruit_shares", "first_fishing")
_KINDS_OF_DATA = ("index", "sizes", "ages", "tags")
_FEWEST_QUARTERS, _ROUNDS = 16, 6


@dataclass(frozen=True, eq=False)
class IntegratedRefits(Refits):
    data: Data
    inputs: Inputs
    prior: Prior
    best: Found

    def fit(self) -> pd.DataFrame:
        return self._curves(Objective(self.inputs, self.prior), self.best.values)

    def peel(self, years: int) -> pd.DataFrame:
        if (kept := self.data.quarters - 4 * years) < _FEWEST_QUARTERS:
            raise RefitError("too few years are left")
        objective = Objective(peeled(self.inputs, kept), self.prior)
        with threadpool_limits(1):
            return self._curves(objective, _values(search_nearby(objective, self.best.values, self.best.axes)))

    def production_model(self) -> pd.DataFrame:
        only_indices = dict.fromkeys(self.inputs.weights, 0.0) | {"index": 1.0}
        objective = Objective(self.inputs._replace(weights=only_indices, recruitment_sd=HELD_TO_THE_CURVE), self.prior)
        best = self.prior.middle.filled(self.best.values)
        start = best._replace(first_cohorts=0 * best.first_cohorts, zone_deviations=0 * best.zone_deviations)
        is_free = Parameters._make(sd * (name in _OF_PRODUCTION) for name, sd in self.prior.sd._asdict().items())
        errors = self.prior.sd.filled(usual_errors(self.prior))._replace(recruits=0 * best.recruits + HELD_TO_THE_CURVE)
        with threadpool_limits(1):
            found = search_from_scaled(objective, start.flat(), np.diag(errors.flat())[:, is_free.flat() > 0], _ROUNDS)
        return self._curves(objective, _values(found))

    def at_scale(self, multiple: float) -> pd.DataFrame:
        """The search starts where the Hessian expects it to end, and its axes leave the unfished recruits alone."""
        objective, axes = Objective(self.inputs, self.prior), self.best.axes
        scale = self.prior.middle.filled(axes[:, 0] * 0)._replace(unfished_recruits=1.0).flat() @ axes
        along = axes @ scale / (scale @ scale)
        with threadpool_limits(1):
            found = search_nearby(objective, self.best.values + np.log(multiple) * along, axes - np.outer(along, scale))
        terms, weights = objective.expected(_values(found))[1], self.inputs.weights
        of_data = {
            name: float(weights[name] * terms[name]) for name in _KINDS_OF_DATA if weights[name] and name in terms
        }
        return likelihoods(of_data | {"total": objective(found.values).total})

    def _curves(self, objective: Objective, values: Floats) -> pd.DataFrame:
        data, stocks = self.data, objective.stocks(values)
        years, fits = (
            data.first_year + np.arange(data.quarters) / 4,
            fits_to_data(data, self.inputs, objective.expected(values)[0]),
        )
        spawners, twin = (
            one[: data.quarters].sum(axis=1) @ stocks.life.mature_tonnes
            for one in (stocks.numbers, stocks.unfished_numbers)
        )
        parts = [curve("stock", "spawners", years, spawners), curve("depletion", "depletion", years, spawners / twin)]
        for kind, dimension, name in (("index", "series", "index"), ("length", "sample", "mean_cm")):
            fitted, observed = (fits[f"{one}_{name}"].values.T.astype(float) for one in ("fitted", "observed"))
            for series, *both in zip(fits[dimension].values, fitted, observed, strict=True):
                parts.append(curve(kind, series, years, *both).dropna())
        return pd.concat(parts)


def _values(found: Found) -> Floats:
    if found.fault:
        raise RefitError(found.fault)
    return found.values
