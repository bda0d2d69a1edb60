"""Intervals from fits to perturbed copies of the data."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.delay_difference import fit_delay_difference
from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.biomass.settings import BiomassSettings, DelayDifference, ProductionSettings
from schoolsim.streams import stream

PERCENTILES = (5, 50, 95)

Replicate = Callable[[np.random.Generator], BiomassFit]


class Intervals(NamedTuple):
    percentiles: dict[str, Floats]
    """By quantity, with the percentile as the first axis."""
    status: dict[str, Floats]
    """Likewise, of the yearly ratios to MSY."""
    doubtful: int
    """Replicates that did not converge. They count, as leaving them out would narrow the intervals."""


def intervals(replicate: Replicate, catch: Floats, settings: BiomassSettings) -> Intervals:
    generator = stream(settings.seed, 0, "biomass bootstrap")
    fits = [replicate(generator) for _ in range(settings.bootstrap)]
    rows = [headlines(fit, catch) | fit.parameters | {"biomass": fit.biomass[:-1]} for fit in fits if fit.parameters]
    percentiles = {name: np.percentile([row[name] for row in rows], PERCENTILES, axis=0) for name in rows[0]}
    status = {
        "b_over_b_msy": np.percentile([row["biomass"] / row["b_msy"] for row in rows], PERCENTILES, axis=0),
        "f_over_f_msy": np.percentile([catch / row["biomass"] / row["f_msy"] for row in rows], PERCENTILES, axis=0),
    }
    return Intervals(percentiles, status, sum(not fit.converged for fit in fits))


def headlines(fit: BiomassFit, catch: Floats) -> dict[str, float]:
    """The reference points, and the state of the stock after the last catch."""
    return {
        "msy": fit.msy,
        "b_msy": fit.b_msy,
        "f_msy": fit.f_msy,
        "next_biomass": fit.next_biomass,
        "current_b_over_b_msy": fit.current_b_over_b_msy,
        "last_f_over_f_msy": float(catch[-1] / fit.biomass[-2] / fit.f_msy),
    }


def resampled_residuals(catch: Floats, indices: Floats, fit: BiomassFit, settings: ProductionSettings) -> Replicate:
    """Each index's log residuals, drawn with replacement and added to its fitted values."""
    residuals = np.log(np.atleast_2d(indices) / fit.predicted)

    def replicate(generator: np.random.Generator) -> BiomassFit:
        drawn = residuals.copy()
        for row in drawn:
            present = np.isfinite(row)
            row[present] = generator.choice(row[present], present.sum())
        return fit_production(catch, fit.predicted * np.exp(drawn), settings)

    return replicate


def perturbed_errors(
    catch: Floats, indices: Floats, fit: BiomassFit, settings: DelayDifference, recruitment_index: Floats | None = None
) -> Replicate:
    """Normal errors, added to the log indices and to the centres of the process errors.

    The fitted residuals are too small to resample, as the process errors have taken up part of them. For a linear
    model, these replicates have the distribution of the parameters and process errors given the data.
    """
    indices = np.atleast_2d(indices)
    residuals = np.log(indices / fit.predicted[: len(indices)])
    squares = np.nansum(residuals**2) + np.sum(fit.series["process_error"] ** 2) / (
        settings.process_variance_ratio or 1
    )
    values = np.isfinite(residuals).sum()
    if recruitment_index is not None:
        squares += np.nansum(np.log(recruitment_index / fit.predicted[-1]) ** 2) / settings.recruitment_variance_ratio
        values += np.isfinite(recruitment_index).sum()
    sd = settings.sigma or np.sqrt(squares / values)

    def replicate(generator: np.random.Generator) -> BiomassFit:
        def errors(like: Floats, variance_ratio: float) -> Floats:
            return generator.normal(0, sd * np.sqrt(variance_ratio), like.shape)

        recruits = recruitment_index
        if recruits is not None:
            recruits = recruits * np.exp(errors(recruits, settings.recruitment_variance_ratio))
        centres = errors(catch, settings.process_variance_ratio)
        abundance = indices * np.exp(errors(indices, 1))
        return fit_delay_difference(catch, abundance, settings, recruits, expected_errors=centres)

    return replicate
