import numpy as np
import pytest

from schoolsim.assessment.biomass.tables import read_data
from schoolsim.errors import InputError

GOOD = "year,catch,cpue\n2000,10,4\n2001,20,3\n2002,30,2\n2003,40,1\n"


@pytest.fixture
def read(tmp_path):
    def read(*texts, **options):
        paths = [tmp_path / f"table{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return read_data(paths, **options)

    return read


def test_rows_in_any_order_and_a_missing_year(read):
    data = read("Year,Catch (t),CPUE,remark\n2004,50,1,x\n2000,10,4,\n2001,20,NA,\n2003,40,2,\n")
    assert data.catch.tolist() == [10, 20, 30, 40, 50]
    np.testing.assert_equal(data.indices["cpue"], [4, np.nan, np.nan, 2, 1])
    assert data.notes == ("The catch of 2002 is missing, and was interpolated.", "Columns not used: remark.")


def test_effort_gives_an_index_only_where_there_is_no_other(read):
    data = read("year,catch,effort\n2000,10,2\n2001,0,0\n2002,30,10\n2003,40,20\n")
    np.testing.assert_equal(data.indices["catch / effort"], [5, np.nan, 3, 2])
    assert list(read("year,catch,effort,cpue\n2000,1,1,4\n2001,1,1,3\n2002,1,1,2\n").indices) == ["cpue"]


def test_tables_are_joined_by_year(read):
    more = "year,cpue,recruitment_index\n2001,7,1\n2002,8,2\n2003,9,3\n"
    data = read(GOOD, more, with_recruitment=True)
    np.testing.assert_equal(data.indices, {"cpue": [4, 3, 2, 1], "cpue of table1.csv": [np.nan, 7, 8, 9]})
    np.testing.assert_equal(data.recruitment_index, [np.nan, 1, 2, 3])
    assert read(GOOD, more).notes == ("Columns not used: recruitment_index.",)


def test_the_bigeye_file(shared):
    data = read_data([shared / "data/atlantic/bigeye_catch_cpue_2018.csv"])
    assert {name: np.isfinite(index).sum() for name, index in data.indices.items()} == {
        "cpue_early": 20,
        "cpue_late": 39,
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",20,", ",-20,", "line 3: catch '-20' is negative"),
        ("2002", "2001", "line 4: this year is also on line 3"),
        (",20,3", ",20,0", "line 3: cpue '0' has no logarithm"),
        ("2000", "1900", "100 of the years 1900-2003 have no catch"),
        (",40,", ",,", "cpue has a value in 2003"),
        ("cpue", "longline", "there is no index"),
        ("catch", "tonnes", "there is no catch"),
        ("cpue", "catch_t", "catch and catch_t are each a catch"),
        ("2002,30,2\n2003,40,1\n", "", "too few years"),
    ],
)
def test_bad_tables_are_refused(read, old, new, message):
    with pytest.raises(InputError, match=f"table0.csv.*{message}"):
        read(GOOD.replace(old, new))
