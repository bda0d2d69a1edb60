"""The user's own tables of catch and indices, with a row for each year."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from schoolsim.assessment.biomass.data import FEWEST_VALUES, Data
from schoolsim.errors import InputError
from schoolsim.tables.read import Table, read_table
from schoolsim.tables.records import read_records

LARGEST_SHARE_FILLED = 0.25
"""Of the years, whose catch may be interpolated."""

_KINDS = {  # the first pattern that is found in a column's name gives its kind
    "unused": r"(^|_)(se|sd|cv)\d*(_|$)",
    "recruitment": r"^recruit",
    "index": r"cpue|(^|_)(index|survey)\d*(_|$)|^catch_(rate|per_)",
    "effort": r"^effort",
    "catch": r"^(total_)?(catch|catches|yield|landings)(_|$)",
}


def read_data(paths: Sequence[Path], *, with_recruitment: bool = False) -> Data:
    """Joins the tables by year. Effort gives an index, catch / effort, only in a table that has no other."""
    found: dict[str, dict[str, pd.Series]] = {kind: {} for kind in _KINDS}
    for path in paths:
        for kind, name, values in _columns(Path(path), with_recruitment):
            label = f"{name} of {Path(path).name}" if name in found[kind] else name
            if label in found[kind]:
                raise InputError(f"{path}: a file of this name, with the column {name}, is given twice. Remove one.")
            found[kind][label] = values
    origin = ", ".join(map(str, paths))
    if len(found["catch"]) != 1:
        fault = f"{' and '.join(found['catch'])} are each a catch" if found["catch"] else "there is no catch"
        raise InputError(f"{origin}: {fault}. Give one column named catch, with the total.")
    if len(found["recruitment"]) > 1:
        raise InputError(f"{origin}: {' and '.join(found['recruitment'])} each index recruitment. Keep one.")
    catch, filled = _whole_catch(origin, *found["catch"].values())
    indices = found["index"] | {
        f"catch / {name}": (catch.drop(filled) / effort).where(lambda rate: rate > 0).dropna()
        for name, effort in found["effort"].items()
    }
    if not indices:
        raise InputError(f"{origin}: there is no index. Give a column named effort, or with cpue or index in its name.")
    for name, values in (indices | found["recruitment"]).items():
        _check_years(origin, name, values, catch)
    notes = [f"The catch of {', '.join(map(str, filled))} is missing, and was interpolated."] if filled else []
    notes += [f"Columns not used: {', '.join(found['unused'])}."] if found["unused"] else []
    return Data(
        origin,
        catch.index.to_numpy(),
        catch.to_numpy(),
        {name: values.reindex(catch.index).to_numpy() for name, values in indices.items()},
        next((values.reindex(catch.index).to_numpy() for values in found["recruitment"].values()), None),
        tuple(notes),
    )


def _columns(path: Path, with_recruitment: bool) -> list[tuple[str, str, pd.Series]]:
    """The kind, name and values of each column but the year."""
    names = [
        name for name in read_records(path, [("year", "catch", "cpue"), ("year",)]).header if name not in ("", "year")
    ]
    kinds = {name: next((kind for kind in _KINDS if re.search(_KINDS[kind], name)), "unused") for name in names}
    ignored = {"unused"} | ({"effort"} if "index" in kinds.values() else set())
    ignored |= set() if with_recruitment else {"recruitment"}
    used = [name for name in kinds if kinds[name] not in ignored]
    if not used:
        raise InputError(f"{path}: it has no column to fit. The table needs the columns year, catch, cpue.")
    table = read_table(path, ("year", *used))
    years = table.years()
    table.refuse_repeats([years], "year")
    return [
        (kinds[name], name, pd.Series(_values(table, name, kinds[name]), years).dropna().sort_index())
        if name in used
        else ("unused", name, pd.Series())
        for name in kinds
    ]


def _values(table: Table, name: str, kind: str) -> np.ndarray:
    values = table.numbers(name, allow_missing=True)
    table.refuse(values < 0, name, "is negative. Correct it, or leave the cell empty if it is missing")
    if kind in ("index", "recruitment"):
        table.refuse(values == 0, name, "has no logarithm. Leave the cell empty if it is missing")
    return np.where(values > 0, values, np.nan) if kind == "effort" else values


def _whole_catch(origin: str, reported: pd.Series) -> tuple[pd.Series, list[int]]:
    """The catch of every year from the first to the last, and the years in which it was interpolated."""
    if reported.empty:
        raise InputError(f"{origin}: the catch has no values. Fill them in.")
    catch = reported.reindex(range(reported.index[0], reported.index[-1] + 1))
    missing = catch.index[catch.isna()].tolist()
    if len(missing) > LARGEST_SHARE_FILLED * len(catch):
        raise InputError(
            f"{origin}: {len(missing)} of the years {catch.index[0]}-{catch.index[-1]} have no catch, starting with "
            f"{missing[0]}. Check the years, and give the catches, with 0 where there was none."
        )
    return catch.interpolate(), missing


def _check_years(origin: str, name: str, values: pd.Series, catch: pd.Series) -> None:
    if len(outside := values.index.difference(catch.index)):
        raise InputError(
            f"{origin}: {name} has a value in {outside[0]}, but the catches run from {catch.index[0]} to "
            f"{catch.index[-1]}. Give that year's catch, or remove the value."
        )
    if len(values) < FEWEST_VALUES:
        raise InputError(f"{origin}: too few years: {name} has {len(values)} value(s). Add years, or remove it.")
