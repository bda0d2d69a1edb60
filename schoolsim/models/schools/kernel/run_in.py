"""The unfished years that bring the stock to equilibrium."""

from dataclasses import replace

import numpy as np

from schoolsim.errors import InputError
from schoolsim.models.schools.kernel.model import Model, build_model, start, step
from schoolsim.models.schools.kernel.schools import Schools, no_schools
from schoolsim.models.schools.kernel.spawning import found_schools
from schoolsim.models.schools.ocean.inputs import NO_TAGS, Effort


def run_in(model: Model) -> Schools:
    """The schools with which every realisation begins.

    The ocean repeats the run's average year, with no SOI, no fishing and no noise in recruitment. The schools
    still walk at random, on a stream that depends on the seed alone.
    """
    scenario, inputs, life = model.scenario, model.inputs, model.life
    months, none = 12 * scenario.time.run_in_years, np.zeros(0, np.int32)
    average_year = inputs.sst.reshape(-1, 12, inputs.grid.n_cells).mean(axis=0)
    calm = replace(
        inputs,
        sst=np.tile(average_year, (scenario.time.run_in_years, 1)),
        soi=np.zeros(months),
        effort=Effort(none, none, none, np.zeros(0)),
        tags=NO_TAGS,
    )
    calm_model = build_model(scenario, calm)
    state = start(calm_model, _seed_stock(calm_model), realisation=0)
    state.recruitment_noise[:] = 1
    step(state, months)
    if not state.records.expected_recruits[-12:].sum() >= 1:
        raise InputError(
            f"{scenario.name}: the stock dies out with no fishing. Check that some cells are fit for spawning "
            f"([spawning], and the SST), that fish mature before {life.age_months[-1]} months, and [recruitment]."
        )
    state.schools.last_zone[:] = -1
    return state.schools


def _seed_stock(model: Model) -> Schools:
    """A school of every age wherever it could have been born, at the ceiling of recruitment less natural deaths."""
    life = model.life
    schools = no_schools(life.n_ages, model.inputs.grid.n_cells)
    for month in range(-life.n_ages, 0):
        schools.grow_older()
        recruits = model.scenario.recruitment.ceiling_fish * model.fit_for_spawning[month % 12]
        found_schools(schools, model.walk, np.column_stack([recruits, recruits]))
    schools.numbers[schools.row_of_age] *= (2 * life.unfished_per_recruit * life.survival).T[:, :, None]
    return schools
