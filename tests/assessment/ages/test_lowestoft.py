import numpy as np
import pytest

from schoolsim.assessment.ages.files import read_files
from schoolsim.assessment.ages.settings import CatchAtAge
from schoolsim.errors import InputError
from tests.assessment.ages.made_up import simulate, write_lowestoft


@pytest.mark.parametrize("mark", [" ", "\t", ","])
@pytest.mark.parametrize("listed", [False, True])
def test_what_is_written_is_read(tmp_path, mark, listed):
    true = simulate()
    paths = write_lowestoft(tmp_path, true)
    for path in tmp_path.iterdir():
        path.write_text(path.read_text().replace(" ", mark))
    if listed:
        paths[0].write_text(paths[0].read_text() + f"C:\\vpa\\{paths.pop().name}\n")
    stock, (index,) = read_files(paths[::-1], CatchAtAge())
    for name in ("years", "ages", "catch_n", "m", "weight", "mature_weight"):
        np.testing.assert_allclose(getattr(stock, name), getattr(true.stock, name))
    np.testing.assert_allclose(index.values, true.survey.values)
    assert (index.name, index.start, index.end) == ("survey", 0.4, 0.4)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("index.dat", "DN.DAT", "XX.DAT", "line 5: there is no file XX.DAT"),
        ("cn.dat", "1980 2004", "1980 2005", "ends before the landings of 2005"),
        ("cn.dat", "1980 2004", "1980 2003", "more rows than"),
        ("sw.dat", "1980 2004", "1981 2005", "lacks some years"),
        ("sw.dat", "1 4\n", "1 2\n", "like that of cn.dat"),
        ("sw.dat", "0.5 1 ", "0.5 ", "line 6: expected the stock weight of 1980: 8 numbers"),
        ("nm.dat", "0.5", "-0.5", "line 6: a value of natural mortality is negative"),
        ("mo.dat", "0.5", "0,5", "'0,5' is not a number"),
        ("tun.dat", "0.4 0.4", "4 5", "line 5: the start and end"),
    ],
)
def test_bad_files(tmp_path, name, old, new, message):
    paths = write_lowestoft(tmp_path, simulate())
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        read_files(paths, CatchAtAge())
