"""The schools' reference points beside those of the assessment that they imitate."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.datasets.recent import RATIOS, last_years
from schoolsim.datasets.reconciliation import amount_text
from schoolsim.scenario.reference_points import RecentYears

WITHIN = 0.1
OF_THE_TRUTH = ("msy", "sb_msy", "msy_multiplier", *RATIOS)
_OTHERWISE = "the schools take other ages than the fit's fisheries do, as they are selected by length"


class Pair(NamedTuple):
    name: str
    schools: float
    fit: float
    """NaN if it has none, or if the schools end before it does."""

    @property
    def differs(self) -> bool:
        return abs(self.schools / self.fit - 1) > WITHIN if self.fit > 0 else False

    def __str__(self) -> str:
        return f"{self.name} is {amount_text(self.schools)} for the fit's {amount_text(self.fit)}"


def benchmark_pairs(fit: FittedAssessment, runs: xr.Dataset, rule: RecentYears) -> list[Pair]:
    """The truth's SBmsy is a mean over the year, so it is scaled to the times at which the fit counts its spawners."""
    ours = {name: float(runs[name].values.mean()) for name in OF_THE_TRUTH}
    spawners, own = runs["spawning_biomass"].values.sum(axis=2).mean(axis=0), fit.benchmarks
    census = fit.census[fit.census < len(spawners)]
    to_census = spawners[census].mean() / spawners.mean()
    yearly: Floats = np.bincount(fit.census // 4, fit.spawners.sum(axis=1)) / np.bincount(fit.census // 4)
    known = 1.0 if len(spawners) == len(fit.recruits) else np.nan
    status = float(ratio(last_years(yearly, rule.sb_recent_years).mean(), own.sb_msy))
    f_ratio = float(last_years(own.f_over_f_msy, rule.f_recent_years, rule.lag_years).mean())
    return [
        Pair("MSY, t a year", ours["msy"], known * own.msy),
        Pair("SBmsy, t", to_census * ours["sb_msy"], known * own.sb_msy),
        Pair(RATIOS["sb_recent_over_sb_msy"], ours["sb_recent_over_sb_msy"], known * status),
        Pair(RATIOS["f_recent_over_f_msy"], ours["f_recent_over_f_msy"], known * f_ratio),
        Pair("F multiplier at MSY", ours["msy_multiplier"], known * own.f_multiplier),
    ]


def benchmark_warnings(fit: FittedAssessment, pairs: list[Pair], our_faults: list[str]) -> list[str]:
    if not (apart := [str(pair) for pair in pairs if pair.differs]):
        return []
    causes, (first, last) = [*our_faults, *fit.benchmarks.caveats], fit.benchmarks.years
    recent = fit.last_year - 3, fit.last_year - 1
    if abs(first - recent[0]) + abs(last - recent[1]) > 1:
        theirs = f"{first}-{last}" if last > first else first
        causes.append(f"its mix of fisheries is that of {theirs}, and the truth's of {recent[0]}-{recent[1]}")
    return [f"Reference points differ: {'; '.join(apart)}. Likely causes: {'; '.join(causes or [_OTHERWISE])}."]
