import pytest
from hypothesis import given
from hypothesis import strategies as st

from schoolsim import load_scenario
from schoolsim.models.registry import scenario_from_toml
from schoolsim.scenario.layers import built_in_names
from schoolsim.scenario.write import scenario_toml


@pytest.mark.parametrize("name", built_in_names())
def test_built_ins_survive_writing_and_reading(name, tmp_path):
    scenario = load_scenario(name)
    (tmp_path / "copy.toml").write_text(scenario_toml(scenario))
    copy = load_scenario(tmp_path / "copy.toml")
    assert copy == scenario
    assert list(copy.fisheries) == list(scenario.fisheries)


@given(
    st.text(min_size=1).filter(lambda name: name.isprintable() and name.strip() and name != "*"),
    st.text(),
    st.floats(0, 1e30),
)
def test_any_names_and_numbers_survive(name, description, catchability):
    fishery = {"gear": "other", "catchability": catchability, "selectivity": "longline"}
    scenario = load_scenario("wcpo-1", {"description": description, "fisheries": {name: fishery}})
    assert scenario_from_toml(scenario_toml(scenario)) == scenario
