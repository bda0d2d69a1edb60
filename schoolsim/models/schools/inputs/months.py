"""Months as whole numbers, and words for those that an input lacks."""

import numpy as np
from numpy.typing import ArrayLike

from schoolsim.arrays import Ints

CHANGE_YEARS = "or change time.first_year and time.last_year"


def month_number(year: ArrayLike, month: ArrayLike) -> Ints:
    """Months since January of year 0. ``month`` runs from 1 to 12."""
    return 12 * np.asarray(year) + np.asarray(month) - 1


def months_of(years: range) -> Ints:
    return np.arange(12 * years.start, 12 * years.stop)


def describe_months(months: ArrayLike, most: int = 4) -> str:
    """Month numbers as spans, such as '1962 to 1989, 1990-02 to 1998-12'."""
    distinct = np.unique(months)
    spans = np.split(distinct, np.flatnonzero(np.diff(distinct) > 1) + 1)
    listed = ", ".join(_span(span[0], span[-1]) for span in spans[:most])
    return listed + (f" and {len(spans) - most} more spans" if len(spans) > most else "")


def describe_years(years: ArrayLike) -> str:
    return describe_months(month_number(np.asarray(years)[:, None], np.arange(1, 13)))


def _span(first: int, last: int) -> str:
    whole_years = first % 12 == 0 and last % 12 == 11
    start, end = (f"{n // 12}" if whole_years else f"{n // 12}-{n % 12 + 1:02d}" for n in (first, last))
    return start if start == end else f"{start} to {end}"
