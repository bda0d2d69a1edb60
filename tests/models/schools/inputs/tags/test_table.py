import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.tags.table import read_tag_table
from tests.builders import TAG_HEADER, box, write

GRID = box(0, 170, 5, 1, 4)


@pytest.mark.parametrize(
    "lines",
    [
        [TAG_HEADER, "1990,2,2.5,182.5,45.5,3", "1990,2,2.5,182.5,0,0"],
        ["Number;Fork length (cm);YY;Month;Latitude;Longitude", "3;45,5;1990;Feb;2,5N;177,5W"],
        ["year month lat_south lon_west length n", "1990 2 0 -180 45.5 3"],
    ],
)
def test_spellings(tmp_path, lines):
    rows, notes = read_tag_table(write(tmp_path / "t.csv", *lines), GRID)
    assert [each.tolist() for each in vars(rows).values()][:6] == [[12 * 1990 + 1], [2], [45.5], [3], [2], [0]]
    position = [np.nan] * 2 if "lat_south" in lines[0] else [2.5, 182.5]  # a square's corner is no position
    assert [*rows.lat, *rows.lon % 360] == pytest.approx(position, nan_ok=True)
    assert notes == []


def test_a_row_without_a_count_is_one_fish(tmp_path):
    rows, notes = read_tag_table(write(tmp_path / "t.csv", "year,month,lat,lon,length", *["1990,1,1,171,40"] * 2), GRID)
    assert rows.count.tolist() == [1, 1]
    assert notes == ["t.csv: there is no count column, so each row is one fish."]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([TAG_HEADER, "1990,1,1,171,40,-1"], "line 2: count '-1' is negative"),
        ([TAG_HEADER, "1990,1,1,171,40,1e300"], "above the limit of 10,000,000"),
        ([TAG_HEADER, "1990,1,1,171,0,1"], "length_cm '0' is not above 0"),
        ([TAG_HEADER, "1990,1,1,171,NA,1"], "length_cm 'NA' is missing"),
        ([TAG_HEADER + ",number", "1990,1,1,171,40,1,7"], "count and number both mean 'count'"),
        (["year,quarter,lat,lon,length", "1990,1,1,171,40"], "the header lacks month"),
    ],
)
def test_bad_tables(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_tag_table(write(tmp_path / "t.csv", *lines), GRID)


def test_spcs_table_by_area_is_refused_with_the_way_out(pacific):
    with pytest.raises(InputError, match=r"no positions or months. Give the .tag file"):
        read_tag_table(pacific / "samples" / "tag_releases.csv", GRID)
