import numpy as np
import pandas as pd
import pytest

from schoolsim.errors import InputError
from schoolsim.models.schools.inputs.ready import Effort
from schoolsim.models.schools.inputs.tags.regions import place_in_regions, region_cells
from schoolsim.models.schools.inputs.tags.releases import Group
from tests.builders import box, fishery, scenario

FISHERIES = {"hooks": fishery("longline"), "seine": fishery("purse_seine")}


def place(region, n_zones=1, effort=(), **inputs):
    """One group in 1990, on a row of 20 equatorial cells. ``effort`` is rows of month, cell and fishery."""
    grid = box(0, 110, 5, 1, 20)
    grid.zone[:] = np.arange(20) * n_zones // 20
    groups = [Group(region - 1, 12 * 1990, np.array([41.0]), np.array([9.0]), 4)]
    fished = Effort(*np.array(effort, int).reshape(-1, 3).T, np.ones(len(effort)))
    releases, notes = place_in_regions(groups, scenario(FISHERIES, (1990, 1991), tags="a.tag", **inputs), grid, fished)
    return set(releases.cell.tolist()), notes


@pytest.mark.parametrize("count", [5, 9])
def test_the_rectangles_give_the_published_regions(pacific, count):
    grid = box(-40, 110, 5, 18, 20)
    published = pd.read_csv(pacific / "grid" / "assessment_regions_5deg.csv")
    expected = published.assign(cell=grid.locate(published["lat_south"], published["lon_west"]))
    assert [cells.tolist() for cells in region_cells(f"spc-{count}", grid)] == [
        sorted(cells) for _, cells in expected.groupby(f"region{count}")["cell"]
    ]


def test_fish_follow_that_years_surface_effort_and_else_longline():
    assert place(1, effort=[(0, 3, 0), (7, 5, 1), (12, 8, 1)])[0] == {5}
    assert place(1, effort=[(0, 3, 0), (12, 8, 1)])[0] == {3}


def test_auto_says_what_it_assumed():
    cells, notes = place(2, n_zones=2)
    assert min(cells) >= 10
    assert "assumed to be the scenario's zones" in notes[0]
    assert "(spc-9)" in place(9)[1][0]
    assert place(5, n_zones=5, tag_regions="spc-5") == ({-1}, [])


@pytest.mark.parametrize(
    ("region", "n_zones", "name", "message"),
    [
        (5, 5, "auto", "fits both 'zones' and 'spc-5'. Set inputs.tag_regions"),
        (3, 7, "auto", "fits neither .* Set inputs.tag_regions"),
        (9, 1, "spc-5", "a.tag, line 4: this group is in region 9, but .* has only 5"),
        (1, 1, "spc9", "Did you mean 'spc-9'"),
    ],
)
def test_maps_that_do_not_fit(region, n_zones, name, message):
    with pytest.raises(InputError, match=message):
        place(region, n_zones, tag_regions=name)
