import numpy as np
import pytest

import schoolsim
from schoolsim import InputError
from schoolsim.models.schools.inputs.load import load_inputs
from tests.oceans import scenario_of

DESIGN = {"fish_per_year": 8000, "years": [1963, 1964], "zones": [4, 5], "length_cm": 60.0, "length_sd_cm": 5.0}


def releases(**changes):
    inputs = load_inputs(scenario_of("wcpo-5", 4, tagging__design=DESIGN | changes))
    return inputs.tags, inputs.grid


def test_the_fish_are_released_as_designed():
    tags, grid = releases()
    assert np.unique(tags.month).tolist() == list(range(12, 36, 3))
    assert np.unique(tags.month * 10 + grid.zone[tags.cell], return_counts=True)[1].tolist() == pytest.approx(
        [1000] * 16, abs=3
    )
    assert len(set(zip(tags.month, tags.cell, strict=True))) == 16 * 3
    assert (tags.length_cm.mean(), tags.length_cm.std()) == pytest.approx((60, 5), abs=0.1)
    more, _ = releases(cells=6)
    assert set(zip(tags.month, tags.cell, strict=True)) < set(zip(more.month, more.cell, strict=True))


def test_designs_can_be_swept_over_one_stored_stock(tmp_path):
    run = schoolsim.run(scenario_of("wcpo-3", 4), tmp_path / "run", report=False)
    swept = schoolsim.observe_run(run, tmp_path / "sweep", {"tagging.design.fish_per_year": [500, 2000]}, report=False)
    for case, fish in (("case001", 2000), ("case002", 8000)):
        truth = schoolsim.open_run(swept / case)
        assert truth.tag_releases.sum() == fish
        assert truth.biomass.equals(schoolsim.open_run(run).biomass)


def test_a_zone_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="the last zone is 7"):
        releases(zones=[8])
