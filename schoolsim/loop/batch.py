"""Runs procedures on every realisation of every operating model, into a run folder."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import write_dataset
from schoolsim.batch.sweeps import case_table, claimed_cases
from schoolsim.batch.workers import Workers
from schoolsim.evaluation.performance import REFERENCE_SET, TRAJECTORIES, read_trajectories, summarise
from schoolsim.loop.futures import Futures
from schoolsim.loop.procedures import UserProcedure
from schoolsim.loop.sets import as_sweep, members_of
from schoolsim.models.registry import engine_of
from schoolsim.models.sources import input_summary
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.idle import THE_LOOP
from schoolsim.scenario.sweep import is_a_set
from schoolsim.tables.files import fingerprint
from schoolsim.tables.write import csv_text

PERFECT_DATA = "The procedures see indices without any error of observation, so they will do better than in real life."
log = logging.getLogger("schoolsim")


def run_loop(
    scenario: Scenario, folder: RunFolder, given: Sequence[str | UserProcedure], n: int, workers: Workers
) -> pd.DataFrame:
    """Returns summary.csv. Realisations that are there already are kept."""
    scenario = as_sweep(scenario)
    members = members_of(scenario)
    all_futures = [
        Futures.of(member.scenario, given) for member in members
    ]  # any fault is found before a folder is made
    if not scenario.sweep:
        return _run_case(all_futures[0], folder, n, workers)[0]
    with claimed_cases(scenario, folder) as cases:
        summaries, tables = [], []
        for member, futures, (_, own), (_, settings) in zip(
            members, all_futures, cases, case_table(scenario).iterrows(), strict=True
        ):
            one, table = _run_case(futures, own, n, workers)
            labels = {"operating_model": member.name, "weight": member.weight}
            summaries.append(one.assign(**settings.drop("case"), **labels, case=f"{own.path.name} " + one["case"]))
            tables.append(table.assign(**labels))
        table = pd.concat(tables, ignore_index=True)
        if is_a_set(scenario):
            pooled = summarise(table[table["weight"] > 0], scenario.mse)
            summaries.insert(0, pooled.assign(case=f"{REFERENCE_SET} " + pooled["case"], operating_model=REFERENCE_SET))
        summary = pd.concat(summaries, ignore_index=True)
        write_text(folder.path / TRAJECTORIES, csv_text(table))
        write_text(folder.path / "summary.csv", csv_text(summary))
    return summary


def _run_case(futures: Futures, folder: RunFolder, n: int, workers: Workers) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The summary and the trajectories."""
    folder.require_same_kind_of_truth(range(1, n + 1))
    scenario, prepared = futures.scenario, futures.prepared
    names = {"procedures": "; ".join(one.source for one in futures.procedures)}
    names |= {"shapes": "; ".join(map(fingerprint, files))} if (files := scenario.mse.shape_files) else {}
    notes = (*prepared.notes, *[PERFECT_DATA] * scenario.has_exact_indices)
    with folder.claimed(scenario, prepared.sources | prepared.observer.sources | names, notes):
        idle = [note for note in engine_of(scenario).idle_notes(scenario) if THE_LOOP not in note]
        log.info(input_summary(prepared.sources, [*notes, *idle]))
        jobs = [Job(number, folder.realisation(number)) for number in folder.missing(range(1, n + 1))]
        do_jobs(partial(write_futures, futures), jobs, workers, "Projecting", fork=futures.can_fork)
        table = pd.concat(read_trajectories(folder.realisation(number)) for number in folder.finished())
        summary = summarise(table, scenario.mse)
        write_text(folder.path / TRAJECTORIES, csv_text(table))
        write_text(folder.path / "summary.csv", csv_text(summary))
    for name, failed in (
        table[table["failed"]].drop_duplicates(["procedure", "realisation", "year"]).groupby("procedure")
    ):
        log.info(f"{name} gave no advice {len(failed)} times, most often because: {failed['reason'].mode()[0]}")
    return summary, table


def write_futures(futures: Futures, number: int, _: Mapping[str, Path], draft: Path) -> None:
    truth, observed, table = futures.run(number)
    write_dataset(truth, draft / "truth.nc")
    write_dataset(observed, draft / "observed.nc")
    (draft / TRAJECTORIES).write_text(csv_text(table), encoding="utf-8")
