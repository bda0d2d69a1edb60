"""Fits a run's stocks again, with each fault of their data taken away.

The data and fits are kept in `DIR/explain/CAUSE/`, which no other command reads. Those of `none` are the run's own.
"""

import logging
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import pandas as pd
import xarray as xr

from schoolsim.assessment.registry import UserModel
from schoolsim.batch.assess import assess_batch, check_label, fit_folder, is_standing, read_scores
from schoolsim.batch.assessors import AssessOptions, Assessor, choose_assessor
from schoolsim.batch.files import write_text
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.like import own_refit
from schoolsim.batch.netcdf import read_dataset, write_dataset
from schoolsim.batch.replay import prepare_replay, require_same_stock
from schoolsim.batch.sweeps import gather_cases
from schoolsim.batch.workers import Workers
from schoolsim.errors import InputError
from schoolsim.evaluation.causes import cause_table, last_errors
from schoolsim.models.engine import Mended
from schoolsim.models.registry import engine_of, load_scenario
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.causes import ALL, CAUSES, NONE
from schoolsim.tables.write import csv_text, read_back

TABLE = "causes.csv"
log = logging.getLogger("schoolsim")


@dataclass(frozen=True)
class Without(RunFolder):
    """Has its own data and fits, and the run's truths."""

    run: RunFolder
    causes: Collection[str]
    changes: Mapping[str, object]

    @cached_property
    def scenario(self) -> Scenario:
        return load_scenario(self.run.scenario, self.changes)

    def files(self, number: int, *names: str) -> dict[str, Path]:
        return super().files(number, *names) | self.run.files(number, *{"truth.nc"} & set(names))


def explain_run(
    top: RunFolder, model: str | UserModel, options: AssessOptions, workers: Workers, most: int | None
) -> pd.DataFrame:
    """Gives causes.csv. ``most`` is the last realisation to fit."""
    for case in top.cases():
        if refit := own_refit(case, model, options, workers):
            _explain(case, partial(_whatever_the_data, refit[0]), refit[1], most, own_files=True)
        else:
            _explain(case, partial(choose_assessor, model=model, options=options, workers=workers), workers, most)
    if top.scenario.sweep:
        gather_cases(top, TABLE)
    return read_causes(top)


def _whatever_the_data(assessor: Assessor, _: RunFolder) -> Assessor:
    return assessor


def _explain(
    run: RunFolder,
    assessor_of: Callable[[RunFolder], Assessor],
    workers: Workers,
    most: int | None,
    *,
    own_files: bool = False,
) -> None:
    """With ``own_files``, those hold the biology and the tags' losses."""
    numbers, given = [one for one in run.require_finished() if most is None or one <= most], assessor_of(run)
    if outdated := run.outdated():
        raise InputError(f"explain needs today's truths. {outdated}")
    label = check_label(given.label)
    notes = _not_there(run, run.observed(numbers[0]), own_files=own_files or not given.is_told_biology)
    mended, first = _folders(run, notes, own_files=own_files), numbers[0]
    with run.locked():
        _write_data(mended.values(), [first], workers)
    for cause in [one for one in CAUSES if one in mended]:
        if _are_alike(mended[cause].observed(first), run.observed(first), own_files=own_files):
            notes[cause] = "taking it away changes none of these data"
            del mended[cause]
    folders: dict[str, RunFolder] = {NONE: run, **mended}
    _say_what_is_ahead(folders, assessor_of, numbers)
    assess_batch(run, given, workers, most)
    with run.locked():
        _write_data(mended.values(), numbers, workers)
        for name, one in mended.items():
            log.info(f"Taking away: {name}.")
            assess_batch(one, assessor_of(one), workers, most)
        errors = {name: _errors(folders.get(name, run), label, numbers) for name in (NONE, *CAUSES, ALL)}
        table, earlier = cause_table(label, errors, notes), read_causes(run)
        others = [] if earlier is None else [earlier[earlier["model"] != label]]
        write_text(run.path / TABLE, csv_text(pd.concat([table, *filter(len, others)])))
    if table.empty:
        log.warning(f"No fit of {label} converged, so there is nothing to explain. scores.csv gives the reasons.")


