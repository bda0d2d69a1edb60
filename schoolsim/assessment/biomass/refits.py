"""A biomass model's peels and profile."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.data import Data
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.biomass.settings import BiomassSettings, DelayDifference
from schoolsim.assessment.diagnostics.refits import RefitError, Refits, curve, likelihoods


@dataclass(frozen=True, eq=False)
class BiomassRefits(Refits):
    fitter: Callable[[Data, Any], BiomassFit]
    data: Data
    settings: BiomassSettings
    best: BiomassFit

    def fit(self) -> pd.DataFrame:
        return self._curves(self.best)

    def peel(self, years: int) -> pd.DataFrame:
        """The year after the peel keeps its catch, for the forecast."""
        data, kept = self.data, max(len(self.data.years) - years, 0)

        def cut(values: Floats) -> Floats:
            return np.append(values[:kept], np.nan)

        indices = {name: cut(values) for name, values in data.indices.items()}
        recruits = None if data.recruitment_index is None else cut(data.recruitment_index)
        fit = self._refit(replace(data, catch=data.catch[: kept + 1], indices=indices, recruitment_index=recruits))
        if not fit.converged:
            raise RefitError(fit.reason)
        return self._curves(fit)

    def production_model(self) -> str:
        return "this model has no ages"

    def at_scale(self, multiple: float) -> pd.DataFrame:
        """Each series has its own variance in a production model. The delay-difference model's stay as they were."""
        fit = self.best if multiple == 1 else self._refit(self.data, K=multiple * self.best.parameters["K"])
        if fit.status in ("failed", "not converged"):
            raise RefitError(fit.reason)
        rule, terms = self.settings, {}
        for place, (name, seen) in enumerate(self._series.items()):
            residuals, sd = np.log(seen / fit.predicted[place])[np.isfinite(seen)], fit.sigma[place]
            if isinstance(rule, DelayDifference):
                sd = self.best.sigma[0] * (1 if name in self.data.indices else np.sqrt(rule.recruitment_variance_ratio))
            terms[name] = float(np.sum(np.log(sd) + (residuals / sd) ** 2 / 2))
        prior = 0.0
        if isinstance(rule, DelayDifference) and rule.process_variance_ratio:
            prior = np.sum(fit.series["process_error"] ** 2) / (
                2 * rule.process_variance_ratio * self.best.sigma[0] ** 2
            )
        return likelihoods(terms | {"total": sum(terms.values()) + prior})

    @property
    def _series(self) -> dict[str, Floats]:
        recruits = self.data.recruitment_index
        return self.data.indices | ({} if recruits is None else {"recruitment": recruits})

    def _refit(self, data: Data, **fixed: float) -> BiomassFit:
        return self.fitter(data, self.settings.model_copy(update=fixed))

    def _curves(self, fit: BiomassFit) -> pd.DataFrame:
        years = self.data.years[: len(fit.biomass) - 1].astype(float)
        indices = [
            curve("index", name, years, predicted, seen[: len(years)]).dropna()
            for (name, seen), predicted in zip(self._series.items(), fit.predicted, strict=True)
        ]
        return pd.concat([curve("stock", "biomass", years, fit.biomass[:-1]), *indices])
