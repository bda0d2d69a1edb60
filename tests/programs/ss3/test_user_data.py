"""Reading anyone's data file, and putting other values in it."""

import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.datasets.observations import Returns
from schoolsim.errors import InputError
from schoolsim.programs.like import Values
from schoolsim.programs.ss3.user_data import Ss3Data

DATA = """# made up
2001 2004 2 6 6 2 1  # years, seasons, sub-seasons, spawning
2 3 1 2  # sexes, oldest age, areas, fleets
1 -1 1 1 0 Net
3 1 1 2 0 Survey
-999 1 1 0 0.01
2001 1 1 100 0.01  # catch A
2003 2 1 250.5 0.01  # catch B
-9999 0 0 0 0
1 1 0 0
2 0 0 0
2002 7 2 1.5 0.2  # index
2003 7 -2 9.5 0.2  # ghost
-9999 0 0 0 0
1
1 1 0
2002 4 1 12 0.3  # discards
-9999 0 0 0 0
0
2 10 10 60
1
-1 {added} 0 0 0 0 1
-1 {added} 0 0 0 0 1
3 20 30 40
2001 4 1 0 0 50 1 2 3 0 0 0  # lengths together
2003 10 1 2 0 50 7 7 7 4 5 6  # lengths of males
2003 7 2 3 0 50 1 2 3 4 5 6  # lengths apart
2004 4 1 0 1 50 1 1 1 0 0 0  # lengths of discards
-9999 0 0 0 0 0 0 0 0 0 0 0
2 1 2
1
-1 -1 -1 -1
0.1 0.2 0.3 0.4
-1 0.001 0 0 0 0 1
-1 0.001 0 0 0 0 1
3
2002 7 2 1 0 1 30 30 9 4 5 0 0  # ages at length
-9999 0 0 0 0 0 0 0 0 0 0 0 0
0
0
1
2
2
2
0.001
1
-2 10
1 2004 4 1 0 0 20 8 9 0 0  # weights
1
1 1 2 10
1 1 2002 1 999 0 1 500
1 2002 2 1 30  # recaptures
0
0
999
"""


def read(folder, text=DATA, added=0.001):
    (path := folder / "data.ss").write_text(text.replace("{added}", str(added)))
    return Ss3Data(path, 12)


def line(text, label):
    return next(one for one in text.splitlines() if one.endswith(f"# {label}")).partition("#")[0].split()


def doubled(data):
    return Values({row.key: 2 * row.real for row in data.observations}, data.real_returns)


def test_each_row_has_its_period_unit_sex_and_bins(tmp_path):
    rows = read(tmp_path).observations
    assert [(row.kind, row.fleet, row.start, row.months, row.unit, row.bins.sex) for row in rows] == [
        ("catch", 1, 0, 6, "tonnes", "both"),
        ("catch", 1, 30, 6, "tonnes", "both"),
        ("index", 2, 17.5, 1, "fish", "both"),
        ("length", 1, 0, 6, "fish", "both"),
        ("length", 1, 30, 6, "fish", "male"),
        ("length", 2, 29.5, 1, "fish", "apart"),
        ("age", 2, 17.5, 1, "fish", "female"),
        ("weight", 1, 36, 6, "fish", "both"),
        ("tags", 1, 0, 0, "fish", "both"),
    ]
    assert rows[3].bins.edges == (0, 30, 40, np.inf) and rows[4].real.tolist() == [4, 5, 6]
    assert rows[6].length_range_cm == (30, 40) and rows[6].bins.ageing[1] == (1.5, 0.2)
    assert rows[7].bins.edges == pytest.approx((0.9072, 4.536, np.inf))


