"""Putting other values in anyone's .frq, .tag and .age_length files."""

import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.batch.files import write_files
from schoolsim.datasets.observations import Returns
from schoolsim.errors import InputError
from schoolsim.programs.like import Values
from schoolsim.programs.mfcl.frq_file import read_frq
from schoolsim.programs.mfcl.program import MFCL
from tests.programs.mfcl.made_up_run import write_run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    write_run(folder := tmp_path_factory.mktemp("run"), tags=True)
    counts = np.zeros((80, 24), int)
    counts[10, 2:4] = 3, 1
    rows = "\n".join(" ".join(map(str, row)) for row in counts)
    (folder / "sim.age_length").write_text(f"1\n1.0\n2004 8 2 1\n{rows}\n")
    return folder


def refilled(run, values, folder):
    shutil.copytree(run, folder, dirs_exist_ok=True)
    write_files(MFCL.user_data(run, 3).refilled(values).files, folder)
    return MFCL.user_data(folder, 3)


def test_an_index_keeps_its_token_catch_and_changes_its_effort(run, tmp_path):
    data = MFCL.user_data(run, 3)
    new = refilled(run, Values({row.key: 2 * row.real for row in data.observations}, data.real_returns), tmp_path).frq
    index = data.frq.fishery == 2
    assert (new.catch[index] == 1).all() and new.effort[index] == pytest.approx(data.frq.effort[index] / 2)
    assert new.catch[~index] == pytest.approx(2 * data.frq.catch[~index]) and (new.effort[~index] == -1).all()
    assert (new.time == data.frq.time).all()
    assert (tmp_path / "sim.age_length").read_text().splitlines()[13].split()[:5] == ["0", "0", "6", "2", "0"]


def test_an_otolith_has_its_quarter_and_length_bin(run):
    (row,) = (row for row in MFCL.user_data(run, 3).observations if row.kind == "age")
    assert (row.fleet, row.start, row.months, row.length_range_cm) == (2, 54, 3, (30, 32))


def test_recaptures_take_the_dates_of_their_fisherys_records(run, tmp_path):
    data, ones = MFCL.user_data(run, 3), np.ones(3)
    returns = Returns(np.array([2, 2, 2]), np.array([75.5, 77.5, 84.5]), np.array([2, 2, 1]), 51 * ones, ones)
    refilled(run, data.real_values._replace(returns=returns), tmp_path)
    words = "2 50 1 2 0 2 1 2005 2 1000 1 2006 2 100 50 1 2007 2 1 50 2 2006 5 2"
    assert (tmp_path / "sim.tag").read_text().split() == words.split()


@given(st.integers(0, 2**32))
def test_any_values_read_back_under_the_same_keys(run, tmp_path_factory, seed):
    data, random = MFCL.user_data(run, 3), np.random.default_rng(seed)
    values = {row.key: row.real * random.lognormal(0, 2) for row in data.observations if row.kind != "tags"}
    again = refilled(run, Values(values, data.real_returns), tmp_path_factory.mktemp("any"))
    assert all(np.allclose(row.real, values[row.key], rtol=1e-12) for row in again.observations if row.kind != "tags")


@given(st.sampled_from(["frq", "tag", "age_length"]), st.integers(0, 60), st.sampled_from(["", "x", "-3", "9", "1e12"]))
def test_a_damaged_word_is_read_or_refused_by_its_line(run, tmp_path_factory, ending, place, word):
    path = shutil.copytree(run, tmp_path_factory.mktemp("damaged") / "run") / f"sim.{ending}"
    words = path.read_text().split()
    words[place % len(words)] = word
    path.write_text(" ".join(words))
    try:
        data = MFCL.user_data(path.parent, 3)
        assert data.refilled(data.real_values).files
    except InputError as fault:
        assert ", line 1: " in str(fault)


def test_spcs_skipjack_keeps_every_number_when_given_its_own_values(shared, tmp_path):
    data = MFCL.user_data(shared / "data/today/skj2022/mfcl", 3)
    assert len({row.fleet for row in data.observations if row.kind == "index"}) == 10
    assert sum(row.kind == "tags" for row in data.observations) == 328
    write_files(data.refilled(data.real_values).files, tmp_path)
    assert np.allclose(read_frq(tmp_path / "skj.frq").numbers.values, data.frq.numbers.values, rtol=1e-12)
    assert MFCL.user_data(tmp_path, 3).real_returns.fish.sum() == pytest.approx(data.real_returns.fish.sum())
