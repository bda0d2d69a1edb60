"""From advice to the effort of a year."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from schoolsim.arrays import Bools, Floats, Ints, ratio
from schoolsim.errors import InputError
from schoolsim.models.world import Plan
from schoolsim.scenario.management import Closure
from schoolsim.tables.files import opening

if TYPE_CHECKING:
    from schoolsim.tables.shapes import Shape


def controlled_effort(
    plan: Plan, multipliers: Sequence[float | Mapping[str, float]], closures: Sequence[Closure]
) -> Floats:
    """By entry. Effort that any closure removes is gone, even where another would displace it."""
    effort = plan.effort.copy()
    for multiplier in multipliers:
        for name, value in multiplier.items() if isinstance(multiplier, Mapping) else [(None, multiplier)]:
            effort[slice(None) if name is None else plan.named(name)] *= float(value)
    shut = [_closed(plan, closure) for closure in closures]
    is_open, switched = ~np.any([np.zeros(len(effort), bool), *shut], axis=0), np.zeros(len(effort))
    for closure, closed in zip(closures, shut, strict=True):
        effort[closed & _removes(closure)] = 0
    moving = effort.copy()
    for closure, closed in zip(closures, shut, strict=True):
        if closure.switch_to:
            takers = effort * is_open * np.any([plan.named(name) for name in closure.switch_to], axis=0)
            switched += _switch(plan, closure.switch_share * moving * closed, takers)
            effort[closed & (moving > 0)] *= max(1 - closure.switch_share, 0) * closure.displace
            moving[closed] = 0
    return (effort if is_open.all() else _displace(plan, effort, ~is_open)) + switched


def vanished_share(plan: Plan, closures: Sequence[Closure]) -> float:
    """Of the status quo's effort, by what it would catch: that which is closed and is sent nowhere."""
    left = controlled_effort(plan, [], list(filter(_removes, closures)))
    return float(1 - ratio(left @ plan.worth, plan.effort @ plan.worth, otherwise=1))


def _removes(closure: Closure) -> bool:
    return not (closure.displace or closure.switch_to)


def _switch(plan: Plan, leaving: Floats, takers: Floats) -> Floats:
    """The takers' further effort: in the same place and month, or else the zone and month, the month, or the year."""
    places = np.column_stack([plan.month, plan.zone, *(plan.position or ())])
    place = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    groups = place, 13 * plan.zone + plan.month, plan.month, 0 * plan.month
    return takers * _rise(leaving * plan.worth, takers * plan.worth, groups)


def _rise(homeless: Floats, hosts: Floats, groups: Sequence[Ints]) -> Floats:
    """The share by which each host grows, when the homeless go to the first of their groups that has any."""
    rise = np.zeros(len(hosts))
    for group in groups:
        room = np.bincount(group, hosts)[group]
        rise += ratio(np.bincount(group, homeless)[group], room, otherwise=0)
        homeless = homeless * (room == 0)
    return rise


def _closed(plan: Plan, closure: Closure) -> Bools:
    closed = np.isin(plan.month, closure.months or list(range(1, 13)))
    if closure.fisheries:
        closed &= np.any([plan.named(name) for name in closure.fisheries], axis=0)
    if closure.zones:
        if max(closure.zones) > plan.n_zones:
            raise InputError(f"A closure names zone {max(closure.zones)}, but the last is {plan.n_zones}. Change it.")
        closed &= np.isin(plan.zone, closure.zones)
    if closure.boxes or closure.shapes:
        if plan.position is None:
            raise InputError("A closure has boxes or shapes, but this model has no cells. Give zones.")
        inside = [_in_box(*plan.position, *box) for box in closure.boxes]
        inside += [shape.holds(*plan.position) for path in closure.shapes for shape in _area(Path(path))]
        closed &= np.any(inside, axis=0)
    return closed


def _area(path: Path) -> "list[Shape]":
    """Every year of every future asks, so the file is read again only if it has changed."""
    with opening(path):
        return _read_area(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=16)
def _read_area(path: Path, _changed_ns: int) -> "list[Shape]":
    from schoolsim.tables.shapes import read_area

    return read_area(path)


def closes_nothing(plan: Plan, closure: Closure) -> bool:
    return not plan.effort[_closed(plan, closure)].any()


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
