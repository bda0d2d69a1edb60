"""A sampling plan: a row for each observation of a real assessment, with what is needed to simulate it.

`condition --fit` writes one if the fit's data files are there, and `inputs.plan` names it. It holds no real value but
each sample's total.

| Column | Meaning |
|---|---|
| `key` | Which row of the user's files it is |
| `kind` | `catch`, `index`, `effort`, `length`, `weight`, `age` or `tags` |
| `fishery` | Its name. Tags have none |
| `start`, `months` | Its period, in months since the run began |
| `unit` | `fish` or `tonnes`: what it counts, or what a sample's shares are of |
| `scale` | What takes a true value to the file's: a catchability, a sample's total, or a tag group's number |
| `sd` | Log-scale SD of an error of its own, besides the fishery's `index_sd` |
| `edges` | Of a sample's bins. `a:b:c` runs from a to b in steps of c |
| `sex` | `both`, `female`, `male` or `apart` |
| `low_cm`, `high_cm` | The lengths of the fish that are aged |
| `ageing` | The mean and SD of the age that is read, for each true age |
| `fish`, `sets`, `set_width` | A sample has so many fish, from so many sets that each span so many bins |
| `class_months`, `first_age` | The length of the fit's age classes, and the one in which fish recruit |
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from schoolsim.arrays import Floats, Ints
from schoolsim.datasets.observations import Bins, Kind, Sex, Unit
from schoolsim.errors import suggest
from schoolsim.tables.read import Table, read_table

_BY_ROW = ("start", "months", "scale", "sd", "low_cm", "high_cm", "fish")
_BY_SERIES = ("kind", "fishery", "unit", "edges", "sex", "ageing", "sets", "set_width")
_NONE, _MOST_BINS = "none", 10_000


class Series(NamedTuple):
    """Observations of one kind, fishery and set of bins. Its arrays are by row."""

    kind: Kind
    fishery: str
    unit: Unit
    bins: Bins
    key: Ints
    start: Floats
    months: Floats
    scale: Floats
    sd: Floats
    low_cm: Floats
    high_cm: Floats
    fish: Floats
    sets: float = 0.0
    """0 if its fish are drawn one by one."""
    set_width: float = 1.0


@dataclass(frozen=True, eq=False)
class Plan:
    series: list[Series]
    class_months: int
    first_age: int

    def split(self, values: Floats) -> Iterator[tuple[Series, Floats]]:
        """Each series with its part of all the values, by (row, bin)."""
        ends = np.cumsum([len(one.key) * one.bins.width for one in self.series])
        for one, own in zip(self.series, np.split(values, ends[:-1]), strict=True):
            yield one, own.reshape(len(one.key), one.bins.width)

    @property
    def n_values(self) -> int:
        return sum(len(one.key) * one.bins.width for one in self.series)

    def table(self) -> pd.DataFrame:
        parts = []
        for one in self.series:
            columns: dict[str, Any] = {"key": [f"k{key:x}" for key in one.key], "kind": one.kind}
            columns |= {"fishery": one.fishery or _NONE, "unit": one.unit}
            columns |= {name: [f"{value:.7g}" for value in getattr(one, name)] for name in _BY_ROW}
            ageing = " ".join(f"{mean:g}/{sd:g}" for mean, sd in one.bins.ageing)
            columns |= {"edges": _edges_text(one.bins.edges), "sex": one.bins.sex, "ageing": ageing or _NONE}
            parts.append(pd.DataFrame(columns | {"sets": f"{one.sets:.4g}", "set_width": f"{one.set_width:g}"}))
        return pd.concat(parts).assign(class_months=self.class_months, first_age=self.first_age)


def read_plan(path: str, fisheries: Sequence[str]) -> Plan:
    table = read_table(path, ("key", *_BY_ROW, *_BY_SERIES, "class_months", "first_age"), words=fisheries)
    words = {"kind": get_args(Kind), "unit": get_args(Unit), "sex": get_args(Sex), "fishery": (*fisheries, _NONE)}
    for name, known in words.items():
        if (unknown := ~np.isin(table.columns[name], known)).any():
            table.refuse(unknown, name, f"is not known. {suggest(table.columns[name][unknown.argmax()], known)}")
    table.refuse((table.columns["fishery"] == _NONE) & (table.columns["kind"] != "tags"), "fishery", "must be named")
    by_row = {
        name: table.convert(name, lambda text: np.inf if text == "inf" else table.number(text)) for name in _BY_ROW
    }
    for name, values in by_row.items():
        table.refuse(~(values >= 0), name, "is negative or missing. Correct it")
    table.refuse(by_row["fish"] > 1e9, "fish", "is above 1,000,000,000. Lower it")
    keys = np.array([_parsed(table, row, "key", _key) for row in range(len(table.lines))], np.int64)
    sets, widths = table.numbers("sets").clip(0), table.numbers("set_width").clip(1)
    labels, series = list(zip(*(table.columns[name] for name in _BY_SERIES), strict=True)), []
    for (kind, fishery, unit, _, sex, *_), run in groupby(range(len(labels)), labels.__getitem__):
        rows = list(run)
        bins = Bins(_parsed(table, rows[0], "edges", _edges), sex, _parsed(table, rows[0], "ageing", _ageing))
        if (kind in ("length", "weight", "age")) != bool(bins.edges):
            raise table.error(rows[0], "edges", f"does not suit a row of {kind}. Only samples have bins")
        own = {name: values[rows] for name, values in by_row.items()}
        name, first = "" if fishery == _NONE else fishery, rows[0]
        series.append(Series(kind, name, unit, bins, keys[rows], sets=sets[first], set_width=widths[first], **own))
    return Plan(series, int(table.integers("class_months", 1, 12)[0]), int(table.integers("first_age", 0, 1000)[0]))


def _parsed(table: Table, row: int, name: str, parse: Any) -> Any:
    try:
        return parse(table.columns[name][row].strip())
    except (ValueError, ArithmeticError):
        raise table.error(row, name, "is not as schoolsim wrote it. Restore it, or condition again") from None


def _key(text: str) -> int:
    if len(text) > 15:
        raise ValueError
    return int(text.removeprefix("k"), 16)


def _edges_text(edges: tuple[float, ...]) -> str:
    steps = np.diff(edges[1:-1])
    if len(steps) > 2 and np.allclose(steps, steps[0], rtol=1e-9):
        return f"{edges[0]:.10g} {edges[1]:.10g}:{edges[-2]:.10g}:{steps[0]:.10g} {edges[-1]:.10g}"
    return " ".join(f"{edge:.10g}" for edge in edges) or _NONE


def _edges(text: str) -> tuple[float, ...]:
    edges: list[float] = []
    for word in text.removeprefix(_NONE).split():
        first, last, step = map(float, word.split(":")) if ":" in word else (float(word), 0, 0)
        if not 0 <= (count := round((last - first) / step) if step else 0) <= _MOST_BINS:
            raise ValueError
        edges += [first + step * number for number in range(count + 1)]
    if len(edges) == 1 or not (np.diff(edges) > 0).all() or min(edges, default=0) < 0:
        raise ValueError
    return tuple(edges)


def _ageing(text: str) -> tuple[tuple[float, float], ...]:
    return tuple(
        (float(mean), float(sd)) for mean, sd in (word.split("/") for word in text.removeprefix(_NONE).split())
    )
