"""Columns that describe an index, such as its errors, limits and counts, and must not be fitted as one."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

_ERROR = r"(log|ln)?(se|sd|cv|var|variance|std?err(or)?|std?dev(fac)?|sigma|err|error|rse|sem)"
_LIMIT = r"lower|upper|lwr|upr|[lu](cl|ci|b)|ci|cl|conf|q\d\d+|pct\d*"
_OTHER = r"month|day|date|timing|count|counts|nobs|n?samples?|n?hauls|n?sets|n?tows|stations|flag|id"
_INDEX = r"(cpue|index|survey)\d*"
_ALWAYS = re.compile(rf"(^|_)({_ERROR}|{_LIMIT}|{_OTHER}|{_INDEX}{_ERROR}|{_ERROR}{_INDEX})\d*(_|$)")
_MAYBE = re.compile(r"n|obs|std|min|max|lo|low|hi|high|weight|wt|time|year|quarter|season|log|ln|fit|pred|resid")
"""Each has another meaning too, as in north or standardised."""
PERCENT_FROM = 3.0
"""No index that is worth fitting has a typical CV this large, unless that is in percent."""


def is_companion(name: str, others: Collection[str]) -> bool:
    """By its name, beside the ``others`` of its table."""
    words = name.split("_")
    rest = "_".join(word for word in words if not _MAYBE.fullmatch(word))
    return bool(_ALWAYS.search(name)) or (rest != name and rest in others)


def cannot_be_an_index(values: pd.Series) -> bool:
    """By its values, whose labels are their years: they are all alike, or are months or dates."""
    known = values.dropna()
    are_months = known.isin(range(1, 13)).all() and known.nunique() <= 3
    return len(known) > 2 and bool(known.nunique() == 1 or are_months or (np.abs(known - known.index) < 1).all())
