"""Data with some of their faults taken away. They are made from the truth, so only ``explain`` may use them."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from schoolsim.arrays import Floats, ratio
from schoolsim.datasets.observations import SAMPLES
from schoolsim.models.schools.inputs.ready import TagReleases
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.setup import build_model
from schoolsim.models.schools.observation.observer import Observer, Watched
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.models.schools.simulator import Simulator
from schoolsim.models.schools.truth.as_if_mixed import ZoneFish
from schoolsim.models.schools.truth.planned import planned_truths
from schoolsim.sampling.plan import Plan
from schoolsim.sampling.reweight import as_expected, as_if_of

_MOST_PROGRAMMES, _MOST_TAGS, _COUNTLESS_FISH = 20, 1_500_000, 1e9
_INDICES = ("index", "nominal_index", "standardised_index", "given_index")


@dataclass(frozen=True, eq=False)
class MendedSchools:
    simulator: Simulator
    observer: Observer
    causes: Collection[str]

    @classmethod
    def of(cls, simulator: Simulator, scenario: SchoolScenario, causes: Collection[str]) -> "MendedSchools":
        """The scenario is the simulator's own, with the settings that take the causes away."""
        inputs, observer = simulator.model.inputs, Observer.prepare(scenario, simulator.model)
        if "noise" in causes:
            copies = int(np.clip(_MOST_TAGS // max(len(inputs.tags.month), 1), 1, _MOST_PROGRAMMES))
            inputs = replace(inputs, tags=TagReleases(*(np.repeat(one, copies) for one in vars(inputs.tags).values())))
            observer = replace(observer, tag_copies=copies, plan=observer.plan and _exact(observer.plan))
        return cls(replace(simulator, model=build_model(scenario, inputs)), observer, causes)

    def realise(self, realisation: int) -> tuple[xr.Dataset, xr.Dataset]:
        model = self.simulator.model
        fieldwork, zone_fish = self.observer.fieldwork(model, realisation), ZoneFish(model)
        state = self.simulator.run(realisation, [one for one in (fieldwork, zone_fish) if one])
        plan = None if model.zoning.is_new else self.observer.plan
        truth = self.simulator.pooled(state, planned_truths(state, plan) if plan else {})
        watched = Watched(state, fieldwork) if fieldwork else None
        observed = self.observer.observe(truth, watched)
        fully_reported = observed  # only an index is made from it
        if "index" in self.causes:
            fully_reported = self._with_all_catch_reported().observe(truth, watched, samples=False)
            _mend_indices(observed, truth, fully_reported, zone_fish.vulnerable(state), state)
        self._mend_samples(observed, truth, state, zone_fish)
        if plan:
            mixed = planned_truths(state, plan, as_if_mixed=True)["planned_truth"]
            seen, whole = (one["planned_observation"].values for one in (observed, fully_reported))
            seen[:] = self._planned(plan, seen, whole, truth["planned_truth"].values, mixed)
        return truth, observed

    def _with_all_catch_reported(self) -> Observer:
        scenario = self.observer.scenario
        none = scenario.errors.under_reporting.model_copy(update={"share": 0.0})
        errors = scenario.errors.model_copy(update={"under_reporting": none})
        return replace(self.observer, scenario=scenario.model_copy(update={"errors": errors}))

    def _mend_samples(self, observed: xr.Dataset, truth: xr.Dataset, state: State, zone_fish: ZoneFish) -> None:
        caught, mixed = truth["catch_at_length"].values.astype(float), zone_fish.at_length(state)
        weights = state.model.life.weight_given_length
        for name, sampled, others in (
            ("length_frequency", caught, mixed),
            ("weight_frequency", caught @ weights, mixed @ weights),
            ("age_frequency", truth["catch_at_age"].values.astype(float), zone_fish.at_age(state)),
        ):
            if name in observed and "noise" in self.causes:
                observed[name].values = as_expected(observed[name].values, sampled)
            if name in observed and "sizes" in self.causes and others is not None:
                observed[name].values = as_if_of(observed[name].values, sampled, others)

    def _planned(self, plan: Plan, seen: Floats, fully_reported: Floats, true: Floats, mixed: Floats) -> Floats:
        rows = []
        for (series, own), (_, whole), (_, was), (_, even) in zip(
            *(plan.split(one.astype(float)) for one in (seen, fully_reported, true, mixed)), strict=True
        ):
            if series.kind == "tags":
                rows.append(own / max(self.observer.tag_copies, 1))
            elif series.kind in SAMPLES:
                rows.append(as_if_of(own, was, even) if "sizes" in self.causes else own)
            else:
                rows.append(whole * ratio(even, was) if "index" in self.causes and series.kind != "catch" else own)
        return np.concatenate([one.ravel() for one in rows]).astype(np.float32)


def _exact(plan: Plan) -> Plan:
    series = [one._replace(sd=0 * one.sd, fish=0 * one.fish + _COUNTLESS_FISH, sets=0.0) for one in plan.series]
    return replace(plan, series=series)


def _mend_indices(observed: xr.Dataset, truth: xr.Dataset, reports: xr.Dataset, fish: Floats, state: State) -> None:
    """``fish`` are those that each fishery could catch, by (quarter, zone, fishery)."""
    zoning, seen = state.model.zoning, observed["index"].values
    rates = [ratio(one["catch_numbers"].values, one["effort"].values) for one in (reports, truth)]
    own = zoning.index_fishery - 1
    index = fish[:, np.arange(len(own)), own] / truth["zone_area"].values * ratio(*rates)[:, own]
    if not (is_seen := (seen > 0) & (index > 0)).any():
        return
    index = np.where(is_seen, index, np.nan) * np.exp(np.log(seen[is_seen] / index[is_seen]).mean())
    for name in filter(observed.__contains__, _INDICES):
        observed[name].values = index
    for zone, fishery in zip(*np.nonzero(zoning.in_index), strict=True):
        rows = is_seen[:, zone]
        observed["effort"].values[rows, fishery] = observed["catch_numbers"].values[rows, fishery] / index[rows, zone]
