"""Settings of the years over which a stock's recent state is measured."""

from pydantic import Field

from schoolsim.scenario.section import Section


class RecentYears(Section):
    """The windows of WCPFC's three ratios. One that reaches back before the run has the years that there are."""

    sb_recent_years: int = Field(4, ge=1)
    """SBrecent is the mean of this many last years."""
    sb_f0_years: int = Field(10, ge=1)
    """SB(F=0) is the unexploited twin's mean over this many years."""
    f_recent_years: int = Field(4, ge=1)
    """Frecent is the mean of this many years."""
    lag_years: int = Field(1, ge=0)
    """The windows of SB(F=0) and Frecent end this many years before the last."""
