"""A realisation's state, and the month that leads from one state to the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from schoolsim.arrays import Floats, Ints, ratio
from schoolsim.compiled import lean_kernel
from schoolsim.models.schools.biology.selectivity import expected_catchability
from schoolsim.models.schools.kernel import fleets, movement, own_rates, spawning, tag_mixing, tagging
from schoolsim.models.schools.kernel.deviations import recruitment_noise
from schoolsim.models.schools.kernel.exploitation import Harvest
from schoolsim.models.schools.kernel.quotas import QuotaHarvest, note_effort
from schoolsim.models.schools.kernel.records import Records, blank_records, take_census
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model
from schoolsim.models.schools.kernel.sizes import Survival
from schoolsim.sampling.errors import Streams, lognormal_noise
from schoolsim.streams import stream

_NO_SERIES, _NO_EXCESS = np.zeros((0, 0, 2)), np.zeros(0)


@dataclass(eq=False)
class State:
    """One realisation, between two months. Its random draws are made at the start, each from its own stream."""

    model: Model
    realisation: int
    schools: Schools
    records: Records
    tags: tagging.Tags
    movement_keys: Ints
    """By month."""
    tag_keys: Ints
    """By month: for release, for movement and for fate."""
    recruitment_noise: Floats
    """By (month, cell)."""
    catchability: Floats
    """By (month, fishery)."""
    vigour: Floats | None
    """Of new schools, by (month, cell)."""
    appeal: Floats
    """By (fishery, cell): what fleets remember of their catch rates."""
    month: int = 0
    """How many months have passed."""


Watcher = Callable[[State, Harvest], None]
"""Called each month when the catch is known, and the schools still have their numbers from before it."""


def start(model: Model, schools: Schools, realisation: int, prefix: str = "", replicate: int | None = 0) -> State:
    """A realisation that begins with a copy of ``schools``. A ``prefix`` gives it other random numbers."""
    scenario, months = model.scenario, model.months

    streams = partial(stream, scenario.seed, realisation)

    def keys(name: str, *shape: int) -> Ints:
        return streams(prefix + name).integers(2**64, size=shape, dtype=np.uint64)

    shape, spread = (months, model.inputs.grid.n_cells), scenario.growth.vigour_sd
    shares = model.nursery if scenario.recruitment.curve == "stock" else None
    return State(
        model=model,
        realisation=realisation,
        schools=schools.copy(),
        records=blank_records(model.life, model.inputs, model.zoning, len(model.tag_groups[0]), model.sizes.n_ages),
        tags=tagging.untagged_fish(model.inputs.tags, model.life, model.release_places),
        movement_keys=keys("movement", months),
        tag_keys=keys("tags", months, 3),
        recruitment_noise=recruitment_noise(scenario, model.inputs, shares, streams, prefix, replicate),
        catchability=np.column_stack([_catchability(model, name, streams, prefix) for name in scenario.fisheries]),
        vigour=lognormal_noise(streams(f"{prefix}vigour").standard_normal(shape), spread) if spread else None,
        appeal=np.ones((len(scenario.fisheries), shape[1])),
    )


def _catchability(model: Model, name: str, streams: Streams, prefix: str) -> Floats:
    scenario, fishery, month = model.scenario, model.scenario.fisheries[name], np.arange(model.months)
    if not len(model.inputs.effort.amount):
        return np.zeros(model.months)
    expected = expected_catchability(fishery, scenario.fishing.season_amplitude, month, scenario.time.first_year)
    noise = lognormal_noise(
        streams(f"{prefix}catchability of {name}").standard_normal(len(month)), fishery.catchability_sd
    )
    if fishery.catchability_walk_sd:
        steps = streams(f"{prefix}catchability walk of {name}").standard_normal(month[-1] // 12)
        noise *= np.exp(fishery.catchability_walk_sd * np.cumsum([0, *steps]))[month // 12]
    return expected * noise


def step(
    state: State,
    months: int,
    *,
    effort_multiplier: float | Floats = 1.0,
    entry_effort: Floats | None = None,
    watchers: Sequence[Watcher] = (),
) -> None:
    """Advances a realisation. ``effort_multiplier``, one for all or by fishery, scales the effort of these months.

    ``entry_effort`` replaces the amounts of the inputs' entries in these months.
    """
    model, records = state.model, state.records
    if not 0 <= months <= model.months - state.month:
        raise ValueError(f"cannot step {months} months: the inputs have {model.months - state.month} left")
    grid, effort = model.inputs.grid, model.inputs.effort
    ahead = slice(model.first_entry[state.month], model.first_entry[state.month + months])
    multiplier = (
        np.broadcast_to(effort_multiplier, state.catchability.shape[1]) * model.scenario.fishing.effort_multiplier
    )
    planned = planned_effort(state, ahead) if entry_effort is None else entry_effort
    planned = np.ascontiguousarray(np.broadcast_to(planned, ahead.stop - ahead.start), float)
    mortality = np.empty(len(effort.amount))
    _spend(
        planned, effort.month[ahead], effort.fishery[ahead], multiplier, state.catchability,
        records.entry_effort[ahead], mortality[ahead],
    )  # fmt: skip

    conditions, quotas = movement.blank_conditions(model.walk), model.inputs.quotas
    harvest, fleets_react = _harvest(model, multiplier), model.following.any()
    room, (spawners, recruits) = movement.room_for(grid.n_cells), np.empty((2, grid.n_cells, 2))
    for month in range(state.month, state.month + months):
        state.schools.grow_older()
        movement.set_conditions(conditions, model.walk, model.ocean.sst[month], model.chance_west[month], month)
        movement.move(state.schools, model.walk, conditions, state.movement_keys[month], room)
        _spawn(state, spawners, recruits)
        if month % 3 == 0:
            take_census(state.schools, model.zoning.zone, model.life.weight_kg, records, month // 3)
            if model.natural_survival:
                own_rates.take_census(state.schools, model.zoning.zone, model.bodies, records, month // 3)
        now = slice(model.first_entry[month], model.first_entry[month + 1])
        harvest.first_entry = now.start
        if model.selectivity is not None:
            harvest.selectivity = model.selectivity[month // 12, model.zoning.source]
        if model.ocean.mortality is not None:
            harvest.mortality_scale = model.ocean.mortality[month]
        if fleets_react:
            entries = effort.cell[now], effort.fishery[now], records.entry_effort[now], mortality[now]
            fleets.shift_effort(state.appeal, model.following, *entries)
        harvest.work_out(
            state.schools, effort.cell[now], model.entry_part[now], mortality[now],
            records.entry_catch[now], records.catch_at_length[month // 3],
        )  # fmt: skip
        harvest.count_ages(state.schools, records.catch_at_age[month // 3])
        if quotas and now.start < len(quotas.of_entry):
            took = mortality[now], effort.fishery[now], state.catchability[month]
            note_effort(quotas.of_entry[now], *took, records.entry_effort[now])
        if fleets_react:
            fleets.learn(state.appeal, model.following, effort.fishery[now], harvest, model.life.weight_at_length_kg)
        _follow_tags(state, conditions, room, harvest)
        for watch in watchers:
            watch(state, harvest)
        records.natural_deaths[month] = harvest.natural_deaths
        if model.natural_survival:
            lives = survival_now(state, harvest), _growth_now(state), model.zoning.zone
            records.natural_deaths[month] += own_rates.live_a_month(state.schools, *lives, records, month)
        else:
            harvest.apply(state.schools, records.numbers[month], records.survivors[month])
        state.month += 1


@lean_kernel
def _spend(
    planned: Floats, month: Ints, fishery: Ints, multiplier: Floats, q: Floats, effort: Floats, mortality: Floats
) -> None:
    """Eq. 23, for each entry."""
    for entry in range(len(effort)):
        effort[entry] = planned[entry] * multiplier[fishery[entry]]
        mortality[entry] = effort[entry] * q[month[entry], fishery[entry]]


def survival_now(state: State, harvest: Harvest) -> Survival:
    if state.model.natural_survival is None:
        return Survival(harvest.ground_of_cell, harvest.survival, _NO_SERIES, _NO_EXCESS)
    series, centre = state.model.natural_survival
    scale = np.ones(len(harvest.ground_of_cell)) if harvest.mortality_scale is None else harvest.mortality_scale
    return Survival(harvest.ground_of_cell, harvest.survival, series, scale - centre)


def _growth_now(state: State) -> Floats:
    growth = state.model.ocean.growth
    return np.ones(state.model.inputs.grid.n_cells) if growth is None else growth[state.month]


def _harvest(model: Model, multiplier: Floats) -> Harvest:
    life, n_cells, quotas = model.sizes_by_part, model.inputs.grid.n_cells, model.inputs.quotas
    if quotas is None:
        return Harvest(life, n_cells)
    in_tonnes = np.array([fishery.driven_by == "tonnes" for fishery in model.scenario.fisheries.values()])
    highest = model.scenario.fishing.highest_f_per_month
    return QuotaHarvest(life, n_cells, quotas, multiplier, in_tonnes[model.zoning.source], highest)


def planned_effort(state: State, entries: slice) -> Floats:
    """Before any multiplier. After the history, a fishery that catch drove repeats the effort that this took."""
    inputs, multiplier = state.model.inputs, state.model.scenario.fishing.effort_multiplier
    amount = inputs.effort.amount[entries]
    if inputs.quotas is None or entries.stop <= (history := len(inputs.quotas.of_entry)) or not multiplier:
        return amount
    if entries.start < history:
        raise ValueError("cannot step from the history into the future at once: its effort is not yet known")
    past = inputs.quotas.repeats[entries.start - history : entries.stop - history]
    quota, spent = inputs.quotas.of_entry[past] + 1, state.records.entry_effort[past] / multiplier
    on_its_grounds = amount * ratio(np.bincount(quota, spent), np.bincount(quota, amount), otherwise=0)[quota]
    reacts = state.model.following[inputs.effort.fishery[entries]] > 0  # it will shift its effort afresh
    return np.where(quota > 0, np.where(reacts, on_its_grounds, spent), amount)


def _spawn(state: State, spawners: Floats, recruits: Floats) -> None:
    model, month, records, rule = state.model, state.month, state.records, state.model.scenario.recruitment
    curve, totals = (
        (rule.ceiling_fish, rule.half_saturation_tonnes),
        (records.spawning_tonnes[month], records.expected_recruits[month]),
    )
    if model.natural_survival:
        own_rates.count_spawners(state.schools, model.bodies, spawners)
    else:
        spawning.count_spawners(state.schools, *model.spawning_tonnes, spawners)
    recruit = spawning.recruit_as_one_stock if rule.curve == "stock" else spawning.recruit
    recruit(spawners, model.nursery[month], state.recruitment_noise[month], curve, recruits, *totals)
    spawning.found_schools(state.schools, model.walk, recruits)
    if model.natural_survival:
        own_rates.begin_lives(state.schools, None if state.vigour is None else state.vigour[month])


def _follow_tags(state: State, conditions: movement.Conditions, room: movement.Room, harvest: Harvest) -> None:
    model, month, tags = state.model, state.month, state.tags
    first, stop = model.first_tag[month], model.first_tag[month + 1]
    if tags.n_at_large[0] or first < stop:
        release_key, movement_key, fate_key = state.tag_keys[month]
        parting = 1 / (1 + model.scenario.tagging.together_months)
        tagging.move_loners(tags, model.walk, conditions, movement_key, room, parting)
        tagging.release(tags, first, stop, state.schools, model.walk, *model.tag_ages, release_key)
        if model.scenario.tagging.mixed:
            tag_mixing.mix(tags, state.schools, model.zoning.zone, ~movement_key)
        chances, harvested = survival_now(state, harvest), state.records.tag_harvest[month // 3]
        tagging.compare_with_untagged(tags, model.tag_groups[1], state.schools, model.zoning.zone, chances, harvested)
        if len(model.early_excess):
            tag_mixing.catch_early(
                tags, state.schools, (harvest.entry_cell, harvest.entry_fishery, harvest.entry_mortality),
                np.tensordot(harvest.selectivity, model.sizes.length_given_age, (1, 2)),
                (model.inputs.tags.month, model.tag_groups[1]), model.early_excess, month, ~fate_key, harvested,
            )  # fmt: skip
        tagging.meet_fates(tags, state.schools, harvest, chances, model.sizes, _growth_now(state), month, fate_key)
