import pytest

from schoolsim import load_scenario
from schoolsim.errors import InputError
from schoolsim.models.registry import scenario_from_toml
from schoolsim.scenario.write import scenario_toml


def test_it_reads_back_as_written():
    scenario = load_scenario("bluefin")
    assert scenario_from_toml(scenario_toml(scenario)) == scenario


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("stocks.west.depletion", [0.4, 0.3], "lowest, highest"),
        ("stocks.west.spawning_zone", "gulf_of_mexic", "Did you mean 'gulf_of_mexico'"),
        ("stocks.west.spawning_zone", "mediterranean", "keeps fish out"),
        ("stocks.west.depleted_in", ["mediterranean"], "each zone once"),
        ("time.season_months", [3, 3, 3, 3], "one number for each season"),
        ("time.spawning_season", 3, "include spawning_season"),
        ("fisheries.longline.fully_selected_age", [2, 4], "between first_selected_age"),
        ("assessment.tags", False, "cannot be changed"),
        ("inputs.sst", "sst.nc", "are for the school model"),
    ],
)
def test_settings_that_cannot_work_are_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        load_scenario("bluefin", {key: value})


def test_check_describes_it(shell):
    done = shell("check", "bluefin")
    assert done.code == 0
    assert "40 years from 1976" in done.out