def test_only_observed_values_change_and_what_is_not_simulated_is_taken_out(tmp_path):
    data = read(tmp_path)
    files, notes = data.refilled(doubled(data))
    new = files["data.ss"]
    assert line(new, "catch B") == ["2003", "2", "1", "501", "0.01"]
    assert line(new, "index") == ["2002", "7", "2", "3", "0.2"]
    assert line(new, "lengths of males") == ["2003", "10", "1", "2", "0", "50", "7", "7", "7", "8", "10", "12"]
    assert line(new, "ages at length") == ["2002", "7", "2", "1", "0", "1", "30", "30", "9", "8", "10", "0", "0"]
    assert line(new, "weights") == ["1", "2004", "4", "1", "0", "0", "20", "16", "18", "0", "0"]
    assert line(new, "discards")[2] == line(new, "lengths of discards")[2] == "-1"
    assert "1 of discards" in notes[0] and "1 of a sample of only the kept or the discarded" in notes[0]
    old = data.file.numbers.text.splitlines()
    assert sum(one != other for one, other in zip(old, new.splitlines(), strict=True)) == 10


def test_a_row_with_no_value_leaves_the_likelihood_and_is_said_to(tmp_path):
    data = read(tmp_path)
    values = doubled(data)
    del values.by_key[data.observations[2].key]
    files, notes = data.refilled(values)
    assert line(files["data.ss"], "index")[2] == "-2" and "1 of index in fleet 2" in notes[-1]


@pytest.mark.parametrize(("added", "is_empty"), [(0, False), (0.001, True)])
def test_no_bin_is_empty_where_ss3_would_take_its_log(tmp_path, added, is_empty):
    data = read(tmp_path, added=added)
    values = doubled(data)
    values.by_key[data.observations[3].key] = np.array([0, 6.0, 0])
    assert (float(line(data.refilled(values).files["data.ss"], "lengths together")[6]) == 0) == is_empty


def test_recaptures_are_pooled_by_season_and_counted(tmp_path):
    data = read(tmp_path)
    ones = np.ones(3, int)
    values = doubled(data)._replace(returns=Returns(ones, np.array([13.5, 17.5, 30.5]), ones, 0.0 * ones, 1.0 * ones))
    again = read(tmp_path, data.refilled(values).files["data.ss"])
    assert again.file.tags.recaptures.values.tolist() == [[1, 2002, 1, 1, 2], [1, 2003, 2, 1, 1]]


@given(st.data())
def test_any_values_read_back_under_the_same_keys(tmp_path_factory, draws):
    data = read(folder := tmp_path_factory.mktemp("any"))
    rows, number = [row for row in data.observations if row.kind != "tags"], st.floats(1e-6, 1e9)
    values = {row.key: np.array([draws.draw(number) for _ in row.real]) for row in rows}
    again = read(folder, data.refilled(Values(values, data.real_returns)).files["data.ss"])
    found = {row.key: row.real for row in again.observations if row.kind != "tags"}
    assert found.keys() == values.keys()
    assert all(np.allclose(found[key], values[key], rtol=1e-12) for key in values)


@pytest.mark.parametrize("word", ["", "x", "-1", "0", "7", "0.5", "1e12", "nan"])
def test_any_damaged_word_is_read_or_refused_by_its_line(tmp_path, word):
    stream, refused = read(tmp_path).file.numbers, 0
    for start, end in stream.spans:
        try:
            data = read(tmp_path, stream.text[:start] + word + stream.text[end:])
            data.refilled(data.real_values)
        except InputError as fault:
            assert "data.ss, line " in str(fault)
            refused += 1
    assert refused > 10


def test_an_oversized_count_or_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="line 24: '300000000' stands for the number of length bins"):
        read(tmp_path, DATA.replace("3 20 30 40", "300000000 20 30 40"))
    monkeypatch.setattr("schoolsim.tables.number_stream.MOST_BYTES", 1000)
    (tmp_path / "big.ss.gz").write_bytes(gzip.compress(b"1 " * 1000))
    with pytest.raises(InputError, match="is over"):
        Ss3Data(tmp_path / "big.ss.gz", 12)


def test_a_real_file_keeps_every_number_when_given_its_own_values(shared, tmp_path):
    data = Ss3Data(next((shared / "data/today/ss3_io_skipjack").glob("data.ss*")), 12)
    again = read(tmp_path, data.refilled(data.real_values).files["data.ss"])
    assert len(data.observations) == 2597
    assert all(
        np.array_equal(one.real, other.real) for one, other in zip(data.observations, again.observations, strict=True)
    )
    assert again.real_returns.fish.sum() == pytest.approx(data.real_returns.fish.sum())
