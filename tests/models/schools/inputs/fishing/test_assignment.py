from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.fishing import assignment
from schoolsim.models.schools.inputs.fishing.assignment import assign_points, assign_squares
from schoolsim.models.schools.inputs.grid.cells import Grid
from schoolsim.models.schools.settings.fisheries import Fishery
from tests.builders import box, fishery

YEARS = range(1990, 1991)
SEINE = [Fishery(**fishery("purse_seine"))]
TWO_ZONES = replace(box(0, 150, 5, 1, 2), zone=np.array([0, 1]))


def rows(**columns):
    defaults = {"year": 1990, "month": 3, "lat_south": 0, "set_type": "log", "status": "reported"}
    defaults |= {"high": 5, "wide": 5}
    return pd.DataFrame(defaults | columns).rename_axis("line").reset_index()


def test_a_square_is_shared_among_its_ocean_cells():
    grid = Grid(0, 150, 2.5, np.array([0, 0]), np.array([0, 1]), np.array([0, 0]))
    effort, notes = assign_squares("f", rows(lon_west=[150], effort=8.0), grid, YEARS, SEINE, [0])
    assert (effort.month.tolist(), sorted(effort.cell), effort.amount.tolist()) == ([2, 2], [0, 1], [4, 4])
    assert notes == []


@given(st.sampled_from([1, 2, 2.5, 3, 5, 10, 30]), st.sampled_from([165, 345]), st.floats(0.1, 1e6))
def test_effort_is_conserved_on_any_lattice(size, west, amount):
    grid = box(-10, west, size, round(30 / size), round(30 / size))
    squares = rows(lon_west=(west + np.array([0, 10, 15, 25])) % 360, effort=amount)
    effort, _ = assign_squares("f", squares, grid, YEARS, SEINE, [0])
    assert effort.amount.sum() == pytest.approx(4 * amount)


def test_rows_go_by_set_type_and_zone_and_the_rest_are_counted():
    fisheries = [Fishery(**fishery("purse_seine", 1, "log")), Fishery(**fishery("purse_seine", 2))]
    squares = rows(
        lon_west=[150, 155, 150, 0, 150, 150, 150],
        set_type=["log", "fad", "fad", "log", "log", "log", "log"],
        effort=[40.0, 30, 20, 10, 0, -5, 99],
        status=[*["reported"] * 4, "withheld", "negative", "reported"],
        year=[*[1990] * 6, 1991],
    )
    effort, notes = assign_squares("f", squares, TWO_ZONES, YEARS, fisheries, [0, 1])
    assert (effort.fishery.tolist(), effort.amount.tolist()) == ([0, 1], [40, 30])
    assert notes == [
        "f: dropped 1 row withheld by the publisher; 1 row with negative values (5.0% of its effort); "
        "1 row outside the grid (10.0% of its effort); "
        "1 row in a zone or of a set type that no fishery takes (20.0% of its effort)."
    ]


def test_points_outside_their_zone_are_dropped():
    points = rows(lat=0, lon=[150, 152.5, 155], fishery=0, effort=[1.0, 2, 1])
    effort, notes = assign_points("f", points, TWO_ZONES, YEARS, SEINE)
    assert (effort.cell.tolist(), effort.amount.tolist()) == ([0, 0], [1, 2])
    assert notes == ["f: dropped 1 row outside the fishery's zone (25.0% of its effort)."]


def test_effort_wholly_outside_the_grid_is_an_error():
    with pytest.raises(InputError, match="all of its effort lies outside the grid"):
        assign_squares("f", rows(lon_west=[0], effort=1.0), TWO_ZONES, YEARS, SEINE, [0])


def test_size_limit(monkeypatch):
    monkeypatch.setattr(assignment, "MAX_STRATA", 10)
    with pytest.raises(InputError, match="25 strata"):
        assign_squares("f", rows(lon_west=[150], effort=1.0), box(0, 150, 1, 5, 5), YEARS, SEINE, [0])
