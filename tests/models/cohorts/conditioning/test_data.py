import pytest

from schoolsim import InputError, load_scenario
from schoolsim.models.cohorts.conditioning.data import read_catches, read_indices

SCENARIO = load_scenario("atlantic-bigeye", {"time.first_year": 2000, "time.last_year": 2002})


def table(tmp_path, header, row, years=(2000, 2001, 2002)):
    path = tmp_path / "table.csv"
    path.write_text("\n".join([f"year,{header}", *(f"{year},{row}" for year in years)]))
    return path


@pytest.mark.parametrize(
    ("header", "row", "groups"),
    [
        ("Catch (t),cpue", "10,1", [0] * 6),
        ("longline,purse_seine,baitboat,other,total", "1,2,3,4,10", [0, 1, 1, 2, 2, 3]),
        (",".join(SCENARIO.fisheries), "1,1,1,1,2,4", [0, 1, 2, 3, 4, 5]),
    ],
)
def test_catches_are_by_fleet_by_gear_or_in_all(tmp_path, header, row, groups):
    catches = read_catches(table(tmp_path, header, row), SCENARIO, "bigeye")
    assert catches.fleet_group.tolist() == groups
    assert catches.tonnes.sum(axis=1).tolist() == [10, 10, 10]


@pytest.mark.parametrize(
    ("header", "row", "years", "words"),
    [
        ("catch", "10", (2000, 2002), "no catch in 2001"),
        ("catch", "-1", (2000,), "line 2: catch '-1' is negative"),
        ("longline", "10", (2000,), "one for each gear"),
        ("longline,purse_seine,baitboat,other,total", "1,2,3,4,99", (2000, 2001, 2002), "do not add up"),
    ],
)
def test_bad_catches_are_refused(tmp_path, header, row, years, words):
    with pytest.raises(InputError, match=words):
        read_catches(table(tmp_path, header, row, years), SCENARIO, "bigeye")


def test_indices_find_their_errors_by_name(tmp_path):
    indices, _ = read_indices(table(tmp_path, "cpue_a,cpue_b,index_c,se_b,cpue_a_cv", "1,2,3,0.2,0.1"), SCENARIO)
    assert [(one.values[0], one.log_sd[0]) for one in indices] == [(1, 0.1), (2, 0.2), (3, 0)]
    with pytest.raises(InputError, match="which index is se_x of"):
        read_indices(table(tmp_path, "cpue_a,se_x", "1,0.2"), SCENARIO)
