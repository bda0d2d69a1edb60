"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral

MOST_REALISATIONS = 100_000


class InputError(ValueError):
    """A setting or file cannot be used. The message names the file, the place and the remedy."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a mistyped word, or else all of them."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.6):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_lower_case.values())}."


def require_count(name: str, value: object) -> None:
    """Refuses an argument that is not a whole number from 1 up."""
    if not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a whole number from 1 up, not {value!r}.")


def require_realisations(n: int) -> None:
    """Refuses a batch beyond the limit. A realisation of a built-in scenario writes about a megabyte."""
    require_count("n", n)
    if n > MOST_REALISATIONS:
        raise InputError(
            f"-n {n:,}: at about 1 MB each, the realisations would fill {n // 1000:,} GB; the limit is "
            f"{MOST_REALISATIONS:,} in a folder. Give fewer, or use several folders with different seeds."
        )
