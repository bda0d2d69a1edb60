"""What every assessment gives back."""

from dataclasses import dataclass, field
from typing import Literal

import xarray as xr

Status = Literal["converged", "not converged", "uninformative", "failed", "timed out"]


@dataclass(frozen=True, eq=False)
class Fit:
    """An assessment's answer.

    ``estimates`` holds variables with the names, units and dates of truth.nc, for the whole stock: series by
    ``time``, schedules by ``age``, and single numbers such as ``msy``. Any of them may be left out.
    """

    estimates: xr.Dataset = field(default_factory=xr.Dataset)
    status: Status = "converged"
    reason: str = ""
    """Why, if it has not converged."""

    @property
    def converged(self) -> bool:
        return self.status == "converged"
