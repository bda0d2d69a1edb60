"""What all groups of settings share."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, Strict

STAND_IN = "stand-in"

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Year = Annotated[int, Field(ge=1600, le=9000)]


def _printable(text: str) -> str:
    if odd := next((one for one in text if not one.isprintable() and unicodedata.category(one) != "Zs"), ""):
        name = unicodedata.name(odd, "a control character").lower()
        raise ValueError(f"must be printable text on one line, and holds U+{ord(odd):04X} ({name})")
    if not text.strip():
        raise ValueError("must be printable text on one line")
    return text


Name = Annotated[str, Strict(), AfterValidator(_printable)]


def _years_rise(rows: list[list[float]]) -> list[list[float]]:
    require_table(years=[row[0] for row in rows])
    return rows


ByYear = Annotated[list[Annotated[list[NonNegative], Field(min_length=2, max_length=2)]], AfterValidator(_years_rise)]
"""Rows of a year and a value."""


class Section(BaseModel):
    """A table of a scenario file. The docstring under each setting is its help text everywhere."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    def is_default(self, name: str) -> bool:
        return bool(getattr(self, name) == type(self).model_fields[name].default)


def sections_in(annotation: Any) -> list[type[Section]]:
    """The groups of settings that a field may hold."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return [annotation]
    return [section for argument in get_args(annotation) for section in sections_in(argument)]


def is_named(annotation: Any) -> bool:
    """Whether a field holds tables under names that the user chooses, as the fisheries do."""
    return get_origin(annotation) is dict and bool(sections_in(annotation))


def one_of() -> Any:
    """Marks a table whose ``kind`` chooses between several groups of settings."""
    return Field(discriminator="kind")


def is_file_name(value: str) -> bool:
    """Tells a user's file from a built-in name, which has neither a folder nor an extension."""
    return bool(Path(value).suffix) or Path(value).name != value


def require_table(**columns: Sequence[float]) -> None:
    """Of a curve given as lists: they are equally long, and the first rises."""
    name, rising = next(iter(columns.items()))
    if len({len(column) for column in columns.values()}) > 1:
        *first, last = columns
        raise ValueError(f"{', '.join(first)} and {last} must be equally long")
    if any(second <= first for first, second in pairwise(rising)):
        raise ValueError(f"{name} must rise")
