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
        ("index.dat", "CN.DAT", "XX.DAT", "no file has catch numbers.*not there: XX.DAT"),
        ("cn.dat", "1980 2004", "1980 2005", "ends before the landings of 2005"),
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


def edited(folder, name, change):
    true = simulate()
    paths = write_lowestoft(folder, true)
    (folder / name).write_text(change((folder / name).read_text()))
    return true, *read_files(paths, CatchAtAge())


@pytest.mark.parametrize(
    ("name", "change", "note"),
    [
        ("nm.dat", lambda text: text + text.splitlines(True)[-1] * 24, "nm.dat: 24 spare row(s)"),
        ("sw.dat", lambda text: text + "9 9 9 9 9 9 9 9\n", "sw.dat: 1 spare row(s)"),
        ("sw.dat", lambda text: text.replace(" 4\n0", " 4 99\n0"), "the spare values of 24 row(s)"),
        ("index.dat", lambda text: text + "PF.DAT\n", "lists files that are not there: PF.DAT"),
        ("tun.dat", lambda text: text.replace("101", "102", 1), "promises 2 fleets, and it has 1"),
        (
            "tun.dat",
            lambda text: text.replace("101", "102\nacoustic\n1990 1991\n1 1 0 1\n-1 -1\n1 50\n1 60", 1),
            "acoustic: not used, as its ages of -1 mark an index of biomass",
        ),
    ],
)
def test_what_is_passed_over_changes_nothing_and_is_named(tmp_path, name, change, note):
    true, stock, (index,) = edited(tmp_path, name, change)
    for field in ("catch_n", "m", "weight"):
        np.testing.assert_allclose(getattr(stock, field), getattr(true.stock, field))
    np.testing.assert_allclose(index.values, true.survey.values)
    assert note in " ".join(stock.notes)


def test_files_with_no_index_file_are_known_by_code_or_by_their_name_in_sam(tmp_path):
    true = simulate()
    write_lowestoft(tmp_path, true)
    (tmp_path / "nm.dat").write_text((tmp_path / "nm.dat").read_text().replace("1 5\n", "1 2\n", 1))
    stock, (index,) = read_files([tmp_path / f"{name}.dat" for name in ("tun", "nm", "dn", "cn")], CatchAtAge())
    np.testing.assert_allclose(
        [stock.catch_n, stock.m, index.values], [true.stock.catch_n, true.stock.m, true.survey.values]
    )


def test_a_missing_catch_cuts_the_series_and_is_no_zero(tmp_path):
    def without_1983(text):
        lines = text.splitlines()
        return "\n".join([*lines[:8], "-1 " * 8, *lines[9:]])

    true, stock, _ = edited(tmp_path, "cn.dat", without_1983)
    np.testing.assert_allclose(stock.catch_n, true.stock.catch_n[4:])
    assert "missing in 1983, so only 1984-2004 is fitted" in " ".join(stock.notes)


def test_a_missing_maturity_costs_only_the_spawning_biomass(tmp_path):
    true, stock, _ = edited(tmp_path, "mo.dat", lambda text: text.replace("3\n0.5", "2\n" + "0.5 " * 7 + "NA"))
    np.testing.assert_allclose(stock.mature_weight, true.stock.mature_weight * [*[1] * 7, np.nan])
    assert "maturity is missing in 25 year(s), so spawning biomass is too" in " ".join(stock.notes)
