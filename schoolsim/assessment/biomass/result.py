"""A biomass model's answer, in plain numbers and arrays."""

from dataclasses import dataclass, field

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.assessment.result import Status


@dataclass(frozen=True, eq=False)
class BiomassFit:
    """The numbers are those where the search ended, whatever the status: look at that first."""

    status: Status
    reason: str
    parameters: dict[str, float]
    """Those of the stock, K among them."""
    q: Floats
    sigma: Floats
    """By index, as is q."""
    nll: float
    biomass: Floats
    """At the start of each year, and of the year after the last catch."""
    predicted: Floats
    """By (index, year)."""
    msy: float
    b_msy: float
    series: dict[str, Floats] = field(default_factory=dict)
    """Any others that the model has, by year."""
    caution: str = ""
    """What to bear in mind, although the fit has converged."""

    @classmethod
    def impossible(cls) -> "BiomassFit":
        reason = "with the fixed values the stock cannot supply the catch. Raise them, or check their units"
        nothing = np.full(1, np.nan)
        return cls("failed", reason, {}, nothing, nothing, np.nan, nothing, nothing[None], np.nan, np.nan)

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    @property
    def f_msy(self) -> float:
        """A harvest ratio, as in the truth."""
        return self.msy / self.b_msy

    @property
    def next_biomass(self) -> float:
        """At the start of the year after the last catch."""
        return float(self.biomass[-1])

    @property
    def current_b_over_b_msy(self) -> float:
        """On the same day."""
        return self.next_biomass / self.b_msy
