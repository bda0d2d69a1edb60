"""A user's own abundance index.

`inputs.index` is a table of `year, quarter, zone, index`. It holds each zone's abundance, not its density. It may have
`time_step` in place of year and quarter, `est` in place of `index`, and a `realisation` column.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from schoolsim.arrays import Floats
from schoolsim.errors import InputError
from schoolsim.tables.read import read_table

_TIMES, _VALUES = (("year", "quarter"), ("time_step",)), ("index", "est", "estimate")
_FOR_ALL = 0


@dataclass(frozen=True, eq=False)
class GivenIndex:
    path: Path
    by_realisation: dict[int, Floats]
    """By (quarter, zone); NaN where none is given."""

    def of(self, realisation: int) -> Floats:
        if (index := self.by_realisation.get(realisation, self.by_realisation.get(_FOR_ALL))) is None:
            raise InputError(f"{self.path}: no row is of realisation {realisation}. Give an index for each.")
        return index


def read_given_index(path: str, years: range, n_zones: int) -> GivenIndex:
    layouts = [(*time, *["zone"] * (n_zones > 1), value) for time in _TIMES for value in _VALUES]
    table = read_table(path, *layouts, optional=("zone", "realisation", "realization")).in_years(years)
    name, everywhere = next(name for name in _VALUES if table.has(name)), np.zeros(len(table.lines), int)
    if table.has("year", "quarter"):
        quarter = 4 * (table.integers("year", years[0], years[-1]) - years[0]) + table.integers("quarter", 1, 4) - 1
    else:
        quarter = table.integers("time_step", 1, 4 * len(years)) - 1
    zone = table.integers("zone", 1, n_zones) - 1 if table.has("zone") else everywhere
    numbered = [table.integers(one, 1, 10**6) for one in ("realisation", "realization") if table.has(one)]
    realisation, index = numbered[0] if numbered else everywhere, table.numbers(name, allow_missing=True)
    table.refuse(index <= 0, name, "is not above 0. Give the index and not its log, and NA where there is none")
    table.refuse_repeats([realisation, quarter, zone], "quarter and zone")
    if np.isnan(index).all():
        raise InputError(f"{path}: every {name} is missing. Fill them in.")
    tables = {int(number): np.full((4 * len(years), n_zones), np.nan) for number in np.unique(realisation)}
    for number, values in tables.items():
        own = realisation == number
        values[quarter[own], zone[own]] = index[own]
    return GivenIndex(table.path, tables)
