"""A scenario made ready to give any of its realisations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import xarray as xr
from threadpoolctl import ThreadpoolController

from schoolsim.datasets.shortfall import share_not_taken
from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.model import State, Watcher, start, step
from schoolsim.models.schools.kernel.run_in import own_run_in, run_in
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model, build_model
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.truth.equilibrium import Curve
from schoolsim.models.schools.truth.fisheries import fishery_tables
from schoolsim.models.schools.truth.pooling import pool_truth
from schoolsim.models.schools.truth.projection import projected_curve

_MOST_DRAWS, _MORE_SHORTFALL = 30, 0.005
_THREADS = ThreadpoolController()  # the products are small: more threads would slow them and change their rounding


@dataclass(frozen=True, eq=False)
class Simulator:
    """The model and its run-in, which are worked out once per batch."""

    model: Model
    shared_start: Schools
    projected: Curve | None = None
    """The spatial model's own yield curve, if the reference points are to come from it."""

    @classmethod
    def prepare(cls, scenario: SchoolScenario, inputs: Inputs) -> "Simulator":
        with _THREADS.limit(limits=1):
            model = build_model(scenario, inputs)
            schools = run_in(model)
            by_projection = scenario.reference_points.method == "projection"
            return cls(model, schools, projected_curve(model, schools) if by_projection else None)

    def first_schools(self, realisation: int) -> Schools:
        with _THREADS.limit(limits=1):
            return own_run_in(self.model, self.shared_start, realisation)

    def replicate(self, realisation: int) -> int:
        """The first draw of varied recruits that gives about as much of the catch as the given ones do."""
        if not self.model.scenario.recruitment.replicate_sd or self.model.inputs.quotas is None:
            return 0
        limit = self._usual_shortfall + _MORE_SHORTFALL
        for draw in range(_MOST_DRAWS):
            if self._shortfall(realisation, draw) <= limit:
                return draw
        raise InputError(
            f"None of {_MOST_DRAWS} draws of recruits can give the catches. "
            "Lower recruitment.replicate_sd, or set recruitment.level_years."
        )

    @cached_property
    def _usual_shortfall(self) -> float:
        return self._shortfall(0, None)

    def _shortfall(self, realisation: int, replicate: int | None) -> float:
        tables = fishery_tables(self._run(realisation, replicate, ()))
        return share_not_taken(tables["catch"], tables["catch_shortfall"])

    def run(self, realisation: int, watchers: Sequence[Watcher] = ()) -> State:
        return self._run(realisation, self.replicate(realisation), watchers)

    def _run(self, realisation: int, replicate: int | None, watchers: Sequence[Watcher]) -> State:
        state = start(self.model, self.first_schools(realisation), realisation, replicate=replicate)
        with _THREADS.limit(limits=1):
            step(state, self.model.months, watchers=watchers)
        return state

    def truth(self, realisation: int, watchers: Sequence[Watcher] = ()) -> xr.Dataset:
        return self.pooled(self.run(realisation, watchers), {})

    def pooled(self, state: State, extras: dict[str, Any]) -> xr.Dataset:
        with _THREADS.limit(limits=1):
            return pool_truth(state, self.projected, extras)
