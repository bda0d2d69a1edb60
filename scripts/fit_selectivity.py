"""Writes data/selectivity.toml: Labelle's longline curves, and domes fitted to SPC's 2023 yellowfin assessment.

Usage: python scripts/fit_selectivity.py PACIFIC_DATA_FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import least_squares

from schoolsim.arrays import Floats
from schoolsim.models.schools.biology.selectivity import selectivity_curve
from schoolsim.models.schools.settings.fisheries import DomeSelectivity
from schoolsim.resources import DATA

FISHERIES = {
    "philippine_small_scale": 17,
    "philippine_handline": 18,
    "indonesian_small_scale": 23,
    "associated_west": 13,
    "associated_east": 15,
    "anchored_fad": 25,
    "free_school_west": 14,
    "free_school_east": 16,
}
HEAD = """\
# Selectivity curves that a fishery may name. Made by scripts/fit_selectivity.py.

# Labelle (2003), eq. 21: fishery 10, which takes a few recruits.
[longline_wide]
kind = "logistic"
midpoint_cm = 104.49
width_cm = 10.18

# Labelle (2003), eq. 21: fisheries 11-16.
[longline]
kind = "logistic"
midpoint_cm = 112.69
width_cm = 3.86

# The rest are fitted to selectivity at mean length in SPC's 2023 yellowfin assessment (WCPFC-SC19-2023/SA-WP-04).
"""


def domes(logs: Floats) -> DomeSelectivity:
    peaks_cm, log_widths, heights = np.exp(logs).reshape(3, -1).tolist()
    return DomeSelectivity(peaks_cm=peaks_cm, log_widths=log_widths, heights=[h / max(heights) for h in heights])


def fit(length_cm: Floats, selected: Floats) -> tuple[DomeSelectivity, float]:
    """The best three domes from several starts, and their RMS error on the curve that joins the ages."""
    every_cm = np.arange(length_cm[0], length_cm[-1])
    target = PchipInterpolator(length_cm, selected)(every_cm)
    fits = [
        least_squares(
            lambda logs: selectivity_curve(domes(logs), every_cm) - target,
            np.log([*peaks, 0.15, 0.15, 0.15, 0.5, 0.5, 0.5]),
            bounds=np.log(np.repeat([[20, 0.06, 0.01], [200, 0.5, 1]], 3, axis=1)),
        )
        for peaks in ((30, 48, 85), (35, 60, 100), (45, 70, 115), (100, 130, 145))
    ]
    best = min(fits, key=lambda result: result.cost)
    return domes(best.x), float(np.sqrt(np.mean(best.fun**2)))


def main(pacific: Path) -> None:
    length_cm = pd.read_csv(pacific / "yft2023/biology.csv")["length"].to_numpy()
    at_age = pd.read_csv(pacific / "yft2023/selectivity.csv").pivot(index="age", columns="fishery", values="sel")
    text = HEAD
    for name, number in FISHERIES.items():
        curve, error = fit(length_cm, (at_age[number] / at_age[number].max()).to_numpy())
        text += f'\n[{name}]  # its fishery {number}; RMS error {error:.2f}\nkind = "domes"\n'
        for key in ("peaks_cm", "log_widths", "heights"):
            text += f"{key} = {[float(f'{value:.3g}') for value in getattr(curve, key)]}\n"
    (DATA / "selectivity.toml").write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