def read_causes(folder: RunFolder) -> pd.DataFrame | None:
    """The model that was explained last comes first."""
    if not (path := folder.path / TABLE).is_file():
        return None
    text = dict.fromkeys(["model", "quantity", "cause", "note"], "str")
    return read_back(path, text)


def _not_there(run: RunFolder, observed: xr.Dataset, *, own_files: bool) -> dict[str, str]:
    """The causes that need no fits, and why."""
    scenario, notes = run.scenario, {}
    mends = scenario.mends(own_files=False)
    for cause in CAUSES:
        if cause not in scenario.FAULTS_BEYOND_SETTINGS and load_scenario(scenario, mends.get(cause)) == scenario:
            notes[cause] = "it is told truly" if cause == "biology" else "these data have no such fault"
    if "tag_releases" in observed and not observed["tag_releases"].values.any():
        notes["tags"] = "there are no tags"
    return notes | ({"biology": "your own files hold it, so it is not taken away"} if own_files else {})


def _folders(run: RunFolder, left_out: Collection[str], *, own_files: bool) -> dict[str, Without]:
    present, mends = [cause for cause in CAUSES if cause not in left_out], run.scenario.mends(own_files=own_files)
    folders = {}
    for name, causes in ({cause: [cause] for cause in present} | {ALL: present}).items():
        changes = {key: value for cause in causes for key, value in mends.get(cause, {}).items()}
        folder = name + "-but-biology" * (name == ALL and "biology" in left_out) + "-own-files" * own_files
        folders[name] = Without(run.path / "explain" / folder, run, causes, changes)
    return folders


def _are_alike(one: xr.Dataset, other: xr.Dataset, *, own_files: bool) -> bool:
    names = [name for name in one.data_vars if not own_files or str(name).startswith(("planned_", "returned_tag_"))]
    try:
        xr.testing.assert_allclose(one[names], other[names], rtol=1e-5, atol=0)
    except (AssertionError, KeyError):
        return False
    return bool(one.attrs["estimated"] == other.attrs["estimated"])


def _say_what_is_ahead(
    folders: Mapping[str, RunFolder], assessor_of: Callable[[RunFolder], Assessor], numbers: list[int]
) -> None:
    total, done = len(folders) * len(numbers), 0
    for folder in folders.values():
        if made := set(numbers) & set(folder.finished()):
            assessor = assessor_of(folder)
            done += sum(is_standing(folder, assessor, number) for number in made)
    kept = f" {done} are there already, so {total - done} are to be made." if done else ""
    log.info(f"This takes {total} fits: {', '.join(folders)}, for each of {len(numbers)} realisations.{kept}")


def _write_data(folders: Collection[Without], numbers: list[int], workers: Workers) -> None:
    if not (lacking := [one for one in folders if one.missing(numbers)]):
        return
    run = lacking[0].run
    prepared = prepare_replay(run.scenario, run.manifest["sources"])
    for folder in lacking:
        folder.path.mkdir(parents=True, exist_ok=True)
        mended = engine_of(run.scenario).without(prepared, folder.scenario, folder.causes)
        jobs = [Job(one, folder.realisation(one), run.files(one, "truth.nc")) for one in folder.missing(numbers)]
        with folder.locked():
            do_jobs(partial(_write, mended, " ".join(folder.causes)), jobs, workers, f"Mending {folder.path.name}")


def _write(mended: Mended, causes: str, number: int, reads: Mapping[str, Path], draft: Path) -> None:
    truth, observed = mended.realise(number)
    require_same_stock(truth, read_dataset(reads["truth.nc"]))
    title = "Data made from the truth, with faults taken away"
    write_dataset(observed.assign_attrs(title=title, taken_away=causes), draft / "observed.nc")


def _errors(folder: RunFolder, label: str, numbers: list[int]) -> pd.Series:
    return pd.concat([last_errors(read_scores(RunFolder(fit_folder(folder, one, label)))) for one in numbers])
