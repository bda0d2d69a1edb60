"""A sweep's folder: a run folder for each case, and tables over them all."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from schoolsim.batch.files import join_tables, write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.errors import InputError
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.layers import SCENARIO_KEY
from schoolsim.scenario.load import cases_of
from schoolsim.scenario.sweep import case_labels
from schoolsim.tables.write import csv_text


def case_table(scenario: Scenario) -> pd.DataFrame:
    """The number of each case, and its value of each swept setting."""
    rows = [
        {"case": number}
        | {key: json.dumps(value) if isinstance(value, list | dict) else value for key, value in one.items()}
        for number, one in enumerate(case_labels(scenario.sweep), 1)
    ]
    return pd.DataFrame(rows)


def weighted_cases(scenario: Scenario) -> pd.DataFrame:
    """Likewise. In a set of truths each has a weight too, and those add up to 1."""
    table = case_table(scenario)
    if SCENARIO_KEY not in scenario.sweep or scenario.mse.operating_models:
        return table
    if len(weights := scenario.mse.weights or [1.0] * len(table)) != len(table) or not sum(weights):
        raise InputError(f"mse.weights: give one for each of the sweep's {len(table)} cases, not all 0; or none.")
    return table.assign(weight=[one / sum(weights) for one in weights])


@contextmanager
def claimed_cases(scenario: Scenario, folder: RunFolder) -> Iterator[list[tuple[Scenario, RunFolder]]]:
    """Each case with its folder. A scenario with no sweep is its own one case."""
    if not scenario.sweep:
        yield [(scenario, folder)]
        return
    cases, table = cases_of(scenario), weighted_cases(scenario)
    with folder.claimed(scenario, {}, ()):
        write_text(folder.path / "cases.csv", csv_text(table))
        yield list(zip(cases, folder.cases(), strict=True))


def gather_cases(folder: RunFolder, *names: str) -> None:
    """One table of each name for the whole sweep, with each row's case and swept settings."""
    labels = weighted_cases(folder.scenario).to_dict("records")
    with folder.locked():
        for name in names:
            pairs = zip((case.path / name for case in folder.cases()), labels, strict=True)
            if parts := [pair for pair in pairs if pair[0].is_file()]:
                join_tables(parts, folder.path / name)
