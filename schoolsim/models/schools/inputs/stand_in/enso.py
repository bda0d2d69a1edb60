"""The stand-in's SOI: bell-shaped El Nino and La Nina episodes, and monthly noise."""

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats
from schoolsim.models.schools.inputs.stand_in.coefficients import SEED, coefficients
from schoolsim.models.schools.inputs.stand_in.period import FITTED_YEARS, mid_months, repeated_months
from schoolsim.streams import stream


def sum_of_episodes(episodes: ArrayLike) -> Floats:
    """By month of the fitted period. An episode is its peak year, its SD in years and its peak SOI."""
    peak_year, sd_years, peak_soi = np.reshape(episodes, (-1, 3)).T
    return np.exp(-0.5 * ((mid_months(FITTED_YEARS)[:, None] - peak_year) / sd_years) ** 2) @ peak_soi


def enso_signal(years: range) -> Floats:
    """By month: the SOI without its noise. SST and effort respond to this."""
    return sum_of_episodes(coefficients("soi")["episodes"])[repeated_months(years)]


def stand_in_soi(years: range) -> Floats:
    """By month, on the scale of NOAA's anomaly table."""
    noise = stream(SEED, 0, "soi").normal(0, coefficients("soi")["noise_sd"], 12 * len(FITTED_YEARS))
    return enso_signal(years) + noise[repeated_months(years)]
