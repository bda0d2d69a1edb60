"""Fills a run folder, by simulating or by sampling another folder's truth again."""

import logging
import shutil
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import opened, read_dataset, write_dataset
from schoolsim.batch.workers import ONE_WORKER, Workers
from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.datasets.variables import checked
from schoolsim.models.engine import Observing, Prepared
from schoolsim.models.registry import engine_of
from schoolsim.models.sources import input_summary
from schoolsim.scenario.base import Scenario
from schoolsim.scenario.compare import require_same_truth
from schoolsim.scenario.write import scenario_toml

_MOST_LOOKED_AT = 50
log = logging.getLogger("schoolsim")


def run_batch(
    scenario: Scenario, folder: RunFolder, n: int, workers: Workers = ONE_WORKER, prepared: Prepared | None = None
) -> None:
    """Makes those of the realisations 1 to ``n`` that the folder lacks."""
    folder.require_same_kind_of_truth(range(1, n + 1))
    prepared = prepared or engine_of(scenario).prepare(scenario)
    with folder.claimed(scenario, prepared.sources | prepared.observer.sources, prepared.notes):
        log.info(input_summary(prepared.sources, prepared.notes))
        jobs = [Job(number, folder.realisation(number)) for number in folder.missing(range(1, n + 1))]
        do_jobs(partial(write_realisation, prepared), jobs, workers, "Simulating")
    _say_what_was_made(len(jobs), n, folder)
    _warn_of_shortfall(folder, n)


def observe_batch(scenario: Scenario, source: RunFolder, folder: RunFolder, workers: Workers) -> None:
    """Samples each truth of one folder again, into another."""
    numbers = source.require_finished()
    require_same_truth(source.scenario, scenario)
    sources = {
        name: text for name, text in source.manifest["sources"].items() if name not in ("sample_sizes", "procedures")
    }
    observer = engine_of(scenario).observer(scenario)
    observer.check_can_replay(sources)
    folder.require_same_kind_of_truth(numbers, outdated=bool(source.outdated()))
    with folder.claimed(scenario, sources | observer.sources, tuple(source.manifest["notes"])):
        jobs = [
            Job(number, folder.realisation(number), source.files(number, "truth.nc", "schools.h5"))
            for number in folder.missing(numbers)
        ]
        do_jobs(partial(_observe_again, observer, scenario_toml(scenario)), jobs, workers, "Observing")
    _say_what_was_made(len(jobs), len(numbers), folder)


def write_realisation(prepared: Prepared, number: int, _: Mapping[str, Path], draft: Path) -> None:
    truth = checked(prepared.truth(number, draft))
    write_dataset(truth, draft / "truth.nc")
    write_dataset(prepared.observer.observe(truth), draft / "observed.nc")


def _observe_again(
    observer: Observing, scenario_text: str, number: int, reads: Mapping[str, Path], draft: Path
) -> None:
    truth = read_dataset(reads["truth.nc"]).assign_attrs(scenario=scenario_text)
    write_dataset(truth, draft / "truth.nc")
    write_dataset(observer.observe(truth), draft / "observed.nc")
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
