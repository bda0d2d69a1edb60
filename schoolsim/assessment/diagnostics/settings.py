"""What ``--set diagnostics.NAME`` may change."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from schoolsim.errors import InputError
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.section import Positive, Section

_KEY = "diagnostics"


class Diagnostics(Section):
    """The refits that are made, and the limits within which a test is passed."""

    peels: int = Field(5, ge=1, le=30)
    """Years that are taken off, one at a time."""
    lowest_rho: float = Field(-0.15, lt=0)
    """With the next, the rule of Hurtado-Ferro et al. (2014) for long-lived fish, as ss3diags gives it."""
    highest_rho: Positive = 0.2
    """See lowest_rho."""
    highest_mase: Positive = 1.0
    """At 1, a forecast is no better than the last value."""
    runs_p: float = Field(0.05, gt=0, lt=1)
    """A lower p fails."""
    aspm_gap: Positive = 0.25
    """Either way. We found no published limit, so this is assumed."""
    profile_gain: Positive = 1.92
    """Half the 95th percentile of chi-squared, as for a likelihood interval. Its use as a limit here is assumed."""
    scales: list[Annotated[float, Field(ge=0.01, le=100)]] = Field([0.7, 0.8, 0.9, 1.1, 1.25, 1.45], min_length=1)
    """The multiples of the best R0 or K at which the profile is taken."""


class _Holder(Section):
    diagnostics: Diagnostics = Diagnostics()


def split_settings(settings: Mapping[str, Any] | None, wanted: bool) -> tuple[dict[str, Any], Diagnostics | None]:
    """The model's own, and those of the diagnostics if they are wanted."""
    ours = {key: value for key, value in (settings or {}).items() if key.partition(".")[0] == _KEY}
    if ours and not wanted:
        raise InputError(f"{next(iter(ours))} has no effect without --diagnostics. Add that, or leave it out.")
    others = {key: value for key, value in (settings or {}).items() if key not in ours}
    return others, load_settings(_Holder, ours, _KEY).diagnostics if wanted else None
