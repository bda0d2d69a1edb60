"""A figure or a table of the report, with what it needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from schoolsim.batch.folder import RunFolder
from schoolsim.report.reading import Need


@dataclass(frozen=True)
class Table:
    """Plain text. The first column names the row."""

    columns: list[str]
    rows: list[list[str]]
    warnings: list[str]
    sentences: Sequence[str] = ()
    """What it says, in words, for a reader who goes no further."""

    def __str__(self) -> str:
        frame = pd.DataFrame(self.rows, columns=self.columns).set_index(self.columns[0])
        return str(frame.rename_axis(index=None).to_string()) if self.rows else ""


@dataclass(frozen=True)
class Player:
    """The map that plays."""

    film: dict[str, Any]
    """What player.js draws."""


@dataclass(frozen=True)
class Illustrated:
    """A figure, after what it says in words."""

    figure: Figure
    sentences: Sequence[str]


Content = Figure | Illustrated | Table | Player
Maker = Callable[..., Content | None]
Source = Need | Callable[[RunFolder], Any]
"""A variable, or a function that reads something else from the folder and gives None when it is not there."""


@dataclass(frozen=True)
class Exhibit:
    name: str
    title: str
    caption: str
    sources: Mapping[str, Source]
    maker: Maker

    @property
    def needs(self) -> list[Need]:
        return [source for source in self.sources.values() if isinstance(source, Need)]

    def make(self, folder: RunFolder, variables: Mapping[Need, Any]) -> Content | None:
        """None if something it needs is absent, or if there is nothing to show."""
        arguments = {}
        for name, source in self.sources.items():
            arguments[name] = variables.get(source) if isinstance(source, Need) else source(folder)
            if arguments[name] is None and not (isinstance(source, Need) and source.optional):
                return None
        return self.maker(**arguments)


def exhibit(title: str, caption: str, /, **sources: Source) -> Callable[[Maker], Exhibit]:
    """Declares where each argument of a function comes from. The function's name is the exhibit's public name."""
    return lambda maker: Exhibit(maker.__name__, title, caption, sources, maker)
