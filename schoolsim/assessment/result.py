"""What every assessment gives back."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import pandas as pd
import xarray as xr

Status = Literal["converged", "not converged", "uninformative", "failed", "timed out"]
DOUBTFUL = "DOUBTFUL: the data do not determine these estimates. Do not base advice on them."


@dataclass(frozen=True, eq=False)
class Fit:
    """An assessment's answer.

    ``estimates`` holds variables with the names, units and dates of truth.nc, for the whole stock: series by
    ``time``, schedules by ``age``, and single numbers such as ``msy``. Any of them may be left out.
    A yearly model dates its series to 1 January, and gives rates and recruitment for the whole year.
    """

    estimates: xr.Dataset = field(default_factory=xr.Dataset)
    status: Status = "converged"
    reason: str = ""
    """Why, if it has not converged; otherwise any remark that its reader should see."""
    _: KW_ONLY
    details: dict[str, Any] = field(default_factory=dict)
    """Parameters and the like, in plain numbers, lists and text: what ``schoolsim fit --json`` prints."""
    summary: str = ""
    """The same for people."""
    index_fits: pd.DataFrame = field(default_factory=pd.DataFrame)
    """A row for each index value that was fitted: ``series``, ``year``, ``observed`` and ``predicted``."""
    diagnostics: pd.DataFrame = field(default_factory=pd.DataFrame)
    """If they were asked for: ``test``, ``series``, ``value``, ``passed`` and ``note``."""

    @property
    def converged(self) -> bool:
        return self.status == "converged"
