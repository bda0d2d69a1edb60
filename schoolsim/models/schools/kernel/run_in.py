"""The unfished years that bring the stock to balance."""

from dataclasses import replace

import numpy as np

from schoolsim.arrays import Floats, ratio
from schoolsim.errors import InputError
from schoolsim.models.schools.biology.life_table import per_recruit
from schoolsim.models.schools.inputs.ready import NO_EFFORT, NO_TAGS
from schoolsim.models.schools.kernel.deviations import RUN_IN
from schoolsim.models.schools.kernel.future import months_of
from schoolsim.models.schools.kernel.model import State, start, step
from schoolsim.models.schools.kernel.schools import Schools, no_schools
from schoolsim.models.schools.kernel.setup import Model, build_model
from schoolsim.models.schools.kernel.spawning import UNFISHED, found_schools, recruit_trend
from schoolsim.streams import stream


def run_in(model: Model) -> Schools:
    """The schools at the end of the run-in that all realisations share. Its streams depend on the seed alone.

    A noisy one has the history's oceans in random order, and patchy recruits with no good or bad years. A calm one
    repeats the average year, with no SOI and no noise in recruitment.
    """
    scenario, life, years = model.scenario, model.life, model.scenario.time.run_in_years
    if scenario.time.run_in == "calm":
        inputs = model.without_trends.inputs

        def average_years(field: Floats) -> Floats:
            return np.tile(field.reshape(-1, 12, inputs.grid.n_cells).mean(axis=0), (years, 1))

        fields = {name: average_years(field) for name, field in inputs.fields.items()}
        dates = np.full(12 * years, float(scenario.time.first_year))
        ocean = replace(inputs, sst=average_years(inputs.sst), soi=np.zeros(12 * years), fields=fields, dates=dates)
        unfished = build_model(scenario, replace(ocean, effort=NO_EFFORT, tags=NO_TAGS, quotas=None, recruitment=None))
        unfished = replace(unfished, nursery=unfished.nursery * _trend_to_first(unfished))
        state = start(unfished, _seed_stock(unfished), realisation=0)
        state.recruitment_noise[:] = 1
        step(state, 12 * years)
    else:
        unfished = _unfished_years(model, years, realisation=0)
        state = start(unfished, _seed_stock(unfished), 0, RUN_IN)
        step_level_years(state, years)
        if scenario.recruitment.sd:
            _end_at_the_mean(state)
    if not state.records.expected_recruits[-12:].sum() >= 1:
        raise InputError(
            f"{scenario.name}: the stock dies out with no fishing. Check that some cells are fit for spawning "
            f"([spawning], and the SST), that fish mature before {life.age_months[-1]} months, and [recruitment]."
        )
    state.schools.last_zone[:] = -1
    return state.schools


def own_run_in(model: Model, shared: Schools, realisation: int) -> Schools:
    """The schools with which one realisation begins. After a noisy run-in, all of them are its own."""
    if model.scenario.time.run_in == "calm":
        return _as_given(model, shared)
    lifetime = _unfished_years(model, -(-model.life.n_ages // 12), realisation)
    state = start(lifetime, shared, realisation, RUN_IN)
    step(state, lifetime.months)
    state.schools.last_zone[:] = -1
    return _as_given(model, state.schools)


def _as_given(model: Model, schools: Schools) -> Schools:
    """Scales the schools of each quarter of birth to the scenario's fish at the start, if it gives any."""
    given, life = model.scenario.start, model.life
    if not given.fish:
        return schools
    schools, rows, born = schools.copy(), schools.row_of_age, np.arange(life.n_ages) // 3
    alive = np.arange(schools.cell.shape[1]) < schools.filled[rows, None]
    have = np.bincount(born, (schools.numbers[rows].sum(axis=1) * alive).sum(axis=1))
    count = min(len(given.fish), len(have))

    def factors(wanted: list[float]) -> Floats:
        by_quarter = np.nan_to_num(ratio(wanted[:count], have[:count]))
        return by_quarter[np.minimum(born, count - 1), None]

    schools.numbers[rows] *= factors(given.fish)[:, None]
    schools.unfished_recruits[rows] *= factors(given.unfished_fish)
    return schools


def _trend_to_first(model: Model) -> Floats:
    """By (month, 1): what takes recruitment.trend back to where the history begins."""
    trend = recruit_trend(model.scenario, model.months)
    return np.nan_to_num(ratio(trend[0], trend))[:, None]


def step_level_years(state: State, years: int, effort_multiplier: float = 1.0) -> None:
    """Scales each year's new schools so that their luck adds up to none. One such run gives the mean of many."""
    schools = state.schools
    for _ in range(years):
        step(state, 12, effort_multiplier=effort_multiplier)
        age, row, place = schools.live()
        row, place = row[age < 12], place[age < 12]
        last = slice(state.month - min(12, state.model.life.n_ages), state.month)
        expected = state.records.expected_recruits[last, UNFISHED]
        if state.model.scenario.recruitment.curve == "stock":
            expected = expected * state.model.nursery[last].sum(axis=1)
        if (recruits := schools.unfished_recruits[row, place].sum()) > 0:
            schools.numbers[row, :, place] *= expected.sum() / recruits
            schools.unfished_recruits[row, place] *= expected.sum() / recruits


def _end_at_the_mean(state: State) -> None:
    """Where the large schools happen to lie still moves the stock, and all realisations would share that."""
    december_kg = np.tensordot(state.records.numbers[11::12], state.model.life.weight_kg)
    if december_kg[-1] > 0:
        for fish in (state.schools.numbers, state.schools.unfished_recruits):
            fish *= december_kg[2 * len(december_kg) // 3 :].mean() / december_kg[-1]


def _unfished_years(model: Model, count: int, realisation: int) -> Model:
    order = stream(model.scenario.seed, realisation, f"{RUN_IN}ocean").permutation(model.months // 12)
    months, none = months_of(np.resize(order, count)), np.zeros(12 * count + 1, np.int64)
    model = model.without_trends
    inputs, walk = model.inputs, model.walk
    return replace(
        model,
        inputs=replace(
            inputs, sst=inputs.sst[months], soi=inputs.soi[months], effort=NO_EFFORT, tags=NO_TAGS, quotas=None
        ),
        ocean=model.ocean.in_months(months),
        selectivity=None,
        walk=walk._replace(steering=walk.steering[months]) if len(walk.steering) > 1 else walk,
        nursery=(model.nursery * _trend_to_first(model))[months],
        chance_west=model.chance_west[months],
        first_entry=none,
        first_tag=none,
    )


def _seed_stock(model: Model) -> Schools:
    """A school of every age wherever it could have been born, at the ceiling of recruitment less natural deaths."""
    life = model.life
    schools = no_schools(life.n_ages, model.inputs.grid.n_cells, model.scenario.schools_differ)
    for month in range(-life.n_ages, 0):
        schools.grow_older()
        recruits = model.scenario.recruitment.ceiling_fish * model.nursery[month % 12]
        found_schools(schools, model.walk, np.column_stack([recruits, recruits]))
    survival = life.survival
    if model.ocean.mortality is not None:
        survival = (life.length_given_age * np.exp(-model.ocean.mortality.mean() * life.natural_mortality)).sum(axis=-1)
    left = (per_recruit(survival) * survival).T[:, :, None]
    schools.numbers[schools.row_of_age] *= 2 * left
    if model.scenario.schools_differ:
        schools.growth_age[schools.row_of_age] = np.arange(1, life.n_ages + 1)[:, None]
        schools.unfished_share[schools.row_of_age] = left
    return schools
