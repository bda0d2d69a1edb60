"""From advice to the effort of a year."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.errors import InputError, suggest
from schoolsim.scenario.managing import Closure

CATCH_TOLERANCE = 0.005
_MOST_TRIALS = 40
_FIRST_ELASTICITY = 0.85  # catch rises a little less than effort does


@dataclass(frozen=True, eq=False)
class Plan:
    """A year's effort under the status quo, as entries."""

    names: Sequence[tuple[str, str]]
    """Of each fishery, and of its fleet."""
    n_zones: int
    fishery: Ints
    month: Ints
    """From 1 to 12."""
    zone: Ints
    """From 1."""
    effort: Floats
    position: tuple[Floats, Floats] | None = None
    """Latitude and longitude, in a model that has cells."""

    def named(self, name: str) -> Bools:
        known = [one for pair in self.names for one in pair]
        if name not in known:
            raise InputError(f"There is no fishery '{name}'. {suggest(name, known)}")
        return np.array([name in pair for pair in self.names])[self.fishery]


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


def scale_for_catch(
    catch_at: Callable[[float], float], limit: float, guess: float, largest: float
) -> tuple[float, bool]:
    """The multiple of effort that takes a catch limit, and whether the cap fell short of it.

    The last call of ``catch_at`` is with that multiple. Each call runs a whole year, so this takes secant steps
    in logs from a good guess and stops as soon as the catch is near enough, which a library's solver cannot.
    """
    scale, elasticity, last = min(guess, largest) if limit > 0 else 0.0, _FIRST_ELASTICITY, None
    for _ in range(_MOST_TRIALS):
        catch = catch_at(scale)
        if abs(catch - limit) <= CATCH_TOLERANCE * limit:
            return scale, False
        if catch <= 0 or (scale >= largest and catch < limit):
            return scale, True
        if last is not None and scale != last[0]:
            elasticity = np.clip(np.log(catch / last[1]) / np.log(scale / last[0]), 0.1, 1)
        last, scale = (scale, catch), min(scale * np.clip((limit / catch) ** (1 / elasticity), 1e-3, 1e3), largest)
    return scale, catch_at(scale) < limit
