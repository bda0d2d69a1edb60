"""The years that the stand-in is fitted to, and how it goes on outside them."""

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.months import months_of

FITTED_YEARS = range(1960, 2001)


def mid_months(years: range) -> Floats:
    """The middle of each month, in decimal years."""
    return (months_of(years) + 0.5) / 12


def repeated_months(years: range) -> Ints:
    """For each month, its place in the fitted period, which repeats before and after."""
    return (months_of(years) - 12 * FITTED_YEARS.start) % (12 * len(FITTED_YEARS))


def trend(knots: ArrayLike, first_year: int, years: range) -> Floats:
    """By month: joins values spaced evenly from ``first_year`` to the last fitted year, level beyond."""
    values = np.asarray(knots, dtype=float)
    return np.interp(mid_months(years), np.linspace(first_year, FITTED_YEARS.stop, len(values)), values)


def harmonic(years: range, cycles_per_year: int) -> Floats:
    """The cosine and the sine, by (2, month)."""
    angle = 2 * np.pi * cycles_per_year * (months_of(years) % 12 + 0.5) / 12
    return np.array([np.cos(angle), np.sin(angle)])


def period_notes(years: range) -> list[str]:
    if years[0] in FITTED_YEARS and years[-1] in FITTED_YEARS:
        return []
    return [
        f"The stand-in is fitted to {FITTED_YEARS[0]}-{FITTED_YEARS[-1]}. Outside those years its effort "
        "trends are held level and its ENSO record repeats."
    ]
