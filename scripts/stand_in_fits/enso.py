"""Fits ENSO episodes to the SOI."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import least_squares

from schoolsim.models.schools.inputs.environment.soi import read_soi
from schoolsim.models.schools.inputs.stand_in.enso import sum_of_episodes
from schoolsim.models.schools.inputs.stand_in.period import FITTED_YEARS, mid_months

COMMENT = """ENSO as bell-shaped episodes: peak year, SD in years, peak SOI (negative is El Nino).
Fitted to the Southern Oscillation Index (anomaly table) of NOAA's Climate Prediction Center."""
EPISODES = 24


def fit(pacific: Path) -> dict[str, Any]:
    """Adds an episode where the smoothed residual is largest, refits them all, and repeats."""
    soi = read_soi(pacific / "soi" / "soi.txt", FITTED_YEARS)
    episodes = np.empty(0)
    for count in range(1, EPISODES + 1):
        left = gaussian_filter1d(soi - sum_of_episodes(episodes), sigma=4)
        peak = np.abs(left).argmax()
        start = np.append(episodes, [mid_months(FITTED_YEARS)[peak], 0.4, left[peak]])
        bounds = np.tile([[FITTED_YEARS.start, 0.2, -7], [FITTED_YEARS.stop, 1.0, 7]], count)
        episodes = least_squares(lambda x: sum_of_episodes(x) - soi, start, bounds=bounds, ftol=1e-4).x
    table = np.array(sorted(episodes.reshape(-1, 3).round(2).tolist()))
    return {"noise_sd": np.std(soi - sum_of_episodes(table)).round(2), "episodes": table}
