"""The three ratios by which WCPFC judges a stock, worked out alike for the truth and for an estimate."""

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.steps import mean_by_year
from schoolsim.datasets.variables import VARIABLES
from schoolsim.scenario.reference_points import RecentYears

RATIOS = {
    "sb_recent_over_sb_f0": "SBrecent / SB(F=0)",
    "sb_recent_over_sb_msy": "SBrecent / SBmsy",
    "f_recent_over_f_msy": "Frecent / Fmsy",
}


def last_years(yearly: Floats, years: int, lag: int = 0) -> Floats:
    """Those that end ``lag`` years before the last. A short series gives what it has."""
    return yearly[: max(len(yearly) - lag, 1)][-years:]


def with_recent_ratios(data: xr.Dataset, rule: RecentYears) -> xr.Dataset:
    """Adds each ratio that is not there yet, and whose series are. One lumped biomass stands for spawners."""
    if "time" not in data.dims or not data.sizes["time"]:
        return data
    ordered = data if data.indexes["time"].is_monotonic_increasing else data.sortby("time")

    def mean(name: str, years: int, lag: int = 0) -> Floats:
        series = ordered.variables[name].transpose("time", ...)
        values = series.values.sum(axis=series.get_axis_num("zone")) if "zone" in series.dims else series.values
        return last_years(mean_by_year(ordered, values), years, lag).mean(axis=0)

    spawners, status = (
        ("spawning_biomass", "sb_over_sb_msy") if "spawning_biomass" in data else ("biomass", "b_over_b_msy")
    )
    found = {}
    if spawners in data and f"unfished_{spawners}" in data:
        unfished = mean(f"unfished_{spawners}", rule.sb_f0_years, rule.lag_years)
        found["sb_recent_over_sb_f0"] = ratio(mean(spawners, rule.sb_recent_years), unfished)
    if status in data:
        found["sb_recent_over_sb_msy"] = mean(status, rule.sb_recent_years)
    if "f_over_f_msy" in data:
        found["f_recent_over_f_msy"] = mean("f_over_f_msy", rule.f_recent_years, rule.lag_years)
    return data.assign(
        {
            name: (["stock"] * np.ndim(value), value, {"long_name": VARIABLES[name].meaning, "units": "1"})
            for name, value in found.items()
            if name not in data
        }
    )
