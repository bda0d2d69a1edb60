"""Simulates realisations into a run folder."""

from contextlib import ExitStack

from schoolsim.batch.files import whole
from schoolsim.batch.folder import RunFolder
from schoolsim.batch.netcdf import write_dataset
from schoolsim.batch.tracks import track_writer
from schoolsim.inputs.bundle import Inputs
from schoolsim.observation.observe import observe
from schoolsim.scenario.settings import Scenario
from schoolsim.truth.simulator import Simulator


def run_batch(scenario: Scenario, inputs: Inputs, folder: RunFolder, n: int) -> list[int]:
    """Makes those of the realisations 1 to ``n`` that the folder lacks, and returns their numbers."""
    with folder.claimed(scenario, inputs.sources, inputs.notes):
        missing = sorted(set(range(1, n + 1)) - set(folder.finished()))
        if missing:
            simulator = Simulator.prepare(scenario, inputs)
            for number in missing:
                write_realisation(simulator, folder, number)
    return missing


def write_realisation(simulator: Simulator, folder: RunFolder, number: int) -> None:
    model = simulator.model
    with whole(folder.realisation(number)) as draft, ExitStack() as files:
        draft.mkdir()
        wants_tracks = model.scenario.output.schools
        watchers = [files.enter_context(track_writer(draft / "schools.h5", model))] if wants_tracks else []
        truth = simulator.truth(number, watchers)
        write_dataset(truth, draft / "truth.nc")
        write_dataset(observe(truth, model.scenario), draft / "observed.nc")
