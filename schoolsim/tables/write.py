"""Tables as CSV text, and back."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

_BEFORE_A_FORMULA = re.compile(r"^(?= *[=+\-@\t\n])|(?<=[;\t\n])(?=[=+\-@])")
"""Where a cell could begin with one. Many countries' spreadsheets start a new cell at a semicolon."""


def csv_text(table: pd.DataFrame, *, header: bool = True) -> str:
    """Missing values are NA. Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "datetime", "bool"]):
        texts = (value for value in table[name].unique() if isinstance(value, str))
        risky = {text: safe for text in texts if (safe := _as_text(text)) != text}
        table[name] = table[name].replace(risky) if risky else table[name]
    return table.to_csv(index=False, header=header, na_rep="NA", float_format="%.10g", lineterminator="\n")


def read_back(path: Path, types: Mapping[str, str]) -> pd.DataFrame:
    """A table of our own, in which only NA is missing. ``types`` are those of the columns that need one."""
    return pd.read_csv(path, dtype=types, keep_default_na=False, na_values=["NA"])


def _as_text(text: str) -> str:
    return _BEFORE_A_FORMULA.sub("'", re.sub("\r\n?", "\n", text))  # the csv module leaves a lone \r unquoted
