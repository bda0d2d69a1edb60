"""A user's files of any kind, in any order, as a stock and its indices.

Files are recognised by their contents, in any order. A model needs 5 years and 3 ages. Whatever is passed over or
filled in is listed under the estimates.

- A stock table has `year`, `age`, `catch_n`, and optionally `m`, `stock_weight` and `maturity`. It may also be a grid
  of catches, with either years or ages across.
- An index table has `fleet`, `year`, `age`, `value`, and `start` and `end` as fractions of the year. Empty, 0 and -1
  are missing. Values outside the catch's years and ages are dropped.
- A Lowestoft set is an index file and a tuning file, or the data files themselves, as SAM's users keep them. Catch is
  the file of code 25, or else landings (2) plus discards (22). Codes 4, 5 and 6 are read too; the rest, such as
  mortality before spawning, are not. Spare rows and indices of biomass are skipped. If a year's catch is missing, only
  the latest unbroken run of years is fitted.
- Of a VPA-2BOX data file the first area is read, with those indices of numbers or biomass that are switched on. It has
  no M. A missing year of catch is refused, and CVs of 3 or more are taken for percentages. The month of spawning and
  the control and parameter files are not used.

With `--json`, `estimates` lists `year`, `age`, `n` and `f`; `totals` and `catchabilities` follow. Numbers and biomass,
spawning biomass too, are those at the start of the year, in the files' units. `q1` is the last year's biomass over the
first's.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from schoolsim.assessment.ages import lowestoft, tables, vpa2box
from schoolsim.assessment.ages.data import Index, PooledIndex, Stock
from schoolsim.assessment.ages.settings import CatchAtAge
from schoolsim.assessment.ages.vpa import at_each_age
from schoolsim.errors import InputError
from schoolsim.tables.records import read_records


def read_files(paths: Sequence[Path], settings: CatchAtAge) -> tuple[Stock, list[Index | PooledIndex]]:
    """The catch at age is in one file, or in one set of Lowestoft files. The rest are indices."""
    index_paths = [path for path in paths if holds_indices(path)]
    loose = [path for path in paths if lowestoft.is_data_file(path) and not vpa2box.is_vpa2box_file(path)]
    stocks = [_read_stock(path) for path in paths if path not in (*index_paths, *loose)]
    if loose:
        stocks.append((lowestoft.read_data_files(loose), [], []))
    if len(stocks) != 1:
        raise InputError(
            f"{', '.join(map(str, paths))}: {len(stocks)} of the files hold catch at age. Give one that does: "
            "a table, a Lowestoft index file or its data files, or a VPA-2BOX data file."
        )
    stock, indices, listed = stocks[0]
    for path in {path.resolve(): path for path in (*listed, *index_paths)}.values():
        indices += (lowestoft.read_tuning if lowestoft.is_tuning_file(path) else tables.read_indices)(path, stock)
    if settings.mortality_per_year is not None:
        m = at_each_age("mortality_per_year", settings.mortality_per_year, len(stock.ages))
        stock = replace(stock, m=np.tile(m, (len(stock.years), 1)))
    elif np.isnan(stock.m).all():
        raise InputError(
            f"{stock.source}: it has no natural mortality. Give it with --set mortality_per_year=0.2, "
            "or by age with --set 'mortality_per_year=[0.8, 0.6]'."
        )
    stock.check()
    return stock, indices


def holds_indices(path: Path) -> bool:
    if lowestoft.is_tuning_file(path):
        return True
    try:
        read_records(path, [("fleet", "year"), ("value", "year", "age")])
    except InputError:
        return False
    return True


def _read_stock(path: Path) -> tuple[Stock, list[Index | PooledIndex], list[Path]]:
    """With the indices that are in the file, and the files of indices that it lists."""
    if vpa2box.is_vpa2box_file(path):
        stock, indices = vpa2box.read_vpa2box(path)
        return stock, list(indices), []
    if lowestoft.is_index_file(path):
        stock, listed = lowestoft.read_lowestoft(path)
        return stock, [], listed
    return tables.read_stock(path), [], []
