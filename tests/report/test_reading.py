import numpy as np
import pytest

from schoolsim import InputError
from schoolsim.report.reading import YEARS, each, first, read, total
from tests.report.folders import folder_of, two_stocks


def test_amounts_are_summed_and_dimensions_put_in_order(tmp_path):
    summed, turned, size = total("biomass", "time"), each("biomass", "time stock"), first("cell_size_degrees")
    found = read(folder_of(tmp_path, [two_stocks(), two_stocks(2)]), [summed, turned, size, YEARS])
    assert found[summed].tolist() == [[11, 22, 33], [22, 44, 66]]
    assert found[turned][0].tolist() == [[1, 10], [2, 20], [3, 30]]
    assert found[size] == 2.5
    assert found[YEARS].tolist() == [2500, 2501, 2502]


def test_what_is_missing_or_has_another_shape_is_absent(tmp_path):
    folder = folder_of(tmp_path, [two_stocks(), two_stocks().drop_vars("msy")])
    needs = [each("catch"), total("biomass", "zone"), each("b_over_b_msy", "time"), each("msy", "stock")]
    assert read(folder, needs) == {}


def test_quarters_become_decimal_years(full_run):
    np.testing.assert_allclose(read(full_run, [YEARS])[YEARS], np.arange(1989, 1993, 0.25))


def test_a_damaged_file_is_named(tmp_path):
    folder = folder_of(tmp_path, [two_stocks()])
    (folder.realisation(1) / "truth.nc").write_text("not netCDF")
    with pytest.raises(InputError, match=r"truth\.nc: cannot be read.*Delete r0001"):
        read(folder, [YEARS])


def test_a_later_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="later schoolsim"):
        read(folder_of(tmp_path, [two_stocks().assign_attrs(format_version=999)]), [YEARS])
