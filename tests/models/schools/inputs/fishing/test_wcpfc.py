import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing.wcpfc import read_wcpfc
from tests.builders import LONGLINE_HEADER, SEINE_HEADER, write

# Effort and yellowfin tonnes in 40S-40N, 110E-150W in 1962, 1970, 1980, 1990 and 1998.
CHECK_TOTALS = {
    "L": ([2125555, 2674544, 4266623, 3467335, 4462709], [50604, 38542, 103333, 62084, 62364]),
    "S": ([0, 3000, 3277, 30262, 42960], [0, 4107, 22107, 231385, 340991]),
    "P": ([11794, 15289, 72150, 52568, 46559], [3694, 2127, 12171, 19165, 26169]),
}


@pytest.mark.parametrize(
    ("letter", "gear", "lines", "withheld", "negative"),
    [
        ("L", "longline", 160265, 85091, 0),
        ("S", "purse_seine", 39974, 22208, 12),
        ("P", "pole_and_line", 42423, 28838, 0),
    ],
)
def test_published_files_and_their_samples(pacific, letter, gear, lines, withheld, negative):
    name = f"WCPFC_{letter}_PUBLIC_BY_YY_MM.csv"
    rows = read_wcpfc(pacific / "wcpfc" / f"{name}.gz")
    status = rows.drop_duplicates("line")["status"]
    assert set(rows["gear"]) == {gear}
    assert (len(status), (status == "withheld").sum(), (status == "negative").sum()) == (lines, withheld, negative)
    totals = rows.query("-40 <= lat_south < 40 and 110 <= lon_west < 210").groupby("year")
    totals = totals[["effort", "yellowfin_tonnes"]].sum().reindex([1962, 1970, 1980, 1990, 1998], fill_value=0)
    np.testing.assert_allclose(totals.T, CHECK_TOTALS[letter], atol=0.5, rtol=0)

    sample = read_wcpfc(pacific / "samples" / name)
    same_months = rows[(rows["year"] == 1990) & (rows["month"] <= sample["month"].max())]
    assert sample["effort"].tolist() == same_months["effort"].tolist()


def test_a_download_archive(pacific):
    assert len(read_wcpfc(pacific / "samples" / "WCPFC_P_PUBLIC_BY_YY_MM.zip")) == 42423


def test_positions_are_south_west_corners(tmp_path):
    rows = read_wcpfc(write(tmp_path / "l.csv", LONGLINE_HEADER, "1990,1,05S,180W,7,2,60", "1990,1,00N,155W,0,0,0"))
    columns = ["lat_south", "lon_west", "effort", "yellowfin_tonnes", "yellowfin_fish", "status"]
    assert rows[columns].to_numpy().tolist() == [[-5, 180, 7, 2, 60, "reported"], [0, 205, 0, 0, 0, "withheld"]]


def test_days_are_split_in_proportion_to_sets(tmp_path):
    path = write(tmp_path / "s.csv", SEINE_HEADER, "1990,1,00N,150E,30,1,2,3,4,5", "1990,2,00N,150E,9,0,0,0,0,0")
    days = read_wcpfc(path).pivot(index="month", columns="set_type", values="effort")
    np.testing.assert_allclose(days[["free_school", "log", "fad", "other"]], [[2, 4, 14, 10], [0, 0, 0, 9]])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([LONGLINE_HEADER, "1990,1,01N,150E,1,0,0"], "not the corner of a 5-degree square"),
        ([LONGLINE_HEADER, *["1990,1,00N,150E,1,0,0"] * 2], "line 3: this month and square is also on line 2"),
        (["YY,MM,LAT5,LON5,DAYS", "1990,1,00N,150E,1"], "the gear cannot be told"),
        (["YY,MM,LAT5,LON5,DAYS,SETS_UNA", "1990,1,00N,150E,1,1"], "needs SETS_LOG"),
    ],
)
def test_refusals(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read_wcpfc(write(tmp_path / "t.csv", *lines))


def test_sets_of_both_signs_do_not_inflate_the_days(tmp_path):
    rows = read_wcpfc(write(tmp_path / "s.csv", SEINE_HEADER, "2013,1,05N,125E,30,0.3,-0.1,-0.2,0,0"))
    assert set(rows["status"]) == {"negative"} and rows["effort"].abs().sum() == pytest.approx(30)
