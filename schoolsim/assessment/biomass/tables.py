"""The user's own tables of catch and indices, with a row for each year.

A table has a row for each `year`. Several files are joined by year. Units are free: biomass and MSY take the catch's.

| Column | Meaning |
|---|---|
| `catch` (or `catch_t`, `yield`, `landings`) | the total, in one column. A gap between two years is interpolated, with a note, for up to a quarter of the years |
| any with `cpue`, `index` or `survey` in its name | an index of biomass, with its own q. Leave missing values empty |
| `effort` | gives the index catch / effort, in a table that has no other |
| `recruitment_index` | for `delay-difference` |

Other columns are listed as not used. So is one whose name or values show it to be an error, a limit, a count or a
month. Each index needs 3 values. A fit needs 4 more years with an index than the stock has estimated parameters: 6 for
r and K.

JABBA's files, with a column for each fleet, are known by their names: one with `catch` in its name is added up, and
one with `se`, `cv` or `sd` is not used. The tables of spict are read too, with their times cut to whole years.
"""  # noqa: E501

import re
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path

import pandas as pd

from schoolsim.assessment.biomass.columns import KINDS, UNUSED, read_columns
from schoolsim.assessment.biomass.data import FEWEST_VALUES, Data
from schoolsim.assessment.biomass.spict import read_spict
from schoolsim.errors import InputError

LARGEST_SHARE_FILLED = 0.25
"""Of the years, whose catch may be interpolated."""


def read_data(paths: Sequence[Path], *, with_recruitment: bool = False) -> Data:
    """Joins the tables by year. Effort gives an index, catch / effort, only in a table that has no other."""
    found: dict[str, dict[str, pd.Series]] = {kind: {} for kind in (*KINDS, UNUSED)}
    notes: list[str] = []
    for path in map(Path, paths):
        for kind, name, values in read_spict(path, notes) or read_columns(path, with_recruitment, notes):
            label = f"{name} of {path.name}" if name in found[kind] else name
            if label in found[kind]:
                raise InputError(f"{path}: a file of this name, with the column {name}, is given twice. Remove one.")
            found[kind][label] = values
    origin = ", ".join(map(str, paths))
    for name, other in permutations(found["index"], 2):
        if name.startswith(f"{other} of ") and not re.search(KINDS["index"], other):
            raise InputError(
                f"{origin}: two files have an index {other}. If one holds its errors, leave that file out."
            )
        if other in name and found["index"][name].index.equals(found["index"][other].index):
            notes.append(f"{name} is fitted as an index of its own. If it only describes {other}, remove it.")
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
    notes += [f"The catch of {', '.join(map(str, filled))} is missing, and was interpolated."] if filled else []
    notes += [f"Columns not used: {', '.join(found[UNUSED])}."] if found[UNUSED] else []
    return Data(
        origin,
        catch.index.to_numpy(),
        catch.to_numpy(),
        {name: values.reindex(catch.index).to_numpy() for name, values in indices.items()},
        next((values.reindex(catch.index).to_numpy() for values in found["recruitment"].values()), None),
        tuple(dict.fromkeys(notes)),
    )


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
