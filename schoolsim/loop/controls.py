"""From advice to the effort of a year."""

from collections.abc import Mapping, Sequence

import numpy as np

from schoolsim.arrays import Bools, Floats, ratio
from schoolsim.errors import InputError
from schoolsim.models.world import Plan
from schoolsim.scenario.management import Closure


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
