"""What a study is, and how one is run."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError, require_realisations, suggest
from schoolsim.report.figure_or_table import Exhibit
from schoolsim.report.page import write_page
from schoolsim.scenario.load import load_settings
from schoolsim.scenario.section import Section
from schoolsim.tables.write import csv_text

NAMES = (
    "labelle",
    "bigeye-m-uncertainty",
    "catch-bias",
    "m3-recovery",
    "spatial-structure",
    "changing-ocean",
    "diagnostics",
    "tag-mixing",
)
"""Each is the module of that name here, with _ for -, which defines STUDY."""
SUMMARY_COLUMNS = ["case", "quantity", "mean", "sd", "paper_mean", "paper_sd"]


@dataclass(frozen=True)
class Study:
    title: str
    description: str
    default_n: int
    """The number of realisations: the paper's, if there is one."""
    settings: type[Section]
    """What ``--set`` may change. Every field has a default."""
    run: Callable[[RunFolder, int, Any, Workers], pd.DataFrame]
    """Writes its own files into the folder, whose lock is held, and returns the rows of summary.csv."""
    sections: dict[str, list[Exhibit]]
    """The page. Its exhibits read the folder's files."""
    may_change: frozenset[str] = frozenset()
    """The settings that only choose what is run, and so may differ when a folder is taken up again."""


def find_study(name: str) -> Study:
    if name not in NAMES:
        raise InputError(f"There is no study '{name}'. {suggest(name, NAMES)}")
    return import_module(f"schoolsim.studies.{name.replace('-', '_')}").STUDY


def run_study(
    name: str, folder: RunFolder, n: int | None, overrides: Mapping[str, Any] | None, workers: Workers
) -> pd.DataFrame:
    study = find_study(name)
    n = study.default_n if n is None else n
    require_realisations(n)
    settings = load_settings(study.settings, overrides, f"study {name}")
    with folder.claimed(
        None, {"study": name, "study settings": settings.model_dump_json(exclude=set(study.may_change))}, ()
    ):
        summary = study.run(folder, n, settings, workers)
        summary = summary.reindex(columns=list(dict.fromkeys([*SUMMARY_COLUMNS, *summary.columns])))
        write_text(folder.path / "summary.csv", csv_text(summary))
    write_study_report(folder, Workers(workers.count))
    return summary


def write_study_report(folder: RunFolder, workers: Workers) -> Path:
    study = find_study(folder.manifest["sources"]["study"])
    if not (folder.path / "summary.csv").exists():
        raise InputError(f"{folder.path} holds a study that has not finished. Repeat the command that began it.")
    with folder.locked():
        path = write_page(folder, study.sections, workers, title=study.title, description=study.description)
    logging.getLogger("schoolsim").info(f"The report is {path}.")
    return path


def read_summary(folder: RunFolder) -> pd.DataFrame:
    return pd.read_csv(folder.path / "summary.csv", dtype={"case": "str"})


def read_runs(folder: RunFolder) -> pd.DataFrame:
    """runs.csv, which many of a page's exhibits share. They must not change it."""
    path = folder.path / "runs.csv"
    return _read_once(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=1)
def _read_once(path: Path, _modified: int) -> pd.DataFrame:
    return pd.read_csv(path)


def cell(value: float) -> str:
    """A ratio or its SD, to the four decimals that the papers give."""
    return f"{value:.4f}" if pd.notna(value) else ""
