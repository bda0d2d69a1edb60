import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schoolsim.programs.ss3.export import input_files
from schoolsim.programs.ss3.text import row
from tests.programs.ss3.cases import AWKWARD, case, check_traps, exported, idle
from tests.programs.ss3.reading import Words


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_fall_into_no_trap(name):
    check_traps(*exported(*AWKWARD[name]()))


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.floats(0, 0.7), st.sampled_from(["lengths", "weights", "both"]))
def test_no_pattern_of_gaps_falls_into_a_trap(seed, share, sizes):
    observed, rule = case(sizes=sizes)
    random = np.random.default_rng(seed)
    for name, bad in [("catch", [0, -1, np.nan]), ("effort", [0, np.nan]), ("index", [0, np.nan, np.inf])]:
        values = observed[name].values[:-1]
        hit = random.random(values.shape) < share
        values[hit] = random.choice(bad, hit.sum())
    for name in ("length_frequency", "weight_frequency", "length_effective_size", "weight_effective_size"):
        observed[name].values[random.random(observed["catch"].shape) < share] = 0
    check_traps(*exported(observed, rule))


@settings(max_examples=12)
@given(st.lists(st.text(max_size=300), min_size=4, max_size=4))
def test_names_change_only_names_and_comments(names):
    observed, rule = case(tags=False)
    plain, _ = exported(observed, rule)
    data, model = exported(observed.assign_coords(fishery=np.array(names, dtype=object)), rule)
    check_traps(data, model)
    assert np.array_equal(data.catch, plain.catch) and np.array_equal(data.fleets, plain.fleets)


def test_comments_map_fleets_to_names():
    text = input_files(*AWKWARD["odd names"]())["data.ss"]
    assert """F1_Taiwan_distant_1 # fleet 1 is 'Taiwan "distant" #1'""" in text
    assert "F3_999 # fleet 3 is 'まき網\\n999'" in text


def test_steps_map_to_dates():
    files = input_files(*case())
    assert set(files) == {"starter.ss", "forecast.ss", "data.ss", "control.ss", "quarters.csv"}
    lines = files["quarters.csv"].splitlines()
    assert lines[:3] == ["step,year,quarter,first_day", "1,1988,1,1988-01-01", "2,1988,2,1988-04-01"]
    assert lines[-1] == "24,1993,4,1993-10-01"


def test_the_starter_asks_for_what_the_reader_needs():
    words = Words(input_files(*case())["starter.ss"])
    assert [words.word(), words.word()] == ["data.ss", "control.ss"]
    values = words.take(29)
    detail, summary_age, f_units, f_scaling, version = values[[2, 18, 22, 23, 28]]
    assert (detail, summary_age, f_units, f_scaling, version, words.left) == (1, 0, 1, 0, 3.3, [])


@pytest.mark.parametrize(("closed_from", "window"), [(24, [9, 20]), (22, [9, 20]), (6, [1, 6])])
def test_msy_rests_on_recent_steps_with_catch(closed_from, window):
    observed, rule = case()
    words = Words(input_files(idle(observed, slice(None), slice(closed_from, None)), rule)["forecast.ss"])
    words.expect(1, 2, 0.4, 0.3)
    assert words.rows(5, 2).tolist() == [window] * 5


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_what_would_hang_ss3_is_never_written(value):
    with pytest.raises(ValueError, match="hangs"):
        row(1, value)
