"""The smooth habitat with which the zones hold the fish that the assessment found, spread as a map says.

A whole run of the schools is slow and noisy, so the habitat is fitted on the expected numbers of one cohort. Whole runs
then show how far those are out, and the fit is repeated with that correction.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.datasets.fitted import FittedAssessment
from schoolsim.models.schools.conditioning.cohort_chain import CohortChain
from schoolsim.models.schools.conditioning.trial import trial_simulator
from schoolsim.models.schools.inputs.environment.maps import blend_of, with_smooth_habitat
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.inputs.ready import Inputs
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.settings.scenario import SchoolScenario

KNOT_DEGREES = 10.0
WIDEST_LOG = 12.0
_TOTAL_BIOMASS_COUNTS = 0.3
"""Against spawners. It keeps the young where they are fished."""
_MAP_COUNTS, _ROUGHNESS_COUNTS = 1.0, 0.01
_STEPS_PER_ROUND = 60
_LEAST_SHARE = 1e-4


def fit_habitat(
    fit: FittedAssessment,
    scenario: SchoolScenario,
    inputs: Inputs,
    wanted: Floats,
    rounds: int,
    say: Callable[[str], None],
) -> tuple[SchoolScenario, Inputs]:
    """``wanted`` is the biomass by cell. Only its pattern within each zone counts."""
    grid, census = inputs.grid, fit.census[fit.census < scenario.time.months // 3]
    theirs = np.array([fit.spawners, fit.biomass])[:, : len(census)]
    share = theirs.sum(axis=1) / theirs.sum(axis=(1, 2))[:, None]
    knots, pattern = _knots(grid), wanted / np.bincount(grid.zone, wanted)[grid.zone]
    blend, given = (
        blend_of(knots[:, 0], knots[:, 1], grid),
        np.log(np.ones(grid.n_cells) if inputs.habitat is None else inputs.habitat),
    )
    logs = _like_the_target(blend, np.log(pattern * share[1, grid.zone] + _LEAST_SHARE / grid.n_cells) - given)

    def with_habitat(logs: Floats) -> tuple[SchoolScenario, Inputs]:
        rows = (np.column_stack([knots, logs]).round(2) + 0.0).tolist()
        movement = scenario.movement.model_copy(update={"habitat": rows})
        habitat = with_smooth_habitat(inputs.habitat, rows, grid)
        return scenario.model_copy(update={"movement": movement}), replace(inputs, habitat=habitat)

    for number in range(rounds):
        run = trial_simulator(*with_habitat(logs)).run(number + 1)
        out, chain = _log_ratios(run, census, theirs), CohortChain(run)
        typical = np.abs(np.expm1(out[0])) @ share[0]
        say(f"Fitting the habitat, round {number + 1} of {rounds}: zones are out by {typical:.0%}.")
        expected, in_zone = chain.follow(given + blend @ logs)[0], np.eye(grid.n_zones)[grid.zone]
        ours = run.records.cell_tonnes.mean(axis=0)
        by_cell = ratio(*(one / one.sum() + 0.02 / grid.n_cells for one in (ours, expected[1])))
        misfit = _Misfit(chain, blend, given, in_zone, share, out - _log_shares(expected @ in_zone), pattern, by_cell)
        bounds = [(-WIDEST_LOG, WIDEST_LOG)] * len(logs)
        best = minimize(misfit, logs, jac=True, bounds=bounds, options={"maxiter": _STEPS_PER_ROUND}).x
        logs += (best - logs) * min(1, 3 / (number + 1))  # later rounds average out the luck of the runs
    return with_habitat(logs)


def _knots(grid: Grid) -> Floats:
    """The middles of the squares that hold any cell, by (knot, latitude or longitude)."""
    return (np.unique(np.column_stack([grid.lat, grid.lon]) // KNOT_DEGREES, axis=0) + 0.5) * KNOT_DEGREES


def _like_the_target(blend: Floats, by_cell: Floats) -> Floats:
    """Where fish that lived long enough would settle as wanted."""
    logs = by_cell @ blend / blend.sum(axis=0)
    return (logs - logs.mean()).clip(-WIDEST_LOG, WIDEST_LOG)


def _log_shares(by_zone: Floats) -> Floats:
    return np.log(by_zone / by_zone.sum(axis=1, keepdims=True) + _LEAST_SHARE)


def _log_ratios(run: State, census: Ints, theirs: Floats) -> Floats:
    """Of each zone's share of the spawners and of the biomass, here over in the fit, in a typical year."""
    life, numbers = run.model.life, run.records.zone_numbers[census]
    ours = np.array([np.tensordot(numbers, kg) for kg in (life.mature_weight_kg, life.weight_kg)])
    years = np.unique(census // 4, return_index=True)[1]
    ours, theirs = (np.add.reduceat(one, years, axis=1) for one in (ours, theirs))
    ours, theirs = (one / one.sum(axis=2, keepdims=True) + _LEAST_SHARE for one in (ours, theirs))
    return (np.log((ours / theirs).mean(axis=1)) + np.log(ours.mean(axis=1) / theirs.mean(axis=1))) / 2


@dataclass(frozen=True, eq=False)
class _Misfit:
    """A sum of squares for the zones' shares, the pattern within zones and roughness; and its gradient by knot."""

    chain: CohortChain
    blend: Floats
    given: Floats
    in_zone: Floats
    share: Floats
    """The fit's, by (spawners or biomass, zone)."""
    zone_correction: Floats
    pattern: Floats
    cell_correction: Floats

    def __call__(self, logs: Floats) -> tuple[float, Floats]:
        smooth = self.blend @ logs
        kg, backwards = self.chain.follow(self.given + smooth)
        (of_zones, by_kg), (of_map, by_biomass) = self._of_zones(kg), self._of_the_map(kg[1])
        by_kg[1] += by_biomass
        rises = self.chain.rises @ smooth
        by_cell = backwards(by_kg) + 2 * _ROUGHNESS_COUNTS / len(rises) * (self.chain.rises.T @ rises)
        return of_zones + of_map + _ROUGHNESS_COUNTS * float(np.mean(rises**2)), by_cell @ self.blend

    def _of_zones(self, kg: Floats) -> tuple[float, Floats]:
        counts = np.minimum(self.share / 0.05, 1) * [[1], [_TOTAL_BIOMASS_COUNTS**2]]
        by_zone, whole = kg @ self.in_zone, kg.sum(axis=1, keepdims=True)
        misses = _log_shares(by_zone) + self.zone_correction
        by_share = 2 * counts * misses / (by_zone / whole + _LEAST_SHARE)
        slopes = (by_share - (by_share * by_zone / whole).sum(axis=1, keepdims=True)) / whole
        return float(np.sum(counts * misses**2)), slopes @ self.in_zone.T

    def _of_the_map(self, kg: Floats) -> tuple[float, Floats]:
        """Like a chi-square of each zone's cells, in which no poor cell counts for much. A pile of fish costs most."""
        corrected = kg * self.cell_correction
        of_zone = self.in_zone @ (corrected @ self.in_zone)
        ours, typical = corrected / of_zone, self.in_zone @ (self.pattern**2 @ self.in_zone)
        counts = _MAP_COUNTS * (self.in_zone @ self.share[1]) / (self.pattern + typical)
        by_share = 2 * counts * (ours - self.pattern)
        slopes = (by_share - self.in_zone @ ((by_share * ours) @ self.in_zone)) / of_zone
        return float(counts @ (ours - self.pattern) ** 2), slopes * self.cell_correction
