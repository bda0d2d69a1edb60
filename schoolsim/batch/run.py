"""Fills a run folder, by simulating or by sampling another folder's truth again."""

import logging
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from schoolsim.batch.folder import RunFolder
from schoolsim.batch.jobs import Job, do_jobs
from schoolsim.batch.netcdf import read_dataset, write_dataset
from schoolsim.batch.tracks import track_writer
from schoolsim.batch.workers import ONE_WORKER, Workers
from schoolsim.inputs.bundle import Inputs
from schoolsim.inputs.summary import input_summary
from schoolsim.observation.observe import Observer, sample_sources
from schoolsim.scenario.compare import require_same_truth
from schoolsim.scenario.settings import Scenario
from schoolsim.scenario.write import scenario_toml
from schoolsim.truth.simulator import Simulator

log = logging.getLogger("schoolsim")


def run_batch(scenario: Scenario, inputs: Inputs, folder: RunFolder, n: int, workers: Workers = ONE_WORKER) -> None:
    """Makes those of the realisations 1 to ``n`` that the folder lacks."""
    sources = inputs.sources | sample_sources(scenario)
    folder.check_fits(scenario, sources)
    log.info(input_summary(inputs))
    simulator = Simulator.prepare(scenario, inputs)
    maker = partial(write_realisation, simulator, Observer.prepare(scenario, simulator))
    with folder.claimed(scenario, sources, inputs.notes):
        jobs = [Job(number, folder.realisation(number)) for number in folder.missing(range(1, n + 1))]
        do_jobs(maker, jobs, workers, "Simulating")
    _say_what_was_made(len(jobs), n, folder)


def observe_batch(scenario: Scenario, source: RunFolder, folder: RunFolder, workers: Workers) -> None:
    """Samples each truth of one folder again, into another."""
    numbers = source.require_finished()
    require_same_truth(source.scenario, scenario)
    sources = {name: text for name, text in source.manifest["sources"].items() if name != "sample_sizes"}
    observer = Observer.prepare(scenario)
    observer.check_can_replay(sources)
    with folder.claimed(scenario, sources | observer.sources, tuple(source.manifest["notes"])):
        jobs = [
            Job(number, folder.realisation(number), source.files(number, "truth.nc", "schools.h5"))
            for number in folder.missing(numbers)
        ]
        do_jobs(partial(_observe_again, observer), jobs, workers, "Observing")
    _say_what_was_made(len(jobs), len(numbers), folder)


def write_realisation(
    simulator: Simulator, observer: Observer, number: int, _: Mapping[str, Path], draft: Path
) -> None:
    model = simulator.model
    with ExitStack() as files:
        wants_tracks = model.scenario.output.schools
        truth = simulator.truth(
            number, [files.enter_context(track_writer(draft / "schools.h5", model))] if wants_tracks else []
        )
    write_dataset(truth, draft / "truth.nc")
    write_dataset(observer.observe(truth), draft / "observed.nc")


def _observe_again(observer: Observer, number: int, reads: Mapping[str, Path], draft: Path) -> None:
    truth = read_dataset(reads["truth.nc"]).assign_attrs(scenario=scenario_toml(observer.scenario))
    write_dataset(truth, draft / "truth.nc")
    write_dataset(observer.observe(truth), draft / "observed.nc")
    if "schools.h5" in reads:
        shutil.copyfile(reads["schools.h5"], draft / "schools.h5")


def _say_what_was_made(made: int, wanted: int, folder: RunFolder) -> None:
    kept = f"; {wanted - made} were there already" if made < wanted else ""
    log.info(f"Wrote {made} realisation{'s' * (made != 1)} to {folder.path}{kept}.")
