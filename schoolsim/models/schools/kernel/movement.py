"""The monthly random walk (eq. 17-20).

A step has a north-south leg and then an east-west leg. Each is reflected at coasts and at the grid's edges,
so no school touches land, and schools that are spread evenly stay so.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from schoolsim.arrays import Bools, Floats, Ints
from schoolsim.compiled import inline, lean_kernel
from schoolsim.models.schools.inputs.environment.maps import blend_of
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.settings.life import Movement

DAYS_PER_MONTH = 30
STRIPS_PER_ROW = 64
JOURNEY_LEGS = 9
SOUTH, NORTH, WEST, EAST = range(4)
_INSIDE = 1e-9  # of a cell: how far short of a coast a school turns, so that rounding cannot strand it


class Walk(NamedTuple):
    """What the walk needs that is the same in every month."""

    normal_quantiles: Floats
    step_sd: Floats
    """By age, in cells' heights."""
    journeys: int
    """How many in 2**32 make one in a month."""
    leg_stretch: float
    """The SD of a leg, over that of a step."""
    longest_step: float
    cell_index: Ints
    row: Ints
    column: Ints
    coasts: Floats
    """By cell: how far the open water runs to the SOUTH, NORTH, WEST and EAST, as a y or an x."""
    stretch: Floats
    """1 / cos(latitude), in thin strips."""
    barrier_celsius: float
    warm_celsius: float
    reach: int
    """The most rows that a step can cross."""
    steering: Floats
    """The drift north and east in SDs of a step, then half the slopes of log habitat.

    It is by (month, cell), with one month if it never changes, and none if nothing steers.
    """


class Conditions(NamedTuple):
    """What steers the walk in one month, by cell."""

    gradient: Floats
    """Eq. 20, by (cell, reach + rows moved north)."""
    drift: Floats
    """The mean step east, in SDs of an unpushed step."""
    spread: Floats
    """The SD of the step east, likewise."""
    steering: Floats
    """The month's part of the walk's."""


@cache
def normal_quantiles() -> Floats:
    """65,536 equally likely values: a 16-bit uniform deviate picks one, as in the paper's transformation."""
    return ndtri((np.arange(2**16) + 0.5) / 2**16).astype(np.float32)


def daily_travel_km(rule: Movement, length_cm: Floats) -> Floats:
    """Eq. 17."""
    return rule.top_speed_km_per_day * (1 - np.exp(-rule.speed_rate_per_cm * length_cm))


def chance_of_west(rule: Movement, grid: Grid, soi: Floats) -> Floats:
    """The daily chance of heading west, by (month, cell) (eq. 19). Each sign of the SOI is scaled to its extreme."""
    extreme = np.where(soi < 0, -soi.min(), soi.max())
    scaled = np.divide(soi, extreme, out=np.zeros(len(soi)), where=soi != 0)[:, None]
    lies_west = (grid.lon - rule.soi_longitude) % 360 > 180
    pushed = (np.abs(grid.lat) <= rule.soi_band_degrees) & (lies_west == (scaled < 0))
    return 0.5 + rule.soi_push * scaled * pushed


def plan_walk(rule: Movement, grid: Grid, mean_length_cm: Floats, habitat: Floats | None = None) -> Walk:
    """A school travels at the speed of its mean length at age. Half of that goes to each axis.

    ``habitat`` is by cell, or by (month, cell).
    """
    cell_km = grid.cell_km
    step_sd = daily_travel_km(rule, mean_length_cm) / 2 * np.sqrt(DAYS_PER_MONTH) / cell_km
    longest_step = rule.longest_step_km / cell_km
    ocean = grid.cell_index >= 0
    coasts = np.stack([*_open_water(ocean), *(edge.T for edge in _open_water(ocean.T))], axis=-1)
    strip_y = (np.arange(len(ocean) * STRIPS_PER_ROW) + 0.5) / STRIPS_PER_ROW
    steering = _steering(rule, grid, habitat, step_sd.max() * cell_km)
    leg_stretch = rule.journey_stretch / np.sqrt(JOURNEY_LEGS)
    widest = step_sd.max() * max(leg_stretch * bool(rule.journey_chance), 1)
    north = np.abs(steering[..., 0]) + widest * np.abs(steering[..., 2])
    longest_north = widest * (normal_quantiles()[-1] + north.max(initial=0))
    return Walk(
        normal_quantiles=normal_quantiles(),
        step_sd=step_sd,
        journeys=round(rule.journey_chance * 2**32),
        leg_stretch=float(leg_stretch),
        longest_step=longest_step,
        cell_index=grid.cell_index.astype(np.uint32),
        row=grid.row.astype(np.int64),
        column=grid.column.astype(np.int64),
        coasts=coasts[grid.row, grid.column] + [_INSIDE, -_INSIDE, _INSIDE, -_INSIDE],
        stretch=1 / np.cos(np.radians(grid.lat_south + strip_y * grid.size_degrees)),
        barrier_celsius=rule.barrier_celsius,
        warm_celsius=rule.warm_celsius,
        reach=min(int(min(longest_step, longest_north)) + 1, len(ocean)),
        steering=steering,
    )


