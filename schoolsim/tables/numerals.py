"""Numbers as people write them: decimal commas, grouped thousands and R's NA."""

import re
from collections.abc import Iterable
from typing import Literal

DecimalMark = Literal[".", ",", "unknown"]

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null"})

_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[+-]?\d{1,3}([\s'\u2019]\d{3})+([.,]\d*)?")
_WRITTEN_WITH = {
    mark: re.compile(rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{mark}\d*)?([eE][+-]?\d+)?")
    for mark, group in (".,", ",.")
}


def decimal_mark(texts: Iterable[str], *, points_may_group: bool) -> DecimalMark:
    """The mark that a table's numbers show, or 'unknown' if they show both or could be read either way.

    ``points_may_group`` is for files with semicolons, where 1.234 is often a thousand and more.
    """
    shown: set[DecimalMark] = set()
    any_comma = False
    for text in map(_tidy, texts):
        as_point, as_comma = (bool(_WRITTEN_WITH[mark].fullmatch(text)) for mark in ".,")
        any_comma |= "," in text and (as_point or as_comma)
        if as_point != as_comma:
            shown.add("." if as_point else ",")
    if shown == {"."} and any_comma and points_may_group:
        return "unknown"
    if len(shown) == 1:
        return shown.pop()
    return "unknown" if any_comma or points_may_group else "."


def parse_number(text: str, mark: DecimalMark) -> float:
    """The number, or NaN if it is marked as missing. The ValueError for anything else gives the remedy."""
    text = _tidy(text)
    if text.lower() in MISSING:
        return float("nan")
    if mark == "unknown" and _EITHER.fullmatch(text):
        raise ValueError("could have a decimal mark or a thousands mark. Save it without thousands marks")
    for decimal, group in (",.", ".,") if mark == "," else (".,", ",."):
        if _WRITTEN_WITH[decimal].fullmatch(text) and re.match(r"[^eE]*\d", text):
            return float(text.replace(group, "").replace(decimal, "."))
    raise ValueError("is not a number. Correct it, or remove the row")


def _tidy(text: str) -> str:
    text = text.strip().replace("\u2212", "-")
    return re.sub(r"[\s'\u2019]", "", text) if _SPACED.fullmatch(text) else text
