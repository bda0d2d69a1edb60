import numpy as np
import pytest

import schoolsim
from schoolsim.models.schools.inputs.fishing.grounds import GINI, fishing_grounds
from schoolsim.models.schools.inputs.grid.files import load_grid
from tests.builders import box, fishery, scenario

ASSUMED = {"driven_by": "tonnes", "grounds": "assumed", "yearly_catch": [[1990, 10.0]]}
INDIAN = box(-20, 50, 5, 8, 10)


def grounds(grid=INDIAN, **gears):
    fisheries = scenario({name: fishery(gear) | ASSUMED for name, gear in gears.items()}).fisheries
    return fishing_grounds(fisheries, grid, np.full(grid.n_cells, 28.0))


@pytest.mark.parametrize("gear", GINI)
def test_made_up_patches_are_as_concentrated_as_the_gears_real_grounds(gear):
    (effort,), (source,) = grounds(fleet=gear)
    assert np.abs(effort - effort[:, None]).mean() / (2 * effort.mean()) == pytest.approx(GINI[gear], abs=0.07)
    assert source == "made-up patches" and effort.min() > 0


def test_two_fisheries_of_one_gear_have_their_own_patches():
    assert np.corrcoef(grounds(one="purse_seine", other="purse_seine")[0])[0, 1] < 0.6


def test_in_the_pacific_the_seiners_keep_to_the_equator():
    grid = load_grid(scenario().grid)
    (effort,), (source,) = grounds(grid, seine="purse_seine")
    assert "stand-in" in source and effort[np.abs(grid.lat) < 10].sum() > 0.7 * effort.sum()


@pytest.mark.parametrize("kind", ["even", "assumed"])
def test_tags_fail_to_mix_only_where_fishing_is_uneven(kind):
    settings = {"time.first_year": 2006, "time.last_year": 2010, "time.run_in_years": 3, "fisheries.*.grounds": kind}
    truth = schoolsim.simulate(schoolsim.load_scenario("wcpo-skipjack", settings | {"tagging.early_exposure": 1.0}))
    since = np.arange(20) - np.searchsorted(truth.time.values, truth.tag_group_time.values)[:, None]
    weights, mixing = truth.tag_harvest_if_mixed.values, truth.tag_mixing.fillna(1).values
    first, later = (np.average(mixing[when], weights=weights[when]) for when in (since == 0, since >= 8))
    if kind == "even":
        assert (first, later) == pytest.approx((1, 1), abs=0.01)
    else:
        assert first > 1.2 and abs(later - 1) < (first - 1) / 2
