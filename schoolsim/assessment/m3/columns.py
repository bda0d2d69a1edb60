"""Finds the files of an M3 fit, and converts their columns."""

from collections.abc import Sequence
from pathlib import Path
from unicodedata import normalize

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.assessment.m3.layout import COLUMNS, OPTIONAL
from schoolsim.errors import InputError, suggest
from schoolsim.tables.read import Table, read_table

MISSING = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "unknown")


def read_tables(paths: Sequence[Path]) -> dict[str, Table]:
    """A table is known by the name of its file. A folder stands for the files in it."""
    files: dict[str, Path] = {}
    for given in paths:
        if not given.exists():
            raise InputError(f"{given}: there is no such file or folder. Check its name.")
        inside = [one for one in sorted(given.iterdir()) if one.name[0] not in ".~"] if given.is_dir() else [given]
        for path in inside:
            name = path.name.split(".")[0].lower()
            if name not in COLUMNS:
                raise InputError(f"{path}: m3 has no table of this name. Rename or move it. {suggest(name, COLUMNS)}")
            if files.setdefault(name, path) != path:
                raise InputError(f"{path}: the table {name} is also in {files[name]}. Give only one of them.")
    if lacking := [f"{name}.csv" for name in COLUMNS if name not in (*files, *OPTIONAL)]:
        raise InputError(f"m3 also needs {', '.join(lacking)}. For a template, export a run of bluefin --to csv.")
    return {name: read_table(path, COLUMNS[name]) for name, path in files.items()}


def texts(table: Table, name: str) -> list[str]:
    """Without outer spaces, or the apostrophe that keeps a spreadsheet from seeing a formula."""
    return [normalize("NFKC", text).strip().removeprefix("'") for text in table.columns[name]]


def names_in(table: Table, name: str) -> list[str]:
    """The distinct names, in their order."""
    table.refuse(np.equal(texts(table, name), ""), name, "is missing. Fill it in")
    return list(dict.fromkeys(texts(table, name)))


def places(table: Table, name: str, choices: list[str], source: str, *, or_none: bool = False) -> Ints:
    """Of each row's name among the choices; -1 where there is no name, if that is allowed."""
    known = dict.fromkeys(MISSING if or_none else (), -1)
    known |= {choice: place for place, choice in enumerate(choices)}
    for row, text in enumerate(texts(table, name)):
        if text not in known:
            raise table.error(row, name, f"is not in the table {source}. Choose from: {', '.join(choices)}")
    return np.array([known[text] for text in texts(table, name)])


def positive(table: Table, name: str) -> Floats:
    values = table.numbers(name)
    table.refuse(values <= 0, name, "is not above 0. Correct it")
    return values


def amounts(table: Table, name: str, *, allow_missing: bool = False) -> Floats:
    values = table.numbers(name, allow_missing=allow_missing)
    table.refuse(values < 0, name, "is negative. Correct it")
    return values


def filled(table: Table, keys: Sequence[Ints], values: Floats, shape: Sequence[int], absent: float) -> Floats:
    """An array with each row's value at its keys."""
    table.refuse_repeats(keys, "entry")
    array = np.full(shape, absent)
    array[tuple(keys)] = values
    return array
