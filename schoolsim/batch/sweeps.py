"""A sweep's folder: a run folder for each case, and tables over them all."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from schoolsim.batch.files import join_tables, write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.load import cases_of
from schoolsim.scenario.sweep import case_settings
from schoolsim.tables.write import csv_text


def case_table(scenario: Scenario) -> pd.DataFrame:
    """The number of each case, and its value of each swept setting."""
    rows = [
        {"case": number}
        | {key: json.dumps(value) if isinstance(value, list | dict) else value for key, value in one.items()}
        for number, one in enumerate(case_settings(scenario.sweep), 1)
    ]
    return pd.DataFrame(rows)


@contextmanager
def claimed_cases(scenario: Scenario, folder: RunFolder) -> Iterator[list[tuple[Scenario, RunFolder]]]:
    """Each case with its folder. A scenario with no sweep is its own one case."""
    if not scenario.sweep:
        yield [(scenario, folder)]
        return
    with folder.claimed(scenario, {}, ()):
        write_text(folder.path / "cases.csv", csv_text(case_table(scenario)))
        yield list(zip(cases_of(scenario), folder.cases(), strict=True))


def gather_case_scores(folder: RunFolder) -> None:
    """One scores.csv for the whole sweep, with each row's case and swept settings."""
    paths, labels = (
        [case.path / "scores.csv" for case in folder.cases()],
        case_table(folder.scenario).to_dict("records"),
    )
    with folder.locked():
        join_tables([pair for pair in zip(paths, labels, strict=True) if pair[0].is_file()], folder.path / "scores.csv")
