import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.environment.maps import read_deviations, read_habitat
from tests.oceans import open_grid

GRID = open_grid(1, 2, zones=2)


def table(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return str(tmp_path / "table.csv")


def test_habitat_is_averaged_in_a_cell_and_scaled_to_a_mean_of_one(tmp_path):
    text = "lat,lon,habitat\n-8,141,1\n-7,143,3\n-8,146,6\n50,0,0\n"
    assert read_habitat(table(tmp_path, text), GRID) == pytest.approx([0.5, 1.5])


@pytest.mark.parametrize(("rows", "words"), [("-8,141,1\n", "no row lies"), ("-8,141,1\n-8,146,0\n", "line 3")])
def test_every_cell_needs_some_habitat(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        read_habitat(table(tmp_path, "lat,lon,habitat\n" + rows), GRID)


def test_deviations_last_their_quarter_and_must_cover_the_run(tmp_path):
    rows = "".join(f"2000,{quarter},{zone},{quarter * zone}\n" for quarter in range(1, 5) for zone in (1, 2))
    path = table(tmp_path, "year,quarter,zone,multiplier\n" + rows)
    assert read_deviations(path, GRID, range(2000, 2001)) == pytest.approx(np.outer(np.arange(12) // 3 + 1, [1, 2]))
    with pytest.raises(InputError, match="lacks a quarter or a zone in 2001"):
        read_deviations(path, GRID, range(2000, 2002))
