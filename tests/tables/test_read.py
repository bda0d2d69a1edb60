import csv
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.errors import InputError
from schoolsim.tables.read import read_table
from tests.builders import write

LAYOUT = ("year", "effort")
FORMS = {
    "clean": "year,effort\n1990,1.5\n1991,1234",
    "case and order": " EFFORT ,Remark,Year\n1.5,a,1990\n1234,,1991",
    "semicolons": "sep=;\nyear;effort\n1990;1,5\n1991;1.234",
    "quoted decimal commas": 'year,effort\n1990,"1,5"\n1991,1234',
    "thousands": 'year,effort\n1990,1.5\n1991,"1,234"',
    "tabs": "year\teffort\n1990\t1.5\n1991\t1.234e3",
    "spaces": "  year   effort\n  1990      1.5\n  1991 \t 1234  ",
    "title and gaps": "Effort, 1990-91,\n\nyear,effort\n,\n1990,1.5\n\n# remark\n1991,1234\n , \n",
    "write.csv": '"","year","effort"\n"1",1990,1.5\n"2",1991,1234',
    "write.table": '"year" "effort"\n"1" 1990 1.5\n"2" 1991 1234',
    "trailing delimiters": "year,effort\n1990,1.5,\n1991,1234,",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_read_alike(tmp_path, form):
    table = read_table(write(tmp_path / "t.csv", FORMS[form]), LAYOUT)
    assert table.years().tolist() == [1990, 1991]
    assert table.numbers("effort").tolist() == [1.5, 1234]


@given(
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=6),
    st.sampled_from(",;\t "),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_numbers_survive_any_way_of_saving(tmp_path_factory, values, delimiter, mark, encoding, line_end):
    values = [0.5, *values]
    text = io.StringIO()
    rows = [(1990, repr(value).replace(".", mark)) for value in values]
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows([["Pêche"], LAYOUT, *rows])
    path = tmp_path_factory.getbasetemp() / "saved.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert read_table(path, LAYOUT).numbers("effort").tolist() == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,effort\n1990,1\n\n1991,lots", r"t\.csv, line 4: effort 'lots' is not a number\. Correct it"),
        ("year,effort\n1990,NA", "line 2: effort 'NA' is missing"),
        ("year,effort\n1990,inf", "not a finite number"),
        ("year;effort\n1990;1,234", "line 2: effort '1,234' could have a decimal mark or a thousands mark"),
        ("year;effort\n1990;1.234", "decimal mark or a thousands mark"),
        ("year,effort\n1990,1\n1991,1,5", "line 3: the row has 3 fields and the header 2"),
        ("year,effort\n1990,1,5\n1991,1", "line 2: the row has 3 fields and the header 2"),
        ("year,effort\n1990,1\n1991", "line 3: the row has 1 fields"),
        ("year,YY,effort\n1990,90,1", "both mean 'year'"),
        ("year,effort", "no rows"),
    ],
)
def test_refusals_name_the_line_and_value(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_table(write(tmp_path / "t.csv", text), LAYOUT).numbers("effort")


def test_missing_values_may_be_allowed(tmp_path):
    table = read_table(write(tmp_path / "t.csv", "year,effort", "1990,NA", "1991,2"), LAYOUT)
    np.testing.assert_array_equal(table.numbers("effort", allow_missing=True), [np.nan, 2])


def test_months_by_number_or_name(tmp_path):
    assert read_table(write(tmp_path / "a", "month", "02", "Sept", "MAY"), ["month"]).months().tolist() == [2, 9, 5]
    for bad in ("13", "1.5", "NA"):
        with pytest.raises(InputError, match="not a whole number from 1 to 12"):
            read_table(write(tmp_path / "b", "month", bad), ["month"]).months()


def test_a_decimal_comma_in_a_workbook_does_not_turn_its_numbers_into_thousands(tmp_path):
    book = openpyxl.Workbook()
    for row in (LAYOUT, [1990, "2,5"], [1991, 1.234]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="decimal mark or a thousands mark"):
        read_table(tmp_path / "t.xlsx", LAYOUT).numbers("effort")
