"""Runs procedures on every realisation, into a run folder."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import write_dataset
from schoolsim.batch.sweeps import case_table, claimed_cases
from schoolsim.batch.workers import Workers
from schoolsim.datasets.steps import years_of
from schoolsim.datasets.variables import checked
from schoolsim.errors import InputError, suggest
from schoolsim.evaluation.performance import summarise, trajectories
from schoolsim.loop.controls import controlled_effort
from schoolsim.loop.procedures import Procedure, UserProcedure, find_procedure
from schoolsim.loop.projection import project
from schoolsim.models.engine import Prepared
from schoolsim.models.registry import engine_of
from schoolsim.models.sources import input_summary
from schoolsim.models.world import World
from schoolsim.scenario.base import Scenario
from schoolsim.tables.write import csv_text

TRAJECTORIES = "trajectories.csv"
_TYPES = {"procedure": "str", "stock": "str", "reason": "str"}
log = logging.getLogger("schoolsim")


def run_loop(
    scenario: Scenario, folder: RunFolder, given: Sequence[str | UserProcedure], n: int, workers: Workers
) -> pd.DataFrame:
    """Returns summary.csv. Realisations that are there already are kept."""
    if not scenario.sweep:
        return _run_case(scenario, folder, given, n, workers)
    with claimed_cases(scenario, folder) as cases:
        summaries = []
        for (case, own), (_, settings) in zip(cases, case_table(scenario).iterrows(), strict=True):
            one = _run_case(case, own, given, n, workers)
            summaries.append(one.assign(**settings.drop("case"), case=f"{own.path.name} " + one["case"]))
        summary = pd.concat(summaries, ignore_index=True)
        write_text(folder.path / "summary.csv", csv_text(summary))
    return summary


def _run_case(
    scenario: Scenario, folder: RunFolder, given: Sequence[str | UserProcedure], n: int, workers: Workers
) -> pd.DataFrame:
    folder.require_same_kind_of_truth(range(1, n + 1))
    prepared = engine_of(scenario).prepare(scenario)
    procedures = _found_procedures(scenario, prepared.world(1), given)
    sources = prepared.sources | prepared.observer.sources | {"procedures": "; ".join(one.source for one in procedures)}
    with folder.claimed(scenario, sources, prepared.notes):
        log.info(input_summary(prepared.sources, prepared.notes))
        jobs = [Job(number, folder.realisation(number)) for number in folder.missing(range(1, n + 1))]
        maker = partial(write_futures, scenario, prepared, procedures)
        do_jobs(maker, jobs, workers, "Projecting", fork=all(one.can_fork for one in procedures))
        table = pd.concat(
            pd.read_csv(folder.realisation(number) / TRAJECTORIES, dtype=_TYPES) for number in folder.finished()
        )
        summary = summarise(table)
        write_text(folder.path / TRAJECTORIES, csv_text(table))
        write_text(folder.path / "summary.csv", csv_text(summary))
    for name, failed in (
        table[table["failed"]].drop_duplicates(["procedure", "realisation", "year"]).groupby("procedure")
    ):
        log.info(f"{name} gave no advice {len(failed)} times, most often because: {failed['reason'].mode()[0]}")
    return summary


def _found_procedures(scenario: Scenario, world: World, given: Sequence[str | UserProcedure]) -> list[Procedure]:
    """Finds the procedures, and any fault in [mse], before a folder is made."""
    rule, years, stocks = scenario.mse, world.n_years, world.reported_stocks
    if rule.lag_years >= years:
        raise InputError(
            f"mse.lag_years is {rule.lag_years}, which leaves none of the {years} years of data. Lower it."
        )
    controlled_effort(world.plan(), [rule.effort_multipliers], rule.closures)
    if rule.stock and rule.stock not in stocks:
        remedy = suggest(rule.stock, stocks) if stocks else "This scenario reports one catch: remove it."
        raise InputError(f"mse.stock: there is no '{rule.stock}'. {remedy}")
    procedures = [find_procedure(one, scenario, years) for one in given]
    if not procedures or len({one.name for one in procedures}) < len(procedures):
        raise InputError("Give one procedure or more, each with a name of its own.")
    return procedures


def write_futures(
    scenario: Scenario,
    prepared: Prepared,
    procedures: Sequence[Procedure],
    number: int,
    _: Mapping[str, Path],
    draft: Path,
) -> None:
    """The history is run once. Each procedure starts from its end, on the same random numbers."""
    with threadpool_limits(1):
        world = prepared.world(number)
        observed, present, tables = prepared.observer.observe(world.history), world.mark(), []
        for procedure in procedures:
            world.restore(present)
            done = project(scenario, world, procedure)
            table = trajectories(checked(world.truth()), world.history, scenario.mse.effort_years)
            table = table.join(done.set_axis(done.index + years_of(world.history)[-1] + 1), on="year")
            flags = {name: table[name].eq(True) for name in ("advised", "failed", "capped")}
            tables.append(pd.DataFrame({"procedure": procedure.name, "realisation": number, **table.assign(**flags)}))
    write_dataset(world.history, draft / "truth.nc")
    write_dataset(observed, draft / "observed.nc")
    (draft / TRAJECTORIES).write_text(csv_text(pd.concat(tables)), encoding="utf-8")
