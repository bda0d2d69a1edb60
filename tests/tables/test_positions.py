import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.tables.positions import describe_places, latitudes, longitudes, unwrap
from schoolsim.tables.read import read_table
from tests.builders import write


def table(tmp_path, *rows):
    return read_table(write(tmp_path / "t.csv", "lat;lon", *rows), ("lat", "lon"))


def test_signs_letters_and_degree_marks(tmp_path):
    positions = table(tmp_path, "05S;180W", "2,5°n;W 177,5", "S7,5;175E", "\u221210;200")
    assert latitudes(positions, "lat").tolist() == [-5, 2.5, -7.5, -10]
    assert longitudes(positions, "lon").tolist() == [-180, -177.5, 175, 200]


@pytest.mark.parametrize("text", ["5E", "-5S", "N5S", "5°70'N", "NA", "157"])
def test_bad_latitudes(tmp_path, text):
    with pytest.raises(InputError, match="line 2: lat"):
        latitudes(table(tmp_path, f"{text};0"), "lat")


def test_unwrap_crosses_the_date_line_and_greenwich():
    assert unwrap(np.array([-175.0, 170, 180])).tolist() == [185, 170, 180]
    assert unwrap(np.array([5.0, -10, 0])).tolist() == [365, 350, 360]
    assert unwrap(np.array([-180.0, -90, 0, 90])).tolist() == [180, 270, 0, 90]


def test_describe_places():
    lat, lon = np.array([2.5, -7.5, 0]), np.array([157.5, 182.5, 0])
    assert describe_places(lat, lon, most=2) == "2.5N 157.5E, 7.5S 177.5W and 1 more"
