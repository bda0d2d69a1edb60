"""MFCL's plot report and .par file, both of which are numbers under comments."""

import re
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.programs.report_file import report_bytes

_SUBHEADING = re.compile(r"(Region|Species) \d+")


class BrokenFit(ValueError):
    """The files do not hold a usable fit. The message says why."""


@dataclass(frozen=True)
class Labelled:
    name: str
    words: dict[str, list[str]]
    """What follows each label, where the label first comes. Blocks by region are joined."""
    ends_mid_line: bool

    @classmethod
    def read(cls, path: Path) -> "Labelled":
        words: dict[str, list[str]] = {}
        current: list[str] = []
        try:
            content = report_bytes(path)
        except (OSError, EOFError, zlib.error) as error:
            raise BrokenFit(f"{path.name} cannot be read ({error})") from None
        *lines, unfinished = content.decode("latin-1").split("\n")
        for line in lines:
            if not line.lstrip().startswith("#"):
                current += line.split()
            elif not _SUBHEADING.fullmatch(label := " ".join(line.lstrip("# \t").split())):
                current = []
                words.setdefault(label, current)
        return cls(path.name, words, bool(unfinished.strip()))

    def __contains__(self, label: str) -> bool:
        return label in self.words

    def starting(self, start: str) -> str:
        """The first label that starts so, for their ends differ between versions; else the start itself."""
        return next((label for label in self.words if label.lower().startswith(start.lower())), start)

    def numbers(self, label: str) -> Floats:
        if label not in self:
            raise BrokenFit(f"{self.name} is cut short, or is not MFCL's: it has no '{label}'")
        try:
            values = np.array(self.words[label], float)
        except ValueError:
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            raise BrokenFit(f"'{label}' in {self.name} is not a finite number")
        return values

    def table(self, label: str, *shape: int) -> Floats:
        values = self.numbers(label)
        if values.size != np.prod(shape):
            raise BrokenFit(f"{self.name} is cut short or damaged: '{label}' has {values.size} values")
        return values.reshape(shape)

    def number(self, label: str) -> float:
        return float(self.table(label, 1)[0])

    def file_named(self, what: str) -> str:
        """The file in a label such as 'Output par file = 04.par', without its folder; empty if there is none."""
        named = (label.partition("=")[2].strip() for label in self.words if label.startswith(f"{what} ="))
        return re.split(r"[/\\]", next(named, ""))[-1]
