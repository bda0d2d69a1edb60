"""Keeps each fit's diagnostic curves, and gathers diagnostics.csv."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from schoolsim.assessment.diagnostics.refits import curves_of
from schoolsim.assessment.diagnostics.settings import Diagnostics
from schoolsim.assessment.diagnostics.tests import Result, judged
from schoolsim.assessment.result import Fit
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.tables.write import csv_text, read_back

TABLE, CURVES = "diagnostics.csv", "diagnostic_curves.csv"
COLUMNS = ["model", "realisation", *Result._fields]


def refits_made(settings: Diagnostics) -> str:
    """Tells whether stored curves still serve. A new limit needs no new fit."""
    return repr((settings.peels, sorted(settings.scales)))


def write_curves(fit: Fit, settings: Diagnostics, folder: Path) -> None:
    (folder / CURVES).write_text(curves_of(fit, settings).to_csv(index=False, na_rep="NA"), encoding="utf-8")


def read_curves(path: Path) -> pd.DataFrame:
    return read_back(path, {"series": "str"})


def judge_fits(targets: Sequence[Path], numbers: Sequence[int], limits: Diagnostics) -> None:
    """Writes each fit's own table. If the stocks are fitted apart, a series begins with its stock."""
    for target, number in zip(targets, numbers, strict=True):
        paths = sorted([*target.glob(CURVES), *target.glob(f"*/{CURVES}")])
        tables = [
            _with_stock(judged(read_curves(path), limits), path.parent.relative_to(target).name) for path in paths
        ]
        if target.is_dir():
            table = pd.concat(tables or [judged(curves_of(Fit(), limits), limits)])
            write_text(target / TABLE, csv_text(table.assign(model=target.name, realisation=number)[COLUMNS]))


def _with_stock(table: pd.DataFrame, stock: str) -> pd.DataFrame:
    return table.assign(series=f"{stock} " + table["series"].fillna("")) if stock else table


def read_diagnostics(folder: RunFolder) -> pd.DataFrame | None:
    if not (path := folder.path / TABLE).is_file():
        return None
    types = dict.fromkeys(["model", "test", "series", "note"], "str") | {"passed": "boolean"}
    table = read_back(path, types)
    return table if len(table) else None
