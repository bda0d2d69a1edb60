"""From advice to the effort of a year."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Bools, Floats, ratio
from schoolsim.errors import InputError
from schoolsim.models.world import Plan
from schoolsim.scenario.management import Closure

CATCH_TOLERANCE = 0.008
_MOST_TRIALS = 40


def controlled_effort(
    plan: Plan, multipliers: Sequence[float | Mapping[str, float]], closures: Sequence[Closure]
) -> Floats:
    """By entry. Effort that any closure removes is gone, even where another would displace it."""
    effort = plan.effort.copy()
    for multiplier in multipliers:
        for name, value in multiplier.items() if isinstance(multiplier, Mapping) else [(None, multiplier)]:
            effort[slice(None) if name is None else plan.named(name)] *= float(value)
    displaced = np.zeros(len(effort), bool)
    for closure in closures:
        if closure.displace:
            displaced |= _closed(plan, closure)
        else:
            effort[_closed(plan, closure)] = 0
    return _displace(plan, effort, displaced) if displaced.any() else effort


def _closed(plan: Plan, closure: Closure) -> Bools:
    closed = np.isin(plan.month, closure.months or list(range(1, 13)))
    if closure.fisheries:
        closed &= np.any([plan.named(name) for name in closure.fisheries], axis=0)
    if closure.zones:
        if max(closure.zones) > plan.n_zones:
            raise InputError(f"A closure names zone {max(closure.zones)}, but the last is {plan.n_zones}. Change it.")
        closed &= np.isin(plan.zone, closure.zones)
    if closure.boxes:
        if plan.position is None:
            raise InputError("A closure has boxes, but this model has no cells. Give zones.")
        closed &= np.any([_in_box(*plan.position, *box) for box in closure.boxes], axis=0)
    return closed


def _in_box(lat: Floats, lon: Floats, south: float, north: float, west: float, east: float) -> Bools:
    if not -90 <= south < north <= 90:
        raise InputError(f"A closure's box runs from {south} to {north} north. Give [south, north, west, east].")
    return (south <= lat) & (lat <= north) & ((lon - west) % 360 <= ((east - west) % 360 or 360))


def _displace(plan: Plan, effort: Floats, closed: Bools) -> Floats:
    """A fleet moves to its open places in the same month or, with none, in the rest of the year."""
    fleet = np.unique([fleet for _, fleet in plan.names], return_inverse=True)[1][plan.fishery]
    homeless, effort = effort * closed, effort * ~closed
    for group in (13 * fleet + plan.month, fleet):
        room = np.bincount(group, effort)[group]
        effort = effort * (1 + np.nan_to_num(ratio(np.bincount(group, homeless)[group], room)))
        homeless = homeless * (room == 0)
    return effort


@dataclass
class CatchSolver:
    """Finds the multiple of effort that takes a catch limit, year after year.

    Each trial runs a whole year. So this takes secant steps in logs, starts from what it learnt the year before,
    and stops as soon as the catch is near enough, none of which a library's solver would do.
    """

    largest: float
    elasticity: float = 0.8
    """Of catch to effort."""
    last: tuple[float, float] | None = None
    """The latest multiple that caught anything, and its catch."""

    def solve(self, catch_at: Callable[[float], float], limit: float) -> bool:
        """The last call of ``catch_at`` has the answer. Returns whether the cap on effort left the limit untaken."""
        for trial in range(_MOST_TRIALS):
            scale = self._next_scale(limit)
            if (catch := catch_at(scale)) <= 0:
                break
            if trial and self.last and scale != self.last[0]:
                self.elasticity = np.clip(np.log(catch / self.last[1]) / np.log(scale / self.last[0]), 0.1, 1)
            self.last = scale, catch
            if abs(catch - limit) <= CATCH_TOLERANCE * limit or (scale >= self.largest and catch < limit):
                break
        return catch < (1 - CATCH_TOLERANCE) * limit

    def _next_scale(self, limit: float) -> float:
        scale, catch = self.last or (1.0, limit)
        return min(scale * np.clip((limit / catch) ** (1 / self.elasticity), 1e-3, 1e3), self.largest) if limit else 0.0
