import pytest

from schoolsim import InputError, load_scenario
from schoolsim.models.registry import scenario_from_toml
from schoolsim.scenario.write import scenario_toml


@pytest.mark.parametrize("name", ["atlantic-bigeye", "atlantic-tropical"])
def test_a_scenario_is_checked_and_reads_back_as_it_was_written(shell, name):
    scenario = load_scenario(name)
    assert scenario_from_toml(scenario_toml(scenario)) == scenario
    assert "100.9" in shell("check", name).out


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("inputs.sst", "sst.nc", "for the school model"),
        ("sampling.fish_per_school", 5, "no effect"),
        ("time.season_months", [6, 5], "add up to 12"),
        ("time.season_months", [6, 6], "one for each season"),
        ("stocks.bigeye.movement.shares", [0.5, 0.5], "one for each zone"),
        ("stocks.bigeye.recruitment.zone", "equator", "Did you mean 'equatorial'"),
        ("errors.confusion.cv", 0.1, "two different stocks"),
        ("ages.plus_age", 5, "beyond ages.plus_age"),
        ("fisheries.asiatic_longline", False, "index_fishery"),
    ],
)
def test_settings_that_do_not_fit_are_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        load_scenario("atlantic-bigeye", {key: value})
