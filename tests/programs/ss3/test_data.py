import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.programs.ss3.export import input_files
from schoolsim.programs.ss3.tags import MOST_GROUPS
from tests.programs.ss3.cases import AWKWARD, case, exported, idle


def by_step_and_fleet(rows, column, observed):
    table = np.zeros(observed["catch"].shape)
    table[rows[:, 0].astype(int) - 1, rows[:, 2].astype(int) - 1] = rows[:, column]
    return table


def test_catch_is_in_tonnes_with_the_told_sd():
    observed, rule = case(catch_sd=0.07)
    data, _ = exported(observed, rule)
    assert data.fleets[:, 2:4].tolist() == [[1, 1], [2, 1], [1, 1], [2, 1]]
    assert by_step_and_fleet(data.catch, 3, observed) == pytest.approx(observed["catch"].values, rel=1e-6)
    assert set(data.catch[:, 4]) == {0.07}


def test_missing_catch_is_filled_from_effort_or_else_from_its_neighbours():
    observed, rule = case()
    observed["catch"].values[:6, 0] = [10, np.nan, 40, np.nan, 60, 5]
    observed["effort"].values[:6, 0] = [1, 4, 2, np.nan, 1, 1]
    data, _ = exported(observed, rule)
    assert data.catch[:5, 3].tolist() == [10, 4 * 15, 40, 50, 60]
    text = input_files(observed, rule)["data.ss"]
    assert "2 catches were missing" in text and text.count("# filled") == 2


def test_a_fishery_with_no_known_catch_is_refused():
    observed, rule = case()
    observed["catch"].values[:, 1] = np.nan
    with pytest.raises(InputError, match=r"'LL_east'.*errors\.missing_catch"):
        input_files(observed, rule)


def test_an_unfished_stock_is_refused():
    observed, rule = case()
    with pytest.raises(InputError, match="Nothing was caught"):
        input_files(idle(observed, slice(None)), rule)


def test_weights_that_were_not_sampled_are_refused():
    with pytest.raises(InputError, match=r"sampling\.weights = true"):
        input_files(*case(overrides={"sampling.weights": False}, sizes="both"))


def test_too_few_ages_are_refused():
    observed, rule = case()
    with pytest.raises(InputError, match="quarterly_classes"):
        input_files(observed.isel(age=slice(3)), rule)


@pytest.mark.parametrize(("setting", "name"), [("area_weighted", "index"), ("nominal", "nominal_index")])
def test_the_chosen_index_sits_on_the_longlines(setting, name):
    observed, rule = case(index=setting, effort_sd=0.33)
    data, _ = exported(observed, rule)
    index = by_step_and_fleet(data.index, 3, observed)
    assert index[:, :2] == pytest.approx(observed[name].values, rel=1e-6) and not index[:, 2:].any()
    assert set(data.index[:, 4]) == {0.33} and not data.index_kinds[:, 1:].any()


@pytest.mark.parametrize("kind", ["length", "weight"])
def test_every_sampled_fish_is_in_its_bin(kind):
    observed, rule = case(sizes=f"{kind}s", largest_sample_size=40.0)
    data, _ = exported(observed, rule)
    rows, edges = getattr(data, f"{kind}s"), getattr(data, f"{kind}_edges")
    assert (data.lengths is None) != (data.weights is None)
    for step, _, fleet, _, _, size, *counts in rows:
        sample = observed.isel(time=int(step) - 1, fishery=int(fleet) - 1)
        expected, _ = np.histogram(sample[kind], [0, *edges[1:], np.inf], weights=sample[f"{kind}_frequency"])
        assert counts == expected.tolist() and size == min(40, sample[f"{kind}_effective_size"])
    assert rows[:, 6:].sum() == observed[f"{kind}_frequency"].sum()


def test_tags_are_kept_or_counted_as_left_out():
    observed, rule = AWKWARD["sixteen fisheries"]()
    data, _ = exported(observed, rule)
    comments = input_files(observed, rule)["data.ss"].replace("\n# ", " ")
    released, returned = int(observed["tag_releases"].sum()), int(observed["tag_recaptures"].sum())
    assert len(data.releases) == MOST_GROUPS and data.releases[:, 7].sum() > 0.9 * released
    assert f": {released - data.releases[:, 7].sum()} releases are left out" in comments
    assert f"So are {returned - data.recaptures[:, 4].sum()} recaptures" in comments


def test_a_tag_has_the_age_of_its_length_and_returns_to_its_own_group():
    observed, rule = case(mixing_quarters=3)
    times, told = observed["time"].values, observed["told_mean_length"].values
    young, old = (int(np.searchsorted(observed["length"].values, told[age] + 3)) for age in (1, 4))
    observed["tag_releases"].values[:] = 0
    observed["tag_releases"].values[0, [young, old]] = 70, 30
    step = int(np.searchsorted(times, observed["tag_group_time"].values[0])) + 1
    observed = observed.isel(recapture=[0, 0, 0])
    observed = observed.assign(tag_recaptures=("recapture", [5, 2, 1])).assign_coords(
        recapture_group=("recapture", [1, 1, 1]),
        recapture_time=("recapture", times[[step + 1, step + 2, step - 2]]),
        recapture_fishery=("recapture", [3, 1, 1]),
        recapture_length=("recapture", observed["length"].values[[old, young, young]]),
    )
    data, _ = exported(observed, rule)
    assert data.releases[:, [2, 6, 7]].tolist() == [[step, 1, 70], [step, 4, 30]]
    assert data.recaptures.tolist() == [[1, step + 3, 1, 1, 2], [2, step + 2, 1, 3, 5]]
    assert data.mixing == 3


def test_tags_can_be_left_out():
    assert exported(*case(tags=False))[0].releases is None
