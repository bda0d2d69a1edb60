"""Fills a run folder, by simulating or by sampling another folder's truth again."""

import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from schoolsim.batch.files import whole
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import write_dataset
from schoolsim.batch.tracks import track_writer
from schoolsim.errors import InputError
from schoolsim.inputs.bundle import Inputs
from schoolsim.observation.observe import Observer, sample_sources
from schoolsim.scenario.compare import require_same_truth
from schoolsim.scenario.load import load_scenario
from schoolsim.scenario.settings import Scenario
from schoolsim.scenario.write import scenario_toml
from schoolsim.truth.simulator import Simulator


@dataclass(frozen=True)
class _Simulate:
    simulator: Simulator
    observer: Observer
    folder: RunFolder

    def __call__(self, number: int) -> None:
        model = self.simulator.model
        with whole(self.folder.realisation(number)) as draft, ExitStack() as files:
            draft.mkdir()
            wants_tracks = model.scenario.output.schools
            watchers = [files.enter_context(track_writer(draft / "schools.h5", model))] if wants_tracks else []
            truth = self.simulator.truth(number, watchers)
            write_dataset(truth, draft / "truth.nc")
            write_dataset(self.observer.observe(truth), draft / "observed.nc")


@dataclass(frozen=True)
class _ObserveAgain:
    observer: Observer
    source: RunFolder
    folder: RunFolder

    def __call__(self, number: int) -> None:
        truth = self.source.truth(number).assign_attrs(scenario=scenario_toml(self.observer.scenario))
        with whole(self.folder.realisation(number)) as draft:
            draft.mkdir()
            write_dataset(truth, draft / "truth.nc")
            write_dataset(self.observer.observe(truth), draft / "observed.nc")
            if (tracks := self.source.realisation(number) / "schools.h5").exists():
                shutil.copyfile(tracks, draft / tracks.name)


def run_batch(scenario: Scenario, inputs: Inputs, folder: RunFolder, n: int) -> list[int]:
    """Makes those of the realisations 1 to ``n`` that the folder lacks, and returns their numbers."""
    sources = inputs.sources | sample_sources(scenario)
    folder.check_fits(scenario, sources)
    simulator = Simulator.prepare(scenario, inputs)
    task = _Simulate(simulator, Observer.prepare(scenario, simulator), folder)
    with folder.claimed(scenario, sources, inputs.notes):
        return _fill(folder, range(1, n + 1), task)


def observe_batch(source: RunFolder, overrides: Mapping[str, Any], folder: RunFolder) -> list[int]:
    """Samples each truth of one folder again, into another."""
    numbers, scenario = source.require_finished(), load_scenario(source.scenario, overrides)
    require_same_truth(source.scenario, scenario)
    if folder.path.resolve() == source.path.resolve():
        raise InputError(f"{folder.path} holds the run that is to be sampled. Give another folder to write to.")
    sources = {name: text for name, text in source.manifest["sources"].items() if name != "sample_sizes"}
    observer = Observer.prepare(scenario)
    observer.check_can_replay(sources)
    with folder.claimed(scenario, sources | observer.sources, tuple(source.manifest["notes"])):
        return _fill(folder, numbers, _ObserveAgain(observer, source, folder))


def _fill(folder: RunFolder, numbers: Iterable[int], task: Callable[[int], None]) -> list[int]:
    missing = sorted(set(numbers) - set(folder.finished()))
    for number in missing:
        task(number)
    return missing
