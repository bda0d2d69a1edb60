"""The dynamics and equilibrium of the delay-difference model, from section 2 of Restrepo and Pallarés."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from schoolsim.arrays import Floats
from schoolsim.compiled import kernel


class Stock(NamedTuple):
    unfished: float
    compensation: float
    """Recruits per unit of biomass in a vanishing stock, over those in an unfished one."""
    rho: float
    """Ford's growth coefficient."""
    survival: float
    """From natural causes, over a year."""
    recruitment_age: int

    @property
    def alpha(self) -> float:
        return self.compensation * (1 - self.rho * self.survival) * (1 - self.survival)

    @property
    def beta(self) -> float:
        return (self.compensation - 1) / self.unfished

    @property
    def steepness(self) -> float:
        return self.compensation / (4 + self.compensation)

    def equilibrium_biomass(self, harvest_rate: ArrayLike) -> Floats:
        """The paper's virgin biomass, with survival lowered by the harvest. Negative where the stock cannot last."""
        survival = self.survival * (1 - np.asarray(harvest_rate))
        return (self.alpha / ((1 - self.rho * survival) * (1 - survival)) - 1) / self.beta

    def reference_points(self) -> tuple[float, float]:
        """MSY and the biomass that gives it."""
        rate = minimize_scalar(lambda u: -u * self.equilibrium_biomass(u), bounds=(0, 1), options={"xatol": 1e-9}).x
        b_msy = float(self.equilibrium_biomass(rate))
        return float(rate) * b_msy, b_msy


@kernel
def project(stock: Stock, catch: Floats, process_errors: Floats) -> tuple[Floats, Floats]:
    """Biomass and recruits in weight, by year with one more at the end. NaN once the catch cannot be taken.

    The stock is unfished before the first year. The year after the last has no process error.
    """
    unfished, compensation, rho, survival, age = stock
    unfished_recruits = unfished * (1 - rho * survival) * (1 - survival)
    biomass, recruits = np.full(len(catch) + 1, np.nan), np.full(len(catch) + 1, np.nan)
    last = escaped = escaped_before = unfished
    for year in range(len(catch) + 1):
        parents = biomass[year - age] / unfished if year >= age else 1.0
        recruits[year] = unfished_recruits * compensation * parents / (1 + (compensation - 1) * parents)
        if year < len(catch):
            recruits[year] *= math.exp(process_errors[year])
        last = escaped * survival * (1 + rho - rho * survival * escaped_before / last) + recruits[year]
        biomass[year] = last
        if year == len(catch) or not catch[year] < last:
            break
        escaped_before, escaped = escaped, last - catch[year]
    return biomass, recruits


@kernel
def log_fished_biomass(biomass: Floats, catch: Floats) -> Floats:
    """The log of CPUE / q: the paper's Y = (1 - exp(-q E)) B, solved for the effort that takes the catch."""
    logs = np.empty(len(catch))
    for year in range(len(catch)):
        taken = catch[year] / biomass[year]
        logs[year] = math.log(-catch[year] / math.log1p(-taken) if taken > 0 else biomass[year])
    return logs
