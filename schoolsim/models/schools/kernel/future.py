"""Years after the history, and going back in time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schoolsim.arrays import Floats, Ints
from schoolsim.models.schools.inputs.environment.conditions import calendar
from schoolsim.models.schools.inputs.ready import Effort, TagReleases
from schoolsim.models.schools.kernel.model import State
from schoolsim.models.schools.kernel.records import Records
from schoolsim.models.schools.kernel.schools import Schools
from schoolsim.models.schools.kernel.setup import Model, build_model
from schoolsim.models.schools.kernel.tagging import Tags


def months_of(years: Ints) -> Ints:
    return (12 * years[:, None] + np.arange(12)).ravel()


def with_future(model: Model, ocean_years: Ints, effort_years: Ints, fields: dict[str, Floats] | None = None) -> Model:
    """The model with more years, each with the ocean of one past year and the effort of another.

    ``fields`` are of all its years. Without them, trends and fields stay as they were in the years of that effort.
    """

    def months(years: Ints) -> Ints:
        return np.concatenate([np.arange(model.months), months_of(years)])

    inputs, ocean, fished = model.inputs, months(ocean_years), months(effort_years)
    entries = np.concatenate([np.arange(*model.first_entry[month : month + 2]) for month in fished])
    month = np.repeat(np.arange(len(fished), dtype=np.int32), np.diff(model.first_entry)[fished])
    effort = Effort(month, inputs.effort.cell[entries], inputs.effort.fishery[entries], inputs.effort.amount[entries])
    longer = replace(inputs, sst=inputs.sst[ocean], soi=inputs.soi[ocean], effort=effort)
    if fields is None:
        fields = {name: field[fished] for name, field in inputs.fields.items()}
        longer = replace(longer, dates=calendar(model.scenario, inputs)[fished])
    longer = replace(longer, fields=fields)
    if inputs.quotas:
        longer = replace(longer, quotas=replace(inputs.quotas, repeats=entries[len(inputs.effort.amount) :]))
    return build_model(model.scenario, longer)


def _ends(state: State) -> list[int]:
    """How far each of the records is filled, after whole quarters."""
    by_month, by_entry = len(state.records.numbers), state.model.first_entry[state.month]
    return [
        by_entry if name.startswith("entry") else state.month * len(table) // by_month
        for name, table in state.records._asdict().items()
    ]


def so_far(state: State) -> State:
    """A view of a realisation as if it ended now, after whole years."""
    model, ends = state.model, _ends(state)
    inputs, time, n_entries = model.inputs, model.scenario.time, model.first_entry[state.month]
    effort = Effort(*(values[:n_entries] for values in vars(inputs.effort).values()))
    scenario = model.scenario.model_copy(
        update={"time": time.model_copy(update={"last_year": time.first_year + state.month // 12 - 1})}
    )
    released = model.first_tag[state.month]
    tags = TagReleases(*(values[:released] for values in vars(inputs.tags).values()))
    shorter = replace(
        model, scenario=scenario, inputs=replace(inputs, sst=inputs.sst[: state.month], effort=effort, tags=tags)
    )
    return replace(
        state,
        model=shorter,
        tags=state.tags._replace(release_bin=state.tags.release_bin[:released]),
        records=Records._make(table[:end] for table, end in zip(state.records, ends, strict=True)),
    )


class Mark(NamedTuple):
    month: int
    schools: Schools
    tags: Tags
    appeal: Floats


def mark(state: State) -> Mark:
    """The present, after whole quarters. It is far smaller than a copy of the state."""
    return Mark(state.month, state.schools.copy(), _own_tags(state.tags), state.appeal.copy())


def restore(state: State, past: Mark) -> None:
    """Goes back, and wipes what was recorded since."""
    now = _ends(state)
    state.month, state.schools, state.tags = past.month, past.schools.copy(), _own_tags(past.tags)
    state.appeal = past.appeal.copy()
    for table, first, stop in zip(state.records, _ends(state), now, strict=True):
        table[first:stop] = 0


def _own_tags(tags: Tags) -> Tags:
    """Once no tag is at large and none is left to release, they never change, and can be shared."""
    return (
        tags
        if tags.n_at_large[0] == 0 and tags.n_released[0] == len(tags.sex)
        else Tags._make(one.copy() for one in tags)
    )
