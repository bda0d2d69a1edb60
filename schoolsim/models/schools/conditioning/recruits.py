"""The fit's stock-recruitment curve, its deviations from that, and its stock at the start."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from schoolsim.arrays import Floats, ratio
from schoolsim.biology.recruitment import beverton_holt
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.life import rounded
from schoolsim.sampling.errors import lag_correlation

LARGEST_DRAWN_SD = 1.0


class Recruits(NamedTuple):
    ceiling_per_month: float
    half_saturation_tonnes: float
    zone_shares: Floats
    quarter_shares: Floats
    multipliers: Floats
    """By (quarter, zone)."""


def recruits_of(fit: FittedAssessment) -> Recruits:
    steepness, per_month = fit.steepness, fit.virgin_spawners / fit.spawners_per_recruit / 12
    curve = 4 * steepness * per_month / (5 * steepness - 1), fit.virgin_spawners * (1 - steepness) / (5 * steepness - 1)
    spawners = np.interp(np.arange(len(fit.recruits)) + 1 / 3, fit.census, fit.spawners.sum(axis=1))
    relative = fit.recruits / (3 * beverton_holt(spawners, *curve))[:, None]
    zones, quarters = relative.sum(axis=0), relative.sum(axis=1).reshape(-1, 4).sum(axis=0)
    zones, quarters = (np.array(rounded(shares / shares.sum())) for shares in (zones, quarters))
    expected = np.outer(np.resize(quarters / quarters.mean(), len(relative)), zones / zones.sum())
    return Recruits(*curve, zones, quarters, np.nan_to_num(ratio(relative, expected), nan=1))


def recruitment_settings(recruits: Recruits, entry_survival: float) -> dict[str, Any]:
    """The spread of the fit's deviations serves the future, and a history that is drawn afresh."""
    in_use = np.resize(recruits.quarter_shares > 0, len(recruits.multipliers))
    logs = np.log(np.maximum(recruits.multipliers[in_use], 1e-3))
    ocean = np.log(np.exp(logs) @ recruits.zone_shares)
    zone_sd = np.sqrt(np.var(logs - ocean[:, None], axis=0) @ recruits.zone_shares)
    return {
        "curve": "stock",
        "ceiling_fish": rounded(recruits.ceiling_per_month * entry_survival, 5),
        "half_saturation_tonnes": rounded(recruits.half_saturation_tonnes, 5),
        "zone_shares": recruits.zone_shares.tolist(),
        "quarter_shares": recruits.quarter_shares.tolist(),
        "deviations": "given",
        "ocean_sd": round(min(float(ocean.std()), LARGEST_DRAWN_SD), 3),
        "zone_sd": round(min(float(zone_sd), LARGEST_DRAWN_SD), 3),
        "deviation_months": {1: 12, 2: 6}.get(int(np.count_nonzero(recruits.quarter_shares)), 3),
        "autocorrelation": round(lag_correlation(ocean), 3),
    }


def deviation_table(recruits: Recruits, first_year: int) -> pd.DataFrame:
    quarter, zone = np.indices(recruits.multipliers.shape).reshape(2, -1)
    multiplier = rounded(recruits.multipliers.ravel())
    return pd.DataFrame(
        {"year": first_year + quarter // 4, "quarter": quarter % 4 + 1, "zone": zone + 1, "multiplier": multiplier}
    )


def start_settings(fit: FittedAssessment, months_followed: int) -> dict[str, Any]:
    """The twin has more of each age by one constant rate of fishing, so as to have the fit's unfished spawners."""
    months, fish = fit.first_fish
    quarters, born = months_followed // 3, np.maximum(np.rint(months / 3).astype(int), 1) - 1
    kept = (months > 0) & (born < quarters)
    by_quarter, ages = np.bincount(born[kept], fish[kept], quarters), 3.0 * np.arange(1, quarters + 1)
    mature = by_quarter * sum(np.interp(ages, life.months, life.maturity * life.weight_kg) for life in fit.sexes)
    spared, rate = fit.unfished_spawners[0].sum() / fit.spawners[0].sum(), 0.0
    if spared > 1.001:
        rate = brentq(lambda rate: np.log(mature @ np.exp(rate * ages) / mature.sum() / spared), 0, 200 / ages[-1])
    unfished = by_quarter * np.exp(rate * ages)
    return {"year": fit.first_year, "fish": rounded(by_quarter), "unfished_fish": rounded(unfished)}