def drift_km(rule: Movement, grid: Grid) -> Floats:
    """Of the largest fish in a month, by (cell, north or east)."""
    if not rule.drift:
        return np.zeros((grid.n_cells, 2))
    rows = np.array(rule.drift)
    return blend_of(rows[:, 0], rows[:, 1], grid, rule.drift_range_km) @ rows[:, 2:]


def _steering(rule: Movement, grid: Grid, habitat: Floats | None, largest_sd_km: float) -> Floats:
    """A walk that drifts by half its variance up the slope of log habitat settles in proportion to habitat."""
    if not largest_sd_km or (not rule.drift and habitat is None):
        return np.zeros((0, 0, 4))
    slopes = slopes_by_cell(grid, np.log(np.atleast_2d(np.ones(grid.n_cells) if habitat is None else habitat)))
    drift = drift_km(rule, grid) / largest_sd_km
    return np.stack(np.broadcast_arrays(*drift.T, slopes[0] / 2, slopes[1] / np.cos(np.radians(grid.lat)) / 2), axis=-1)


def slopes_by_cell(grid: Grid, maps: Floats) -> list[Floats]:
    """The rise from one cell to the next, northwards and eastwards, of each row of ``maps``."""
    beside, slopes = np.pad(grid.cell_index, 1, constant_values=-1), []
    for north, east in ((1, 0), (0, 1)):
        sides = {side: beside[grid.row + 1 + side * north, grid.column + 1 + side * east] for side in (-1, 1)}
        rises = [side * (maps[:, other] - maps) * (other >= 0) for side, other in sides.items()]
        slopes.append(np.sum(rises, axis=0) / np.maximum(np.sum([other >= 0 for other in sides.values()], axis=0), 1))
    return slopes


def blank_conditions(walk: Walk) -> Conditions:
    n_cells, steering = len(walk.row), np.zeros(walk.steering.shape[1:])
    return Conditions(np.ones((n_cells, 2 * walk.reach + 1)), np.zeros(n_cells), np.ones(n_cells), steering)


def _open_water(ocean: Bools) -> tuple[Ints, Ints]:
    """Where the unbroken run of ocean along the first axis begins and ends, for each place."""
    place = np.arange(len(ocean))[:, None]
    begins = np.maximum.accumulate(np.where(ocean, 0, place + 1))
    ends = np.minimum.accumulate(np.where(ocean, len(ocean), place)[::-1])[::-1]
    return begins, ends


@lean_kernel
def set_conditions(conditions: Conditions, walk: Walk, sst: Floats, chance_west: Floats, month: int = 0) -> None:
    """Eq. 18 and 20. Where a step crosses several cells, the coldest sets the gradient."""
    steering = walk.steering[month % max(len(walk.steering), 1)]
    for cell, part in np.ndindex(conditions.steering.shape):
        conditions.steering[cell, part] = steering[cell, part]
    for cell, west in enumerate(chance_west):
        conditions.drift[cell] = np.sqrt(DAYS_PER_MONTH) * (1 - 2 * west)
        conditions.spread[cell] = 2 * np.sqrt(west * (1 - west))
        conditions.gradient[cell, walk.reach] = 1.0
        for direction in (-1, 1):
            gradient = 1.0
            for distance in range(1, walk.reach + 1):
                row = walk.row[cell] + direction * distance
                if not walk.coasts[cell, SOUTH] < row + 0.5 < walk.coasts[cell, NORTH]:
                    break
                there = sst[walk.cell_index[row, walk.column[cell]]]
                if there <= walk.warm_celsius:
                    gradient = min(gradient, max(0.0, 1 - (sst[cell] - there) / walk.barrier_celsius))
                conditions.gradient[cell, walk.reach + direction * distance] = gradient


@inline
def random_bits(key: np.uint64, index: int) -> np.uint64:
    """Draw number ``index`` of the SplitMix64 generator (Steele et al. 2014) that starts at ``key``.

    Each school looks up a draw of its own, so its path does not depend on which other schools exist.
    """
    bits = key + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


class Room(NamedTuple):
    """To work in, by swimmer."""

    bits: Ints
    north: Floats
    east: Floats
    low: Floats
    high: Floats
    traveller: Ints
    """This and the rest are of those on a journey."""
    y: Floats
    x: Floats
    cell: Ints


def room_for(swimmers: int) -> Room:
    north, east, low, high, y, x = np.empty((6, swimmers))
    traveller, cell = np.empty(swimmers, np.int64), np.empty(swimmers, np.uint32)
    return Room(np.empty(swimmers, np.uint64), north, east, low, high, traveller, y, x, cell)


@lean_kernel
def move(schools: Schools, walk: Walk, conditions: Conditions, key: np.uint64, room: Room) -> None:
    for age, row in enumerate(schools.row_of_age):
        n, birth_cell = schools.filled[row], schools.birth_cell[row]
        for i in range(n):
            room.bits[i] = random_bits(key, age * len(birth_cell) + birth_cell[i])
        swim(schools.y[row, :n], schools.x[row, :n], schools.cell[row, :n], walk.step_sd[age], walk, conditions, room)


