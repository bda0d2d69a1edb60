"""Fills a run folder, by simulating or by sampling another folder's truth again."""

import logging
import shutil
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import opened, read_dataset, write_dataset
from schoolsim.batch.replay import prepare_replay, replay
from schoolsim.batch.workers import ONE_WORKER, Workers
from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.datasets.variables import OF_FIELDWORK
from schoolsim.models.engine import Engine, Observing, Prepared
from schoolsim.models.memo import prepared_once
from schoolsim.models.registry import engine_of
from schoolsim.models.sources import input_summary
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.compare import needs_replay, require_same_truth
from schoolsim.scenario.write import scenario_toml

_MOST_LOOKED_AT = 50
_NOT_OF_THE_TRUTH = ("sample_sizes", "index", "procedures")
log = logging.getLogger("schoolsim")


def run_batch(
    scenario: Scenario, folder: RunFolder, n: int, workers: Workers = ONE_WORKER, prepared: Prepared | None = None
) -> None:
    """Makes those of the realisations 1 to ``n`` that the folder lacks."""
    folder.require_same_kind_of_truth(range(1, n + 1))
    prepared = prepared or prepared_once(scenario)
    with folder.claimed(scenario, prepared.sources | prepared.observer.sources, prepared.notes):
        log.info(input_summary(prepared.sources, [*prepared.notes, *engine_of(scenario).idle_notes(scenario)]))
        jobs = [Job(number, folder.realisation(number)) for number in folder.missing(range(1, n + 1))]
        do_jobs(partial(write_realisation, engine_of(scenario), prepared), jobs, workers, "Simulating")
    _say_what_was_made(len(jobs), n, folder)
    _warn_of_shortfall(folder, n)


def observe_batch(scenario: Scenario, source: RunFolder, folder: RunFolder, workers: Workers) -> None:
    """Samples each truth of one folder again, into another."""
    numbers, stored = source.require_finished(), source.manifest
    require_same_truth(source.scenario, scenario)
    sources = {name: text for name, text in stored["sources"].items() if name not in _NOT_OF_THE_TRUTH}
    if replays := needs_replay(source.scenario, scenario):
        prepared = prepare_replay(scenario, sources)
        observer, sources, notes = prepared.observer, prepared.sources, prepared.notes
        maker = partial(_replay, scenario, prepared)
    else:
        observer, notes = engine_of(scenario).observer(scenario), tuple(stored["notes"])
        maker = partial(_observe_again, observer, scenario_toml(scenario))
    folder.require_same_kind_of_truth(numbers, outdated=bool(source.outdated()) and not replays)
    with folder.claimed(scenario, sources | observer.sources, notes):
        for note in engine_of(scenario).idle_notes(scenario):
            log.info(note)
        reads = ["truth.nc"] if replays else ["truth.nc", "schools.h5"]
        jobs = [
            Job(number, folder.realisation(number), source.files(number, *reads)) for number in folder.missing(numbers)
        ]
        do_jobs(maker, jobs, workers, "Observing")
    _say_what_was_made(len(jobs), len(numbers), folder)


def write_realisation(engine: Engine[Any], prepared: Prepared, number: int, _: Mapping[str, Path], draft: Path) -> None:
    _write(*engine.realise(prepared, number, draft), draft)


def _replay(scenario: Scenario, prepared: Prepared, number: int, reads: Mapping[str, Path], draft: Path) -> None:
    _write(*replay(scenario, prepared, read_dataset(reads["truth.nc"]), draft), draft)


def _write(truth: xr.Dataset, observed: xr.Dataset, draft: Path) -> None:
    write_dataset(truth, draft / "truth.nc")
    write_dataset(observed, draft / "observed.nc")


def _observe_again(
    observer: Observing, scenario_text: str, number: int, reads: Mapping[str, Path], draft: Path
) -> None:
    truth = read_dataset(reads["truth.nc"]).assign_attrs(scenario=scenario_text)
    _write(truth.drop_vars(OF_FIELDWORK, errors="ignore"), observer.observe(truth), draft)
    if "schools.h5" in reads:
        shutil.copyfile(reads["schools.h5"], draft / "schools.h5")


def _warn_of_shortfall(folder: RunFolder, n: int) -> None:
    shares = []
    for number in range(1, min(n, _MOST_LOOKED_AT) + 1):
        with opened(folder.realisation(number) / "truth.nc") as truth:
            if "catch_shortfall" not in truth.variables:
                return
            shares.append(share_not_taken(truth["catch"][...], truth["catch_shortfall"][...]))
    if shares and max(shares) > 0:
        log.warning(
            f"Up to {max(shares):.2%} of a realisation's given catch could not be taken under "
            "fishing.highest_f_per_month. catch_shortfall in truth.nc says where."
        )


def _say_what_was_made(made: int, wanted: int, folder: RunFolder) -> None:
    kept = f"; {wanted - made} were there already" if made < wanted else ""
    log.info(f"Wrote {made} realisation{'s' * (made != 1)} to {folder.path}{kept}.")
