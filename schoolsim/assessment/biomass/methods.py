"""The four biomass models, as ``schoolsim fit`` and ``schoolsim assess`` call them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats
from schoolsim.assessment.biomass.bootstrap import Replicate, intervals, perturbed_errors, resampled_residuals
from schoolsim.assessment.biomass.data import Data
from schoolsim.assessment.biomass.delay_difference import BIGEYE, fit_delay_difference
from schoolsim.assessment.biomass.deriso import Stock
from schoolsim.assessment.biomass.estimates import presented, withheld
from schoolsim.assessment.biomass.observed import with_told_biology, yearly_data
from schoolsim.assessment.biomass.production import fit_production
from schoolsim.assessment.biomass.refits import BiomassRefits
from schoolsim.assessment.biomass.result import BiomassFit
from schoolsim.assessment.biomass.settings import (
    BiomassSettings,
    DelayDifference,
    Fox,
    PellaTomlinson,
    ProductionSettings,
    Schaefer,
)
from schoolsim.assessment.biomass.surplus import equilibrium_yield
from schoolsim.assessment.biomass.tables import read_data
from schoolsim.assessment.diagnostics.refits import Refittable, extended
from schoolsim.assessment.method import Method
from schoolsim.assessment.result import Fit
from schoolsim.errors import InputError
from schoolsim.scenario.assessment import Assessment

CURVE_POINTS = 50


@contextmanager
def _blaming(data: Data) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{data.origin}: {error}") from None


def _noting(data: Data, note: str) -> Data:
    return replace(data, notes=(*data.notes, note))


def _finished(
    data: Data, fit: BiomassFit, equilibrium: Mapping[str, Floats], replicate: Replicate, settings: BiomassSettings
) -> Fit:
    data = _noting(data, fit.caution) if fit.caution else data
    if not settings.bootstrap or fit.status == "uninformative":
        return presented(data, fit, equilibrium, None)
    spread = intervals(replicate, data.catch, settings)
    note = f"The intervals come from {settings.bootstrap} bootstrap replicates"
    note += f", including {spread.doubtful} that were uninformative or did not converge." if spread.doubtful else "."
    return presented(_noting(data, note), fit, equilibrium, spread)


def _production(data: Data, settings: ProductionSettings) -> BiomassFit:
    return fit_production(data.catch, np.array(list(data.indices.values())), settings)


def _delay_difference(data: Data, settings: DelayDifference) -> BiomassFit:
    return fit_delay_difference(data.catch, np.array(list(data.indices.values())), settings, data.recruitment_index)


def production(data: Data, settings: ProductionSettings, *, if_doubtful: bool = False) -> Fit:
    """``if_doubtful`` is whether an uninformative fit gives its estimates too."""
    indices = np.array(list(data.indices.values()))
    with _blaming(data):
        fit = _production(data, settings)
    if fit.status == "failed" or (fit.status == "uninformative" and not if_doubtful):
        return withheld(data, fit)
    r, capacity, shape = (fit.parameters[name] for name in ("r", "K", "shape"))
    biomass = capacity * np.linspace(1, 1 / CURVE_POINTS, CURVE_POINTS)
    curve = {"biomass": biomass, "yield": abs(equilibrium_yield(biomass, r, capacity, shape))}
    replicate = resampled_residuals(data.catch, indices, fit, settings)
    if not isinstance(settings, PellaTomlinson):
        fit = replace(fit, parameters={name: fit.parameters[name] for name in ("r", "K", "B1")})
    refits = BiomassRefits(_production, data, settings, fit)
    return extended(_finished(data, fit, curve, replicate, settings), Refittable, refits=refits)


def delay_difference(data: Data, settings: DelayDifference, *, if_doubtful: bool = False) -> Fit:
    indices = np.array(list(data.indices.values()))
    with _blaming(data):
        fit = _delay_difference(data, settings)
    if assumed := [f"{name} = {value:.3g}" for name, value in BIGEYE.items() if getattr(settings, name) is None]:
        data = _noting(data, f"Assumed, as for Atlantic bigeye: {', '.join(assumed)}. Give your stock's with --set.")
    if fit.status == "failed" or (fit.status == "uninformative" and not if_doubtful):
        return withheld(data, fit)
    if fit.f_msy > 0.999:
        data = _noting(data, "Yield still rises at a harvest of the whole stock, so MSY is the yield at that limit.")
    capacity, beta, rho, survival = (fit.parameters[name] for name in ("K", "beta", "rho", "survival"))
    rates = np.linspace(0, min(1, 3 * fit.f_msy), CURVE_POINTS)
    stock = Stock(capacity, 1 + beta * capacity, rho, survival, settings.recruitment_age)
    biomass = np.maximum(stock.equilibrium_biomass(rates), 0)
    replicate = perturbed_errors(data.catch, indices, fit, settings, data.recruitment_index)
    finished = _finished(data, fit, {"biomass": biomass, "yield": rates * biomass}, replicate, settings)
    return extended(finished, Refittable, refits=BiomassRefits(_delay_difference, data, settings, fit))


def _assess_production(observed: xr.Dataset, rule: Assessment, settings: ProductionSettings) -> Fit:
    return production(yearly_data(observed, rule), settings)


def _fit_production_files(paths: Sequence[Path], settings: ProductionSettings) -> Fit:
    return production(read_data(paths), settings, if_doubtful=True)


def _assess_delay_difference(observed: xr.Dataset, rule: Assessment, settings: DelayDifference) -> Fit:
    return delay_difference(yearly_data(observed, rule), with_told_biology(observed, settings))


def _fit_delay_difference_files(paths: Sequence[Path], settings: DelayDifference) -> Fit:
    return delay_difference(read_data(paths, with_recruitment=True), settings, if_doubtful=True)


METHODS = (
    Method("schaefer", Schaefer, _assess_production, _fit_production_files),
    Method("fox", Fox, _assess_production, _fit_production_files),
    Method("pella-tomlinson", PellaTomlinson, _assess_production, _fit_production_files),
    Method("delay-difference", DelayDifference, _assess_delay_difference, _fit_delay_difference_files),
)
