import unicodedata

import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.effort_files import (
    check_coverage,
    check_table_coverage,
    read_effort_files,
)
from tests.builders import LONGLINE_HEADER, PLAIN_HEADER, SEINE_HEADER, every_month, write

NAMES = ["Japón", "seine", "1"]


def read_effort_file(path, names):
    return read_effort_files([path], names)[0]


def plain(tmp_path, *years):
    return read_effort_file(write(tmp_path / "t.csv", PLAIN_HEADER, *(f"{y},1,0,150,2,0" for y in years)), NAMES)


def test_fisheries_by_name_then_by_number(tmp_path):
    labels = [unicodedata.normalize("NFD", "Japón"), "SEINE", "2", "2.0", "1"]
    path = write(tmp_path / "t.csv", PLAIN_HEADER, *(f"1990,1,0,150,{label},1" for label in labels))
    assert read_effort_file(path, NAMES).rows["fishery"].tolist() == [0, 1, 1, 1, 2]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([PLAIN_HEADER, "1990,1,0,150,siene,1"], "line 2: fishery 'siene' .* Did you mean 'seine'"),
        ([PLAIN_HEADER, "1990,1,0,150,4,1"], "A number from 1 to 3"),
        (["year,quarter,lat,lon,fishery,effort", "1990,1,0,150,2,1"], "the table is quarterly"),
    ],
)
def test_bad_tables(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_effort_file(write(tmp_path / "t.csv", *lines), NAMES)


@pytest.mark.parametrize(
    ("pattern", "count", "message"),
    [
        ("*QTR_FLAG.csv", 2, "this file is quarterly"),
        ("*BY_FLAG_Y*.CSV", 2, "this file is annual"),
        ("[clty]*", 6, "The table needs the columns year, month, lat, lon, fishery, effort"),
        ("*.nc", 1, "not a text table"),
    ],
)
def test_samples_that_are_not_monthly_effort_are_refused_with_the_reason(pacific, pattern, count, message):
    paths = list((pacific / "samples").glob(pattern))
    assert len(paths) == count
    for path in paths:
        with pytest.raises(InputError, match=message):
            read_effort_file(path, NAMES)


@pytest.mark.parametrize(("letter", "start"), [("L", 1962), ("S", 1970), ("P", 1962)])
def test_the_monthly_samples_do_not_cover_the_run(pacific, letter, start):
    file = read_effort_file(pacific / "samples" / f"WCPFC_{letter}_PUBLIC_BY_YY_MM.csv", NAMES)
    with pytest.raises(InputError, match=f"row for {start} to 1989, 1990-0. to 1998-12"):
        check_coverage([file], file.gear, range(1962, 1999))


def test_purse_seine_need_not_reach_back_before_1970(tmp_path):
    file = read_effort_file(write(tmp_path / "s.csv", SEINE_HEADER, *every_month("0,150,0,0,0,0,0,0", 1970)), NAMES)
    with pytest.raises(InputError, match="no purse_seine row for 1971;"):
        check_coverage([file], "purse_seine", range(1962, 1972))


def test_copies_and_overlaps_are_refused(tmp_path):
    lines = [LONGLINE_HEADER, *every_month("0,150,1,0,0")]
    whole, copy, part = write(tmp_path / "a", *lines), write(tmp_path / "b", *lines), write(tmp_path / "c", *lines[:2])
    with pytest.raises(InputError, match="would count twice"):
        read_effort_files([whole, copy], NAMES)
    with pytest.raises(InputError, match="do not overlap"):
        check_coverage(read_effort_files([whole, part], NAMES), "longline", range(1990, 1991))


@pytest.mark.parametrize(
    ("years", "lacking"),
    [([1991], "1992"), ([1990, 1992], "1991"), ([2005], "1990 to 1992"), ([1980, 1992], "1990 to 1991")],
)
def test_a_table_may_start_late_but_not_break_off(tmp_path, years, lacking):
    with pytest.raises(InputError, match=f"no row for {lacking};"):
        check_table_coverage([plain(tmp_path, *years)], range(1990, 1993))
