"""The drift with which the zones hold the fish that the assessment found.

A whole run of the schools is slow and noisy, so the drift is fitted on *tracers*: one cohort of many small schools,
which walk by the same kernel on fixed random numbers. Whole runs then show how far the tracers are out, and the fit
is repeated with that correction.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.trial import FITTING_SEED, trial_simulator
from schoolsim.models.schools.kernel import movement
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.schools import no_schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.ocean.grid import Grid
from schoolsim.models.schools.ocean.inputs import Inputs
from schoolsim.models.schools.settings.scenario import SchoolScenario
from schoolsim.streams import stream

TRACERS = 10_000
RUNS_PER_ROUND = 2
STRONGEST_DRIFT_KM = 900.0
"""A month, on each axis."""
_SMALL_STEP_KM = 12.0
_KM_THAT_COST_AS_MUCH_AS_A_MISS_OF_1 = 8000.0
_TOTAL_BIOMASS_COUNTS = 0.3
"""Against spawners. It keeps the young where they are fished."""


def with_drift(scenario: SchoolScenario, grid: Grid, km: Floats) -> SchoolScenario:
    """One arrow, north and east, at the middle of each zone."""
    area = np.bincount(grid.zone, grid.area_km2)
    middles = [np.bincount(grid.zone, grid.area_km2 * axis) / area for axis in (grid.lat, grid.lon)]
    rows = np.column_stack([*middles, km.reshape(-1, 2)]).round(1) + 0.0
    return scenario.model_copy(update={"movement": scenario.movement.model_copy(update={"drift": rows.tolist()})})


def fit_drift(
    fit: FittedAssessment, scenario: SchoolScenario, inputs: Inputs, rounds: int, say: Callable[[str], None]
) -> SchoolScenario:
    grid, km = inputs.grid, np.zeros(2 * inputs.grid.n_zones)
    census = fit.census[fit.census < scenario.time.months // 3]
    theirs = np.array([fit.spawners, fit.biomass])[:, : len(census)]
    share = theirs.sum(axis=1) / theirs.sum(axis=(1, 2))[:, None]
    counts = np.minimum(np.sqrt(share / 0.05), 1) * [[1], [_TOTAL_BIOMASS_COUNTS]]
    for number in range(rounds):
        simulator = trial_simulator(with_drift(scenario, grid, km), inputs)
        runs = [simulator.run(RUNS_PER_ROUND * number + one + 1) for one in range(RUNS_PER_ROUND)]
        out = _log_ratios(runs, census, theirs)
        say(f"Fitting the drift, round {number + 1} of {rounds}: zones are out by {_typical(out, share):.0%}.")
        tracers = _Tracers(simulator.model, runs)
        best = _best(tracers, out - tracers.log_shares(km), counts, km)
        km += (best - km) * min(1, 3 / (number + 1))  # later rounds average out the luck of the runs
    return with_drift(scenario, grid, km)


def _typical(log_ratios: Floats, share: Floats) -> float:
    return float(np.abs(np.expm1(log_ratios[0])) @ share[0])


def _log_ratios(runs: list[State], census: Ints, theirs: Floats) -> Floats:
    """Of each zone's share of the spawners and of the biomass, here over in the fit, in a typical year."""
    life, numbers = runs[0].model.life, np.mean([run.records.zone_numbers[census] for run in runs], axis=0)
    ours = np.array([np.tensordot(numbers, kg) for kg in (life.mature_weight_kg, life.weight_kg)])
    years = np.unique(census // 4, return_index=True)[1]
    ours, theirs = (np.add.reduceat(one, years, axis=1) for one in (ours, theirs))
    ours, theirs = (one / one.sum(axis=2, keepdims=True) + 1e-4 for one in (ours, theirs))
    return (np.log((ours / theirs).mean(axis=1)) + np.log(ours.mean(axis=1) / theirs.mean(axis=1))) / 2


class _Tracers:
    """They are born, and fished, as in the mean of some whole runs."""

    def __init__(self, model: Model, runs: list[State]) -> None:
        self.model, life, grid = model, model.life, model.inputs.grid
        born = np.cumsum(sum((model.nursery * run.recruitment_noise).sum(axis=0) for run in runs))
        self.cell = np.searchsorted(born / born[-1], (np.arange(TRACERS) + 0.5) / TRACERS)
        in_zone = np.eye(grid.n_zones)[[fishery.zone - 1 for fishery in model.scenario.fisheries.values()]]
        caught = in_zone.T @ sum(run.records.catch_at_age.sum(axis=(0, 2)) for run in runs)
        present = 3 * sum(run.records.zone_numbers.sum(axis=(0, 2)) for run in runs)
        self.escape = np.exp(-np.nan_to_num(ratio(caught, present)))
        self.kg = np.array(
            [(life.unfished_per_recruit * kg).sum(axis=0) for kg in (life.mature_weight_kg, life.weight_kg)]
        )
        self.n_ages = min(int(np.searchsorted(np.cumsum(self.kg[0]), 0.95 * self.kg[0].sum())) + 1, life.n_ages)
        self.sst = model.inputs.sst.reshape(-1, 12, grid.n_cells).mean(axis=0)
        self.keys = stream(FITTING_SEED, 0, "tracers").integers(2**64, size=self.n_ages, dtype=np.uint64)

    def log_shares(self, km: Floats) -> Floats:
        """By (spawners or biomass, zone)."""
        model, grid, schools = self.model, self.model.inputs.grid, no_schools(1, TRACERS)
        rule = with_drift(model.scenario, grid, km).movement
        walk = movement.plan_walk(rule, grid, model.life.mean_length_cm.mean(axis=0), model.inputs.habitat)
        schools.filled[0], schools.cell[0], schools.birth_cell[0] = TRACERS, self.cell, np.arange(TRACERS)
        schools.y[0], schools.x[0] = grid.row[self.cell] + 0.5, grid.column[self.cell] + 0.5
        conditions, room, alive = movement.blank_conditions(walk), movement.room_for(TRACERS), np.ones(TRACERS)
        held = np.zeros((self.n_ages, grid.n_zones))
        for age in range(self.n_ages):
            if age:
                movement.set_conditions(conditions, walk, self.sst[age % 12], np.full(grid.n_cells, 0.5))
                movement.move(schools, walk._replace(step_sd=walk.step_sd[age:]), conditions, self.keys[age], room)
            zone = grid.zone[schools.cell[0]]
            held[age] = np.bincount(zone, alive, grid.n_zones)
            alive *= self.escape[zone, age]
        kg = self.kg[:, : self.n_ages] @ held
        return np.log(kg / kg.sum(axis=1, keepdims=True) + 1e-4)


def _best(tracers: _Tracers, correction: Floats, counts: Floats, km: Floats) -> Floats:
    """The gentlest drift that fits. The slopes take wide steps, as the tracers' answer is a fine staircase."""

    def misses(km: Floats) -> Floats:
        return np.append(counts * (tracers.log_shares(km) + correction), km / _KM_THAT_COST_AS_MUCH_AS_A_MISS_OF_1)

    def slopes(km: Floats) -> Floats:
        here = misses(km)
        return np.transpose([misses(km + step) - here for step in _SMALL_STEP_KM * np.eye(len(km))]) / _SMALL_STEP_KM

    bounds = (-STRONGEST_DRIFT_KM, STRONGEST_DRIFT_KM)
    return least_squares(misses, km, slopes, bounds, x_scale=100, ftol=0.02, xtol=None, max_nfev=8).x
