"""With several stocks, most figures are drawn once for each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from schoolsim.batch.folder import RunFolder
from schoolsim.datasets.stocks import as_word
from schoolsim.evaluation.scores import ALL_STOCKS
from schoolsim.report.figure_or_table import Exhibit
from schoolsim.report.reading import Need


def for_each_stock(exhibit: Exhibit, stocks: Sequence[str]) -> list[Exhibit]:
    """A copy for each stock, named as in ``kobe_bigeye``. One that shows only scores has a copy for their sum too."""
    names = [*stocks, *([] if exhibit.needs or ALL_STOCKS in stocks else [ALL_STOCKS])]
    return [
        replace(
            exhibit,
            name=f"{exhibit.name}_{as_word(stock)}",
            title=f"{exhibit.title}: {stock}",
            sources={
                name: replace(source, stock=place) if isinstance(source, Need) else partial(_rows_of, stock, source)
                for name, source in exhibit.sources.items()
            },
        )
        for place, stock in enumerate(names)
    ]


def _rows_of(stock: str, read: Callable[[RunFolder], pd.DataFrame | None], folder: RunFolder) -> pd.DataFrame | None:
    table = read(folder)
    rows = None if table is None else table[table["stock"] == stock]
    return None if rows is None or rows.empty else rows
