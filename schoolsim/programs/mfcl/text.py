"""Numbers and comments as MFCL and the shell read them."""

import textwrap

import numpy as np
from numpy.typing import ArrayLike


def comment(text: str) -> str:
    """Short lines of printable ASCII, each after a #, whatever the text holds."""
    plain = "".join(letter if " " <= letter <= "~" else ascii(letter)[1:-1] for letter in text)
    return "\n".join(textwrap.wrap(plain, 110, initial_indent="# ", subsequent_indent="#   "))


def row(values: ArrayLike, digits: int = 7) -> str:
    return " ".join(f"{value:.{digits}g}" for value in np.ravel(values))


def block(label: str, values: ArrayLike) -> str:
    """A number, a row or a table under its label."""
    return "\n".join([comment(label), *(row(line) for line in np.atleast_2d(values))])


def date(first_year: int, step: int, per_year: int = 4) -> tuple[int, int]:
    """The year and first month of a step, which counts from 0."""
    return first_year + step // per_year, 1 + 12 // per_year * (step % per_year)


def file_of(parts: list[str]) -> str:
    return "\n".join(parts) + "\n"