@inline
def swim(y: Floats, x: Floats, cell: Ints, step_sd: float, walk: Walk, conditions: Conditions, room: Room) -> None:
    """Moves swimmers of one speed, by the room's random bits. The loops are short so that most become vectors."""
    _draw_steps(cell, step_sd, walk, conditions, room, True)
    _go_north(y, cell, walk, conditions, room)
    _go_east(y, x, cell, walk, room)
    if walk.journeys:
        _journey(y, x, cell, step_sd * walk.leg_stretch, walk, conditions, room)


@lean_kernel
def _journey(y: Floats, x: Floats, cell: Ints, leg_sd: float, walk: Walk, conditions: Conditions, room: Room) -> None:
    """A step uses the outer bits, so the middle ones say who goes. Short legs keep to the habitat as steps do."""
    n = 0
    for i in range(len(cell)):
        if np.uint32(room.bits[i] >> np.uint64(16)) < walk.journeys:
            room.traveller[n], room.bits[n], room.y[n], room.x[n], room.cell[n] = i, room.bits[i], y[i], x[i], cell[i]
            n += 1
    for _ in range(JOURNEY_LEGS if n else 0):
        for i in range(n):
            room.bits[i] = random_bits(room.bits[i], 0)
        _draw_steps(room.cell[:n], leg_sd, walk, conditions, room, False)
        _go_north(room.y[:n], room.cell[:n], walk, conditions, room)
        _go_east(room.y[:n], room.x[:n], room.cell[:n], walk, room)
    for i in range(n):
        y[room.traveller[i]], x[room.traveller[i]], cell[room.traveller[i]] = room.y[i], room.x[i], room.cell[i]


@inline
def _draw_steps(cell: Ints, step_sd: float, walk: Walk, conditions: Conditions, room: Room, is_pushed: bool) -> None:
    """Eq. 18: the steps north and east that they would take in open, even water."""
    north, east, normal, steering = room.north, room.east, walk.normal_quantiles, conditions.steering
    for i in range(len(cell)):
        north[i], east[i] = normal[room.bits[i] >> np.uint64(48)], normal[np.uint16(room.bits[i])]
        if is_pushed:
            east[i] = conditions.drift[cell[i]] + conditions.spread[cell[i]] * east[i]
    for i in range(len(cell) if len(steering) else 0):
        north[i] += steering[cell[i], 0] + step_sd * steering[cell[i], 2]
        east[i] += steering[cell[i], 1] + step_sd * steering[cell[i], 3]
    for i in range(len(cell)):
        north[i] = min(max(step_sd * north[i], -walk.longest_step), walk.longest_step)
        east[i] = min(max(step_sd * east[i], -walk.longest_step), walk.longest_step)


@inline
def _go_north(y: Floats, cell: Ints, walk: Walk, conditions: Conditions, room: Room) -> None:
    """The distance that colder water takes off this step is added to the step east."""
    target, gradient = room.north[: len(y)], room.low
    for i in range(len(y)):
        target[i] += y[i]
        room.low[i], room.high[i] = walk.coasts[cell[i], SOUTH], walk.coasts[cell[i], NORTH]
    _reflect(target, room.low, room.high)
    for i in range(len(y)):
        gradient[i] = conditions.gradient[cell[i], np.uint32(walk.reach + _whole(target[i]) - _whole(y[i]))]
    for i in range(len(y)):
        wanted = target[i] - y[i]
        y[i] += gradient[i] * wanted
        room.east[i] += np.copysign((1 - gradient[i]) * wanted, room.east[i])


@inline
def _go_east(y: Floats, x: Floats, cell: Ints, walk: Walk, room: Room) -> None:
    for i in range(len(y)):
        here = walk.cell_index[_whole(y[i]), _whole(x[i])]
        room.low[i], room.high[i] = walk.coasts[here, WEST], walk.coasts[here, EAST]
        x[i] += room.east[i] * walk.stretch[_whole(y[i] * STRIPS_PER_ROW)]
    _reflect(x, room.low, room.high)
    for i in range(len(y)):
        cell[i] = walk.cell_index[_whole(y[i]), _whole(x[i])]


@inline
def _reflect(position: Floats, low: Floats, high: Floats) -> None:
    """Folds each position back between its two coasts, however often it would bounce."""
    outside = False
    for i in range(len(position)):
        position[i] = _bounced(position[i], low[i], high[i])
        outside |= position[i] < low[i]
    for i in range(len(position) if outside else 0):
        while position[i] < low[i]:
            position[i] = _bounced(position[i], low[i], high[i])


@inline
def _bounced(position: float, low: float, high: float) -> float:
    return high - abs(high - low - abs(position - low))


@inline
def _whole(position: float) -> np.uint32:
    """As an index, which then needs no test for being negative."""
    return np.uint32(np.int32(position))
