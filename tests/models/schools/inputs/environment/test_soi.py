import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.soi import read_soi
from tests.builders import write

YEAR = range(1990, 1991)
MONTHS = "YEAR   JAN   FEB   MAR   APR   MAY   JUN   JUL   AUG   SEP   OCT   NOV   DEC"
VALUES = [month / 2 - 3 for month in range(12)]
ROW = "1990" + "".join(f"{value:6.1f}" for value in VALUES)
PLAIN = ["year,month,soi", *reversed([f"1990,{month},{soi}" for month, soi in enumerate(VALUES, start=1)])]
NOAA = ["  ANOMALY", "", MONTHS, ROW, "1991   1.0" + "-999.9" * 11]


NCAR = [ROW, "1991   1.0" + " -99.9" * 11]
BUREAU = [f"1990{month:02},{soi}" for month, soi in enumerate(VALUES, start=1)]
DATED = ["DATE,SOI", *(f"1990-{month:02}-01,{soi}" for month, soi in enumerate(VALUES, start=1))]


@pytest.mark.parametrize(
    "lines", [PLAIN, NOAA, NCAR, BUREAU, DATED, [",".join(line.split()) for line in (MONTHS, ROW)]]
)
def test_layouts_read_alike(tmp_path, lines):
    assert read_soi(write(tmp_path / "soi.txt", *lines), YEAR).tolist() == VALUES


@pytest.mark.parametrize(("which", "lowest", "highest"), [("anomaly", -6.0, 4.3), ("standardized", -3.6, 2.6)])
@pytest.mark.parametrize("folder", ["soi", "samples"])
def test_published_check_values(pacific, folder, which, lowest, highest):
    soi = read_soi(pacific / folder / "soi.txt", range(1962, 1999), which).reshape(-1, 12)
    assert soi.min() == soi[1983 - 1962, 1] == lowest
    assert soi.max() == soi[1973 - 1962, 10] == highest


@pytest.mark.parametrize(
    ("lines", "years", "which", "message"),
    [
        (NOAA, range(1990, 1992), "anomaly", "no SOI for 1991-02 to 1991-12; the file covers 1990-01 to 1991-01"),
        (NOAA, YEAR, "standardized", "it has no standardized table"),
        ([*NOAA[:3], ROW[:-6], NOAA[-1]], YEAR, "anomaly", "line 4: a month is left out"),
        (PLAIN, YEAR, "standardized", "this is a plain table"),
        ([*PLAIN, "1990,12,0"], YEAR, "anomaly", "line 14: this month is also on line 2"),
        ([*PLAIN[:-1], "1990,1,NA"], YEAR, "anomaly", "no SOI for 1990-01"),
    ],
)
def test_refusals(tmp_path, lines, years, which, message):
    with pytest.raises(InputError, match=message):
        read_soi(write(tmp_path / "soi.txt", *lines), years, which)
