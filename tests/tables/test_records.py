from pathlib import Path

import openpyxl
import pytest

from schoolsim.errors import InputError
from schoolsim.tables import records
from tests.builders import write


def read(path):
    found = records.read_records(Path(path), [("year", "lat")])
    return found.header, [(line, list(fields)) for line, fields in found.rows if any(fields)]


def test_header_names_are_made_standard_and_lines_count_from_the_top(tmp_path):
    path = write(tmp_path / "t.csv", "Effort, by year", "", "YY;Latitude (deg);Lon.West", "1;2;3")
    assert read(path) == (["year", "lat", "lon_west"], [(4, ["1", "2", "3"])])


def test_a_quoted_line_break_stays_in_its_field(tmp_path):
    path = write(tmp_path / "t.csv", "year,lat", '"1', '2",3', "4,5")
    assert read(path)[1] == [(2, ["1\n2", "3"]), (4, ["4", "5"])]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["title", "year,lon", "1,2"], "line 2: the header lacks lat"),
        (["1990,2"], "no header was found. The table needs the columns year, lat"),
        (["year,lat,remark", '1,2,"open', "3,4,"], "line 2: a field never ends"),
    ],
)
def test_refusals(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "t.csv", *lines))


def test_row_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="4 lines, and the limit is 2"):
        read(write(tmp_path / "t.csv", "year,lat", "1,2", "3,4", "5,6"))


def test_the_one_sheet_with_the_table_is_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet()
    for row in (["Title"], ["Year", "Lat"], [1990, 2.5]):
        sheet.append(row)
    book.save(tmp_path / "one.xlsx")
    book.copy_worksheet(sheet)
    book.save(tmp_path / "two.xlsx")
    assert read(tmp_path / "one.xlsx") == (["year", "lat"], [(3, ["1990", "2.5"])])
    with pytest.raises(InputError, match="2 sheets hold such a table"):
        read(tmp_path / "two.xlsx")
