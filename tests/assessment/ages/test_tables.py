import numpy as np
import pytest

from schoolsim.assessment.ages.tables import read_indices, read_stock
from schoolsim.errors import InputError
from tests.assessment.ages.made_up import simulate, write, write_tables


def test_ages_may_be_columns_in_any_order(tmp_path):
    stock = read_stock(write(tmp_path / "c.csv", "Year;2+;0;1", "2001;6;4;5", "2000;3;1;2"))
    assert stock.ages.tolist() == [0, 1, 2] and stock.catch_n.tolist() == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["year,age,catch_n", "2000,1,5", "2000,1,6"], "line 3: this year and age is also on line 2"),
        (["year,age,catch_n", "2000,1,-5"], "line 2: catch_n '-5' is negative"),
        (["year,age,catch_n", "2000,1,5", "2002,1,5"], "year 2001 is missing"),
        (["year,age,catch_n", "2000,1,5", "2000,2,5", "2001,1,5"], "no row for age 2 in 2001"),
        (["year,age,catch_n", "2000,1.5,5"], "not a whole age"),
        (["year,age,catch", "2000,1,5"], "lacks catch_n"),
        (["year,age,catch_n,stock_weight,maturity", "2000,1,5,1,50"], "not a percentage"),
        (["year,1,2", "2000,1,5", "2000,1,6"], "this year is also on line 2"),
        (["year,1,2,+gp", "2000,1,5,1"], "column 4 is not headed by an age"),
        (["year,1,3", "2000,1,5"], "age 2 is missing"),
    ],
)
def test_bad_stocks(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_stock(write(tmp_path / "stock.csv", *lines))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,1980,1,3,0,1", "also on line 2"),
        ("a,1981,1,-3,0,1", "is negative"),
        ("a,1981,1,3,0.5,1", "differs from the fleet's first"),
        ("b,1981,1,3,0.5,0.2", "from start to 1"),
    ],
)
def test_bad_indices(tmp_path, row, message):
    path = write(tmp_path / "i.csv", "fleet,year,age,value,start,end", "a,1980,1,2,0,1", row)
    with pytest.raises(InputError, match=message):
        read_indices(path, simulate().stock)


def test_what_is_written_is_read(tmp_path):
    true = simulate()
    paths = write_tables(tmp_path, true)
    stock = read_stock(paths[0])
    np.testing.assert_allclose(stock.mature_weight, true.stock.mature_weight)
    np.testing.assert_allclose(read_indices(paths[1], stock)[0].values, true.survey.values)
