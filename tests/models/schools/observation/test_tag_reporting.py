import numpy as np
import pytest

import schoolsim
from schoolsim.errors import InputError
from tests.builders import write

SHORT = {"time.first_year": 1990, "time.last_year": 1992, "fishing.effort_multiplier": 5}


def truth_of(tmp_path, first="1", second="2"):
    rows = (f"{group},1990,2,-2.5,152.5,50,20000" for group in (first, second))
    tags = write(tmp_path / "tags.csv", "group,year,month,lat,lon,length_cm,count", *rows)
    return schoolsim.simulate(schoolsim.load_scenario("wcpo-2", SHORT | {"inputs.tags": tags}))


def observed_with(truth, tmp_path, *rows):
    return schoolsim.observe(
        truth, {"inputs.tag_reporting": write(tmp_path / "rates.csv", "group,fishery,rate", *rows)}
    )


def test_two_groups_of_one_place_and_month_have_their_own_rates(tmp_path):
    truth = truth_of(tmp_path)
    group, fishery = truth.caught_tag_given_group.values, truth.caught_tag_fishery.values
    busiest = np.bincount(fishery).argmax()
    observed = observed_with(truth, tmp_path, f"1,{busiest},0", f"2,{busiest},1")
    own = group[fishery == busiest]
    assert (observed.returned_tag_fishery == busiest).sum() == (own == 2).sum() > 100
    assert observed.told_reporting_rate[busiest - 1] == pytest.approx((own == 2).mean())
    assert "rates.csv sha256" in observed.attrs["input_tag_reporting"]


def test_groups_that_are_not_numbers_matter_only_when_rates_are_given(tmp_path):
    truth = truth_of(tmp_path, "RTTP", "PTTP")
    with pytest.raises(InputError, match="the releases have none"):
        observed_with(truth, tmp_path, "1,1,0.5")
    with pytest.raises(InputError, match="line 2: rate '50' is not from 0 to 1"):
        observed_with(truth, tmp_path, "1,1,50")
