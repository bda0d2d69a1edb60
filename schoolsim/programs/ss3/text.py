"""Lines of an SS3 file: values, then a comment."""

import math
import re
import textwrap
from collections.abc import Iterable

FIXED = -1
"""The phase of a parameter that is not estimated."""
MID_STEP = 7
"""The month of an index or sample, since SS3 takes a step to have twelve."""
ADDED_SHARE = 1e-4
"""Of a sample, to each of its bins."""
_NO_PRIOR, _NORMAL_PRIOR = 0, 6
_LONGEST_NAME = 60


def row(*values: float | str, note: str = "") -> str:
    line = " ".join(value if isinstance(value, str) else _number(value) for value in values)
    return f"{line} # {note}" if note else line


def _number(value: float) -> str:
    if not math.isfinite(value):
        raise ValueError(f"SS3 hangs on reading {value}")
    return str(int(value)) if value == int(value) and abs(value) < 1e15 else f"{value:.7g}"


def comment(text: str) -> str:
    return textwrap.fill(text, 116, initial_indent="# ", subsequent_indent="# ")


def end_of_list(width: int) -> str:
    """The closing row must be as wide as the rows before it."""
    return row(-9999, *[0] * (width - 1), note="closes the list")


def parameter(note: str, value: float, low: float, high: float, phase: int = FIXED, prior_sd: float = 0) -> str:
    """A parameter that is constant in time. Its prior, if any, is normal about the starting value."""
    prior = (value, prior_sd, _NORMAL_PRIOR) if prior_sd and phase > 0 else (0, 0, _NO_PRIOR)
    return row(min(low, value), max(high, value), value, *prior, phase, *[0] * 7, note=note)


def with_deviations(line: str, steps: int, phase: int) -> str:
    """A parameter's row, with a deviation added to it in every step."""
    values, _, note = line.partition(" # ")
    return row(*values.split()[:8], 2, 1, steps, phase, 0, 0, note=f"{note}, with a deviation in each step")


def fleet_name(number: int, fishery: str) -> str:
    """One word of ASCII, which the number makes unique."""
    return "_".join([f"F{number}", *re.findall("[A-Za-z0-9]+", fishery)])[:30]


def quoted(name: str) -> str:
    """A user's text, fit to stand in a comment: quoted, with line breaks and the like escaped."""
    return repr(name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}...")


def joined(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"
