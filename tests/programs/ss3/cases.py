"""Ordinary and awkward data for the export, and the rules that every export must keep."""

from functools import cache

import numpy as np

from schoolsim import observe, simulate
from schoolsim.programs.ss3.export import input_files
from schoolsim.scenario.assessment import Assessment
from tests.oceans import scenario_of
from tests.programs.ss3.reading import read_control, read_data

ESTIMATED = dict.fromkeys(("mortality_per_year", "growth", "steepness", "reporting_rate"), "estimated")
NAMES = ['Taiwan "distant" #1', "Taiwan distant 1", "まき網\n999", "x" * 400]


@cache
def truth_of(name="wcpo-3", **overrides):
    return simulate(scenario_of(name, **{"time__first_year": 1988, "time__last_year": 1993} | overrides))


@cache
def _observed(name, truth, overrides):
    return observe(truth_of(name, **dict(truth)), dict(overrides))


def case(name="wcpo-3", edit=None, overrides=(), truth=(), **settings):
    """The observed data and the assessment's settings."""
    told = {f"assessment.{key}": value for key, value in settings.items()}
    observed = _observed(name, tuple(dict(truth).items()), tuple((dict(overrides) | told).items())).copy(deep=True)
    return (edit(observed) if edit else observed), Assessment(**settings)


def exported(observed, rule):
    files = input_files(observed, rule)
    data = read_data(files["data.ss"])
    return data, read_control(files["control.ss"], data)


def idle(observed, fisheries, quarters=slice(None)):
    """These fisheries report nothing then. Their recaptures stay, as a test of the export."""
    for name in ("catch", "catch_numbers", "effort", "length_frequency", "weight_frequency"):
        observed[name].values[quarters, fisheries] = 0
    return observed


def _without_index(observed):
    observed["index"].values[:] = np.nan
    return observed


def _empty_zone(observed):
    observed["index"].values[:, 1] = np.nan
    return idle(observed, [1, 3])


def large_fish_only(observed):
    """As a handline's samples are. The last fishery is no longline, so it has a spline."""
    counts = observed["length_frequency"].values
    counts[:, -1] = counts[:, 0] * (observed["length"].values > 100)
    return observed


def _no_returns(observed):
    return observed.isel(recapture=slice(0))


AWKWARD = {
    "weights": lambda: case(sizes="weights"),
    "both sizes": lambda: case(sizes="both"),
    "no tags": lambda: case("wcpo-2", tags=False),
    "no releases": lambda: case("wcpo-2", truth={"time__first_year": 1962, "time__last_year": 1962}),
    "no returns": lambda: case(edit=_no_returns),
    "no samples": lambda: case(overrides={"sampling.fraction": 0.0}),
    "tiny samples": lambda: case(overrides={"sampling.size": 1, "sampling.second_stage": 1.0}, sizes="both"),
    "no index": lambda: case(edit=_without_index),
    "all estimated": lambda: case(**ESTIMATED),
    "other fixed values": lambda: case(mortality_per_year=0.9, steepness=1.0, reporting_rate=0.3, growth="given"),
    "long mixing": lambda: case(mixing_quarters=40),
    "gaps": lambda: case(overrides={f"errors.missing_{what}": 0.3 for what in ("catch", "effort", "samples")}),
    "late fishery": lambda: case(edit=lambda observed: idle(observed, [0, 2], slice(14))),
    "idle fishery": lambda: case(edit=lambda observed: idle(observed, [0])),
    "closed early": lambda: case(edit=lambda observed: idle(observed, slice(None), slice(6, None))),
    "unfished zone": lambda: case(edit=_empty_zone),
    "zone without a fishery": lambda: case("wcpo-2", truth={"grid__zones": "wcpo-2"}),
    "odd names": lambda: case(edit=lambda observed: observed.assign_coords(fishery=np.array(NAMES, dtype=object))),
    "fine bins": lambda: case(
        "wcpo-2",
        truth={"bins__length_width_cm": 0.7, "bins__length_count": 250, "ages__quarterly_classes": 5},
        sizes="both",
    ),
    "coarse bins": lambda: case(
        "wcpo-2",
        truth={"bins__length_width_cm": 15.0, "bins__length_count": 10, "bins__weight_width_kg": 20.0},
        sizes="both",
    ),
    "sixteen fisheries": lambda: case("wcpo-5", sizes="both"),
}


def check_traps(data, model):
    """Each line is an input that SS3 would take and get wrong, or hang or stop on."""
    fleets, steps = len(data.names), range(1, data.steps + 1)
    assert data.first == 1
    assert len(set(data.names)) == fleets and all(name.isascii() for name in data.names)
    assert (data.fleets[:, 0] == 1).all(), "an index fleet could come before a fishery"
    assert (model.sharing == 4) == (len(model.settlements) == 1)

    for rows in (data.catch, data.index, data.lengths, data.weights):
        if rows is not None:
            assert np.isin(rows[:, 0], steps).all() and np.isin(rows[:, 2], range(1, fleets + 1)).all()
            assert len(np.unique(rows[:, [0, 2]], axis=0)) == len(rows), "a row is there twice"
            assert (rows[:, 1] == (1 if rows is data.catch else 7)).all()
    assert (data.catch[:, 3:] > 0).all() and (data.index[:, 3:] > 0).all()
    assert set(model.catchability[:, 0]) == set(data.index[:, 2])

    for rows in (data.lengths, data.weights):
        assert rows is None or ((rows[:, 5] > 0).all() and rows[:, 6:].any(axis=1).all())
    if data.lengths is not None:
        assert data.population[0] <= data.length_edges[0] < data.length_edges[-1] <= data.population[-1]
        assert np.isclose(data.length_edges[:, None], data.population).any(axis=1).all()
        assert (data.length_rules[:, 1] > 0).all()
    if data.weights is not None:
        lengths = np.append(data.population[0], (data.weight_edges[1:] / model.weight[0]) ** (1 / model.weight[1]))
        assert data.weight_edges[0] < 0 < data.weight_constant and lengths[-1] < data.population[-1]
        assert np.diff(lengths).min() > np.diff(data.population).max()

    assert (data.releases is None) == (model.reporting is None)
    if data.releases is not None:
        _check_tag_traps(data, model, steps)


def _check_tag_traps(data, model, steps):
    group, area, step, _, _, sex, age, fish = data.releases.T
    assert group.tolist() == list(range(1, len(group) + 1))
    assert np.isin(step, steps).all() and np.isin(area, range(1, data.areas + 1)).all()
    assert not sex.any() and (fish > 0).all() and age.min() >= 0 and age.max() <= data.oldest
    assert len(data.recaptures) and data.mixing < data.pooling
    fishing = {(when, fleet) for when, _, fleet, *_ in data.catch}
    for of_group, when, _, fleet, returned in data.recaptures:
        assert of_group in group and step[of_group - 1] <= when <= data.steps
        assert returned == 0 or (when, fleet) in fishing
    assert (model.overdispersion[:, 0] > 1).all()
