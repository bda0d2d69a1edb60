"""The sampling that is done while a realisation runs, because it needs the cells or the schools."""

from typing import Any

from schoolsim.arrays import Ints
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.observation.by_cell import CellRecorder
from schoolsim.models.schools.observation.fish import Fish, FishSampler, fish_table, joined
from schoolsim.models.schools.observation.haul import Haul
from schoolsim.models.schools.observation.kin import KinSampler
from schoolsim.models.schools.observation.size_samples import SizeSampler
from schoolsim.sampling.errors import Streams


class OtolithSampler:
    def __init__(self, model: Model, streams: Streams) -> None:
        rule = model.scenario.sampling
        design = rule.otoliths, rule.otolith_years, rule.otolith_fisheries
        self._sampler, self._fish = FishSampler.of("otolith", model.scenario, streams, *design), list[Fish]()

    def __call__(self, haul: Haul) -> None:
        self._fish.append(self._sampler.draw(haul))

    def tables(self, state: State) -> dict[str, Any]:
        return fish_table("otolith", joined(self._fish), state)

    def true_ages(self, state: State) -> Ints:
        return state.model.life.age_months[joined(self._fish).age].astype("int32")


class Fieldwork:
    """A watcher. It keeps nothing of the model, so a deep copy of it is a cheap way to go back in time."""

    def __init__(self, model: Model, streams: Streams, size_table: Ints | None) -> None:
        rule = model.scenario.sampling
        self.sizes = SizeSampler(model, streams, size_table)
        self.cells = CellRecorder(model, streams, self.sizes) if rule.by_cell else None
        self.otoliths = OtolithSampler(model, streams) if rule.otoliths else None
        self.kin = KinSampler(model, streams) if rule.kin else None

    def __call__(self, state: State, harvest: Harvest) -> None:
        haul = Haul(state, harvest)
        for watch in (self.sizes, self.cells, self.otoliths, self.kin):
            if watch:
                watch(haul)

    def truths(self, state: State) -> dict[str, Any]:
        """What it adds to truth.nc."""
        return ({"true_index": self.cells.true_index(state)} if self.cells else {}) | (
            {"otolith_true_age_months": self.otoliths.true_ages(state)} if self.otoliths else {}
        )
